using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace RaTestbed.Records;

/// <summary>
/// How every plot looks. Series differ in dash and marker as well as colour, so they can be told apart in grey.
/// </summary>
internal static class HouseStyle
{
    public const float TextSize = 14;
    public const float LineWidth = 1.8f;
    public const float MarkerSize = 8;

    /// <summary>How far an error bar's cap reaches each way, over its marker's size: not beyond the marker.</summary>
    public const float CapShare = 0.375f;

    private const string FontName = "RaTestbed Inter";

    // From Okabe and Ito's palette for colour-blind readers, without its yellow, which is lost on white.
    private static readonly string[] Colours =
    [
        "#0072B2",
        "#D55E00",
        "#000000",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
    ];
    private static readonly float[][] Dashes =
    [
        [],
        [8, 4],
        [2, 3],
        [9, 3, 2, 3],
        [4, 3],
        [14, 4],
    ];
    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleUp,
        MarkerShape.Eks,
    ];
    private static readonly MarkerShape[] HollowShapes =
    [
        MarkerShape.OpenCircle,
        MarkerShape.OpenSquare,
        MarkerShape.OpenDiamond,
    ];

    static HouseStyle()
    {
        using Stream font = typeof(HouseStyle).Assembly.GetManifestResourceStream("Inter.ttf")!;
        Typeface = SKTypeface.FromData(SKData.Create(font));
        Fonts.FontResolvers.Insert(0, new EmbeddedFont());
        Fonts.Default = FontName;
    }

    public static SKTypeface Typeface { get; }

    public static Color Ink => Color.FromHex("#222222");

    public static Color Grey => Color.FromHex("#666666");

    public static Color Colour(int look) => Color.FromHex(Colours[look % Colours.Length]);

    public static LinePattern Dash(int look) =>
        Dashes[look % Dashes.Length] is { Length: > 0 } intervals
            ? new LinePattern(intervals, 0, $"dash {look}")
            : LinePattern.Solid;

    public static MarkerShape Shape(int look, Doubt doubt) =>
        doubt switch
        {
            Doubt.NotPassed => MarkerShape.Asterisk,
            Doubt.Warned => HollowShapes[look % HollowShapes.Length],
            _ => Shapes[look % Shapes.Length],
        };

    /// <summary>Whether a look's hollow marker has the shape of its filled one.</summary>
    public static bool HasOutline(int look) => look < HollowShapes.Length;

    /// <summary>The shape that fills a hollow one. Null for any other.</summary>
    public static MarkerShape? Inside(MarkerShape shape) =>
        Array.IndexOf(HollowShapes, shape) is >= 0 and var look ? Shapes[look] : null;

    // A diamond covers half as much as a square of its size, and a level must show on both sides of a point.
    public static MarkerStyle Marker(MarkerShape shape, float size, Color colour) =>
        new(
            shape,
            shape switch
            {
                MarkerShape.FilledDiamond or MarkerShape.OpenDiamond or MarkerShape.Asterisk => 1.25f * size,
                MarkerShape.HorizontalBar => 2.25f * size,
                _ => size,
            },
            colour
        )
        {
            CustomRenderer = new UndashedMarker(shape.GetMarker()),
        };

    public static Plot NewPlot()
    {
        var plot = new Plot();
        plot.Font.Set(FontName);
        plot.Axes.Color(Ink);
        plot.Grid.MajorLineColor = Color.FromHex("#E6E6E6");
        plot.Axes.Title.Label.FontSize = TextSize + 1;
        foreach (IAxis axis in new IAxis[] { plot.Axes.Bottom, plot.Axes.Left })
        {
            axis.Label.FontSize = TextSize;
            axis.TickLabelStyle.FontSize = TextSize - 1;
            axis.MinorTickStyle.Length = 0;
            axis.TickGenerator = new NumericAutomatic
            {
                LabelFormatter = value => Numbers.Plain(value),
                MinimumTickSpacing = 28,
            };
        }

        plot.Legend.FontSize = TextSize - 1;
        plot.Legend.Orientation = Orientation.Horizontal;
        plot.Legend.OutlineWidth = 0;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.SymbolWidth = 26;
        plot.Legend.TightHorizontalWrapping = true;
        return plot;
    }

    /// <summary>
    /// ScottPlot leaves a line's dash in its paint. If a marker is next, Skia's SVG writer complains on standard error.
    /// </summary>
    private sealed class UndashedMarker(IMarker marker) : IMarker
    {
        public void Render(SKCanvas canvas, Paint paint, Pixel center, float size, MarkerStyle markerStyle)
        {
            markerStyle.LineStyle.ApplyToPaint(paint);
            marker.Render(canvas, paint, center, size, markerStyle);
        }
    }

    private sealed class EmbeddedFont : IFontResolver
    {
        public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
            fontName == FontName ? Typeface : null;

        public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) =>
            fontName == FontName ? Typeface : null;
    }
}
