using ScottPlot;
using SkiaSharp;

namespace RaTestbed.Records;

/// <summary>A plot of a given size in CSS pixels, which is laid out and drawn on request.</summary>
internal sealed class Picture(Func<Plot> layOut, int width, int height)
{
    private const int PngScale = 2;

    // Plots share a typeface and ScottPlot's caches, and the console draws from more than one thread.
    private static readonly Lock Drawing = new();

    public static Picture Of(Chart chart) => new(() => ChartPlotter.Plot(chart), chart.Size.Width, chart.Size.Height);

    public string Svg()
    {
        using var svg = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), svg))
            Draw(canvas);
        lock (Drawing)
            return PortableSvg.From(svg.ToArray());
    }

    public byte[] Png()
    {
        using var bitmap = new SKBitmap(width * PngScale, height * PngScale, SKColorType.Rgba8888, SKAlphaType.Opaque);
        using (var canvas = new SKCanvas(bitmap))
        {
            canvas.Clear(SKColors.White);
            canvas.Scale(PngScale);
            Draw(canvas);
        }

        // Trying every filter on every row, as is the default, takes longer than all the drawing and saves nothing on
        // flat colour.
        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.NoFilters, 3))!;
        return png.ToArray();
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
