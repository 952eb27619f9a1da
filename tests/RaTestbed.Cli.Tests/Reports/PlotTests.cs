using System.Xml.Linq;
using RaTestbed.Records;
using SkiaSharp;

namespace RaTestbed.Cli.Tests;

public sealed class PlotTests
{
    private static readonly SKColor FirstColour = new(0x00, 0x72, 0xB2);

    internal static HashSet<string> Labels(string svg) =>
        [.. XElement.Parse(svg).Descendants().Attributes("aria-label").Select(label => label.Value)];

    [Fact]
    public void Svg_text_is_outlined_so_that_it_needs_no_font()
    {
        string svg = Picture
            .Of(new Chart("θ (°)", "<b> & ±", [new("λ", [0, 1], [-1, 1])]) { Title = "a\u0001b\ud800 \U0001F4E1" })
            .Svg();
        XElement[] all = [.. XElement.Parse(svg).Descendants()];
        Assert.Superset(new HashSet<string> { "θ (°)", "<b> & ±", "λ", "−1" }, Labels(svg));
        Assert.DoesNotContain(all, element => element.Name.LocalName == "text");
        Dictionary<string, string> outlines = all.Where(element => element.Parent!.Name.LocalName == "defs")
            .ToDictionary(glyph => "#" + glyph.Attribute("id")!.Value, glyph => glyph.Attribute("d")!.Value);
        Assert.Equal(4, "θλ°−".Select(letter => outlines[$"#u{(int)letter:X}"]).Distinct().Count());
    }

    [Fact]
    public void Points_lie_where_their_values_say_and_a_missing_one_leaves_a_gap()
    {
        double[] x = [0, 1, 2, 3, 4];
        double[] y = [1, 1, double.NaN, 3, 3];
        List<SKPointI> line = Coloured(
            Picture.Of(new Chart("x", "y", [new("", x, y)]) { XRange = new(0, 4), YRange = new(0, 4) })
        );
        int left = line.Min(point => point.X);
        int right = line.Max(point => point.X);
        ILookup<int, int> heights = line.ToLookup(
            point => (int)Math.Round((point.X - left) * 2.0 / (right - left)),
            point => point.Y
        );
        Assert.DoesNotContain(line, point => Math.Abs(((point.X - left) / (double)(right - left)) - 0.5) < 0.24);
        Assert.True(heights[0].Min() > heights[2].Max() + 200, "The higher value is higher up.");
    }

    [Fact]
    public void Thinning_keeps_a_lone_peak_a_lone_null_and_a_gap()
    {
        double[] x = [.. Enumerable.Range(0, 100_001).Select(i => (double)i)];
        double[] y = [.. x.Select(Math.Sin)];
        y[777] = 9;
        y[778] = -9;
        y[50_000] = double.NaN;
        Series thin = new Series("", x, y).Thinned();
        Assert.InRange(thin.X.Count, 1000, 2001);
        Assert.Equal(thin.X.Order(), thin.X);
        Assert.Equal(thin.X.Select(i => y[(int)i]), thin.Y);
        Assert.Superset(new HashSet<double> { 777, 778, 50_000 }, thin.X.ToHashSet());
    }

    [Fact]
    public void A_marker_beyond_the_axis_is_still_shown() =>
        Assert.NotEmpty(
            Coloured(Picture.Of(new Chart("x", "y", [new("", [1], [-300], Drawn.Markers)]) { YRange = new(-40, 20) }))
        );

    [Theory]
    [InlineData(-30, 60)]
    [InlineData(45, 135)]
    public void An_elements_arrow_points_along_its_boresight(double rotationDeg, double boresightDeg)
    {
        // Above the legend, only the arrow has this colour. Its tail is at the bottom, and the rest lies evenly about
        // its shaft.
        List<SKPointI> arrow =
        [
            .. Coloured(new ArrayDrawing([0], [rotationDeg], null).Picture()).Where(point => point.Y < 500),
        ];
        SKPointI tail = arrow.MaxBy(point => point.Y);
        double drawn = Math.Atan2(tail.Y - arrow.Average(point => point.Y), arrow.Average(point => point.X) - tail.X);
        Assert.Equal(boresightDeg, double.RadiansToDegrees(drawn), 4.0);
    }

    [Fact]
    public void A_chart_with_nothing_to_show_still_has_its_axes() =>
        Assert.Contains(
            "x",
            Labels(
                Picture
                    .Of(new Chart("x", "y", [new("none", [], [], Drawn.LineAndMarkers), new("gap", [1], [double.NaN])]))
                    .Svg()
            )
        );

    private static List<SKPointI> Coloured(Picture picture)
    {
        using SKBitmap bitmap = SKBitmap.Decode(picture.Png());
        int width = bitmap.Width;
        return
        [
            .. bitmap
                .Pixels.Index()
                .Where(pixel => pixel.Item == FirstColour)
                .Select(pixel => new SKPointI(pixel.Index % width, pixel.Index / width)),
        ];
    }
}
