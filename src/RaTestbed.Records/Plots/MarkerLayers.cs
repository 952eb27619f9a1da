using ScottPlot;

namespace RaTestbed.Records;

/// <summary>Markers that look alike.</summary>
internal sealed record MarkerLayer(Coordinates[] Points, MarkerShape Shape, float Size, Color Colour);

/// <summary>Draws a chart's markers over its lines. No point is moved to make it visible.</summary>
internal static class MarkerLayers
{
    /// <summary>A series with more points is drawn small, and reads as a curve.</summary>
    public const int MostSparsePoints = 40;

    /// <summary>Two thirds of a marker, as shares of the axes of a plot that is a journal's column wide.</summary>
    private const double CoveredAcross = 0.016;
    private const double CoveredUp = 0.028;

    /// <summary>A circle this much larger shows all around a square.</summary>
    private const float Growth = 0.75f;
    private const int MostGrowths = 2;

    public static void Add(Plot plot, Chart chart, IEnumerable<MarkerLayer> layers)
    {
        // Level strokes are wider than any marker. Stars lie under the rest, since their arms can reach out.
        // A hollow marker lies under a filled one, and shows as a ring around it.
        MarkerLayer[] upward =
        [
            .. layers
                .OrderBy(layer => layer.Shape != MarkerShape.HorizontalBar)
                .ThenBy(layer => layer.Shape != MarkerShape.Asterisk)
                .ThenBy(layer => HouseStyle.Inside(layer.Shape) is null),
        ];
        double across = CoveredAcross * Span(chart.XRange, chart.Series.SelectMany(series => series.X));
        double up = CoveredUp * Span(chart.YRange, chart.Series.SelectMany(series => series.Y));
        bool Covers(Coordinates one, Coordinates other) =>
            Math.Abs(one.X - other.X) <= across && Math.Abs(one.Y - other.Y) <= up;

        foreach ((int place, MarkerLayer layer) in upward.Index())
        {
            bool nests =
                chart.NestsMarkers
                && layer.Points.Length <= MostSparsePoints
                && layer.Shape != MarkerShape.HorizontalBar;
            MarkerLayer[] above = nests ? upward[(place + 1)..] : [];
            foreach (
                IGrouping<int, Coordinates> covered in layer.Points.GroupBy(point =>
                    Math.Min(MostGrowths, above.Count(other => other.Points.Any(cover => Covers(cover, point))))
                )
            )
            {
                Coordinates[] points = [.. covered];
                float size = layer.Size * (1 + (Growth * covered.Key));

                // Curves and error bars would show through a hollow marker, and fill it.
                if (HouseStyle.Inside(layer.Shape) is { } inside)
                    plot.Add.Markers(points).MarkerStyle = HouseStyle.Marker(inside, size, Colors.White);
                plot.Add.Markers(points).MarkerStyle = HouseStyle.Marker(layer.Shape, size, layer.Colour);
            }
        }
    }

    private static double Span(AxisRange? range, IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        return range is { } given ? given.To - given.From : finite.Max() - finite.Min();
    }
}
