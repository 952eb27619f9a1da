using RaTestbed.Core;
using ScottPlot;

namespace RaTestbed.Records;

/// <summary>
/// The array from above: each element at its place with an arrow along its boresight, under a dial of the scene's
/// directions.
/// </summary>
internal sealed class ArrayDrawing(
    IReadOnlyList<double> positionsWavelengths,
    IReadOnlyList<double> rotationsDeg,
    Scene? scene
) : IPlottable
{
    private const int Width = 720;
    private const int DialRadius = 70;

    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    private static LineStyle Boresight => new(HouseStyle.LineWidth, HouseStyle.Colour(0));

    private static LineStyle Face => new(3, HouseStyle.Ink);

    private static LineStyle Signal => new(HouseStyle.LineWidth, HouseStyle.Ink);

    private static LineStyle Interferer => new(HouseStyle.LineWidth, HouseStyle.Colour(1), HouseStyle.Dash(4));

    public Picture Picture() => new(LayOut, Width, 300);

    public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

    public void Render(RenderPack rp)
    {
        // Arrows and labels are sized in pixels, so that angles are true whatever the array's length.
        float[] xs = [.. positionsWavelengths.Select(Axes.GetPixelX)];
        float gap = xs.Order().Zip(xs.Order().Skip(1), (left, right) => right - left).DefaultIfEmpty(Width).Min();
        float length = Math.Clamp(0.8f * gap, 14, 34);
        float y = rp.DataRect.Bottom - 64;
        Stroke(rp, new LineStyle(1, HouseStyle.Grey), new(rp.DataRect.Left, y), new(rp.DataRect.Right, y));
        float lastLabel = float.NegativeInfinity;
        foreach (int n in Enumerable.Range(0, xs.Length).OrderBy(n => xs[n]))
        {
            var centre = new Pixel(xs[n], y);
            double boresightDeg = 90 + rotationsDeg[n];
            Pixel tip = Toward(centre, boresightDeg, length);
            Stroke(rp, Boresight, centre, tip);
            Stroke(
                rp,
                Boresight,
                Toward(tip, boresightDeg + 152, length / 4),
                tip,
                Toward(tip, boresightDeg - 152, length / 4)
            );
            Stroke(
                rp,
                Face,
                Toward(centre, boresightDeg + 90, length / 3),
                Toward(centre, boresightDeg - 90, length / 3)
            );
            if (xs[n] - lastLabel < 36)
                continue;
            lastLabel = xs[n];
            Label(rp, Numbers.Whole(n + 1), new(xs[n], y + 32), HouseStyle.Grey);
            Label(rp, Numbers.Fixed(rotationsDeg[n], 0) + "°", new(xs[n], y + 49), HouseStyle.Ink);
        }

        Dial(rp, new Pixel(rp.DataRect.HorizontalCenter, y - 55));
    }

    private static Pixel Toward(Pixel from, double directionDeg, float length) =>
        new(from.X + (length * double.CosPi(directionDeg / 180)), from.Y - (length * double.SinPi(directionDeg / 180)));

    private static Pixel[] Arc(Pixel centre, double fromDeg, double toDeg) =>
        [
            .. Enumerable
                .Range(0, 37)
                .Select(step => Toward(centre, double.Lerp(fromDeg, toDeg, step / 36.0), DialRadius)),
        ];

    private static void Stroke(RenderPack rp, LineStyle style, params Pixel[] points) =>
        Drawing.DrawPath(rp.Canvas, rp.Paint, points, style);

    private static void Label(RenderPack rp, string text, Pixel centre, Color colour) =>
        new LabelStyle
        {
            Text = text,
            FontSize = HouseStyle.TextSize - 2,
            ForeColor = colour,
            Alignment = Alignment.MiddleCenter,
        }.Render(rp.Canvas, centre, rp.Paint);

    private void Dial(RenderPack rp, Pixel centre)
    {
        Stroke(rp, new LineStyle(1, HouseStyle.Grey), [centre, .. Arc(centre, 0, 180), centre]);
        Label(rp, "0°", Toward(centre, 0, DialRadius + 14), HouseStyle.Grey);
        Label(rp, "90°", Toward(centre, 90, DialRadius + 11), HouseStyle.Grey);
        Label(rp, "180°", Toward(centre, 180, DialRadius + 20), HouseStyle.Grey);
        foreach (Sector sector in scene?.Interferers ?? [])
        {
            Pixel[] edge = Arc(centre, sector.FromDeg, sector.ToDeg);
            Stroke(rp, Interferer, sector.FromDeg == sector.ToDeg ? [centre, edge[0]] : [centre, .. edge, centre]);
        }

        foreach (double signalDeg in scene?.SignalsDeg ?? [])
            Stroke(rp, Signal, centre, Toward(centre, signalDeg, DialRadius));
    }

    private Plot LayOut()
    {
        Plot plot = HouseStyle.NewPlot();
        plot.Add.Plottable(this);
        plot.HideGrid();
        plot.XLabel("Position along the array (wavelengths)");
        plot.Axes.Left.IsVisible = false;
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        double first = positionsWavelengths.Min();
        double last = positionsWavelengths.Max();
        double margin = Math.Max(0.06 * (last - first), 0.25);
        plot.Axes.SetLimits(first - margin, last + margin, 0, 1);
        LegendItem[] legend =
        [
            new() { LabelText = "Boresight", LineStyle = Boresight },
            new()
            {
                LabelText = "Signal",
                LineStyle = Signal,
                IsVisible = scene is not null,
            },
            new()
            {
                LabelText = "Interferer",
                LineStyle = Interferer,
                IsVisible = scene?.Interferers.Count > 0,
            },
        ];
        WrappedLegend.Add(plot, Width, legend);
        return plot;
    }
}
