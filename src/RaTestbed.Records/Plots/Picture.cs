using ScottPlot;
using SkiaSharp;

namespace RaTestbed.Records;

/// <summary>A plot of a given size in CSS pixels, which is laid out and drawn on request.</summary>
internal sealed class Picture(Func<Plot> layOut, int width, int height, double? printedInches = null)
{
    private const int PngScale = 2;

    /// <summary>What journals ask of line art.</summary>
    private const int PrintDpi = 600;

    /// <summary>A PNG's signature and header, after which its resolution may stand.</summary>
    private const int PngHeaderBytes = 33;

    /// <summary>PNG's pHYs chunk for that resolution, 23,622 pixels a metre, which Skia does not write.</summary>
    private static readonly byte[] PrintResolution = Convert.FromHexString(
        "000000097048597300005C4600005C460114944341"
    );

    // Plots share a typeface and ScottPlot's caches, and the console draws from more than one thread.
    private static readonly Lock Drawing = new();

    public static Picture Of(Chart chart) =>
        new(() => ChartPlotter.Plot(chart), chart.Size.Width, chart.Size.Height, chart.PrintedInches);

    /// <summary>The same picture with these words at the end of its legend, unless that has them.</summary>
    public Picture Remarked(string words) =>
        new(
            () =>
            {
                Plot plot = layOut();
                if (!plot.Legend.ManualItems.Exists(item => item.LabelText == words))
                    WrappedLegend.Add(plot, width, [WrappedLegend.Remark(words)]);
                return plot;
            },
            width,
            height,
            printedInches
        );

    public string Svg()
    {
        using var svg = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), svg))
            Draw(canvas);
        lock (Drawing)
            return PortableSvg.From(svg.ToArray(), printedInches / width);
    }

    public byte[] Png()
    {
        double scale = printedInches * PrintDpi / width ?? PngScale;
        using var bitmap = new SKBitmap(
            (int)Math.Round(width * scale),
            (int)Math.Round(height * scale),
            SKColorType.Rgba8888,
            SKAlphaType.Opaque
        );
        using (var canvas = new SKCanvas(bitmap))
        {
            canvas.Clear(SKColors.White);
            canvas.Scale((float)scale);
            Draw(canvas);
        }

        // Trying every filter on every row, as is the default, takes longer than all the drawing and saves nothing on
        // flat colour.
        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.NoFilters, 3))!;
        byte[] bytes = png.ToArray();
        return printedInches is null
            ? bytes
            : [.. bytes[..PngHeaderBytes], .. PrintResolution, .. bytes[PngHeaderBytes..]];
    }

    /// <summary>
    /// Writes the path with ".svg" and with ".png" added, making its folder if need be. Returns the SVG.
    /// </summary>
    public string Save(string pathWithoutExtension)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(pathWithoutExtension))!);
        string svg = Svg();
        File.WriteAllText(pathWithoutExtension + ".svg", svg);
        File.WriteAllBytes(pathWithoutExtension + ".png", Png());
        return svg;
    }

    private void Draw(SKCanvas canvas)
    {
        lock (Drawing)
        {
            using Plot plot = layOut();
            plot.RenderManager.ClearCanvasBeforeEachRender = false;
            plot.Render(canvas, width, height);
        }
    }
}
