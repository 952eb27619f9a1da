using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace RaTestbed.Records;

/// <summary>Lays a chart out as a ScottPlot plot in the house style.</summary>
internal static class ChartPlotter
{
    /// <summary>So many labels fit beside the lowest plot, with a line's room between them.</summary>
    private const int MostLeftSteps = 8;

    /// <summary>A finer step is rounding in the data, and the axis is left to ScottPlot.</summary>
    private const double SmallestStep = 1e-3;

    public static Plot Plot(Chart chart)
    {
        Plot plot = HouseStyle.NewPlot();
        plot.Title(chart.Title);
        plot.XLabel(chart.XLabel);
        plot.YLabel(chart.YLabel);
        if (chart.XTickStep is { } step)
        {
            plot.Axes.Bottom.TickGenerator = new NumericFixedInterval(step)
            {
                LabelFormatter = value => Numbers.Plain(value),
            };
        }

        LegendItem[] guides =
        [
            .. chart.Guides.GroupBy(guide => guide.Name).Select((group, look) => AddGuides(plot, group, look)),
        ];
        List<MarkerLayer> markers = [];
        LegendItem[] series =
        [
            .. chart.Series.Select(
                (one, place) => AddSeries(plot, one.Thinned(), one.Look ?? place, chart.YRange, markers)
            ),
        ];
        MarkerLayers.Add(plot, chart, markers);
        IEnumerable<LegendItem> remarks = chart.Remarks.Select(WrappedLegend.Remark);
        WrappedLegend.Add(plot, chart.Size.Width, [.. series, .. guides, .. BeyondAxis(chart), .. remarks]);

        plot.Axes.Margins(0.04, 0.08);
        if (chart.XRange is { } x)
            plot.Axes.SetLimitsX(x.From, x.To);
        if (chart.YRange is { } y)
            plot.Axes.SetLimitsY(y.From, y.To);
        SetLeftTicks(plot);
        return plot;
    }

    /// <summary>
    /// The finest step of 1, 2 or 5 that fits, which gives three ticks or more. ScottPlot's own choice leaves a low
    /// plot as few as two.
    /// </summary>
    private static void SetLeftTicks(Plot plot)
    {
        AxisLimits limits = plot.Axes.GetLimits();
        double least = (limits.Top - limits.Bottom) / MostLeftSteps;
        if (!double.IsFinite(least) || least < SmallestStep)
            return;
        double decade = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = decade * Array.Find([1, 2, 5, 10], multiple => multiple * decade >= least);
        NumericManual ticks = new();
        for (double n = Math.Ceiling(limits.Bottom / step); n * step <= limits.Top; n++)
            ticks.AddMajor(n * step, Numbers.Plain(n * step));
        plot.Axes.Left.TickGenerator = ticks;
    }

    private static IEnumerable<LegendItem> BeyondAxis(Chart chart)
    {
        if (!chart.HasMarkersBeyondAxis)
            yield break;
        yield return new()
        {
            LabelText = Chart.BeyondAxis,
            LineWidth = 0,
            MarkerStyle = HouseStyle.Marker(MarkerShape.OpenTriangleDown, HouseStyle.MarkerSize, HouseStyle.Grey),
        };
    }

    private static LegendItem AddGuides(Plot plot, IGrouping<string, Guide> guides, int look)
    {
        foreach (Guide guide in guides)
        {
            if (guide.From != guide.To)
            {
                // Skia cannot dash a rectangle in SVG: its edges are lines of their own, and it is drawn before any
                // dash is set.
                AxisSpan band = guide.Vertical
                    ? plot.Add.HorizontalSpan(guide.From, guide.To)
                    : plot.Add.VerticalSpan(guide.From, guide.To);
                band.FillColor = HouseStyle.Grey.WithAlpha(0.15);
                band.LineWidth = 0;
                plot.MoveToBack(band);
            }

            foreach (double edge in new[] { guide.From, guide.To }.Distinct())
            {
                AxisLine line = guide.Vertical ? plot.Add.VerticalLine(edge) : plot.Add.HorizontalLine(edge);
                line.LineWidth = 1;
                line.LineColor = HouseStyle.Grey;
                line.LinePattern = HouseStyle.Dash(look);
            }
        }

        return new LegendItem
        {
            LabelText = guides.Key,
            LineWidth = 1,
            LineColor = HouseStyle.Grey,
            LinePattern = HouseStyle.Dash(look),
        };
    }

    private static LegendItem AddSeries(Plot plot, Series series, int look, AxisRange? range, List<MarkerLayer> markers)
    {
        Color colour = HouseStyle.Colour(look);
        var item = new LegendItem
        {
            LabelText = series.Name,
            LineWidth = 0,
            MarkerShape = MarkerShape.None,
        };
        int[] finite =
        [
            .. Enumerable
                .Range(0, series.X.Count)
                .Where(i => double.IsFinite(series.X[i]) && double.IsFinite(series.Y[i])),
        ];
        if (series.Drawn is Drawn.Line or Drawn.LineAndMarkers)
        {
            item.LineWidth = HouseStyle.LineWidth;
            item.LineColor = colour;
            item.LinePattern = series.Drawn == Drawn.Line ? HouseStyle.Dash(look) : LinePattern.Solid;

            // Along a stretch with no gap, an index less its place among the finite ones is constant.
            foreach (
                IEnumerable<int> stretch in finite
                    .Index()
                    .GroupBy(point => point.Item - point.Index, point => point.Item)
            )
            {
                Scatter line = plot.Add.ScatterLine(
                    stretch.Select(i => new Coordinates(series.X[i], series.Y[i])).ToArray(),
                    colour
                );
                line.LineWidth = item.LineWidth;
                line.LinePattern = item.LinePattern;
            }
        }

        float size = HouseStyle.MarkerSize * (finite.Length > MarkerLayers.MostSparsePoints ? 0.65f : 1);
        if (series.Errors is { } errors)
        {
            int[] known = [.. finite.Where(i => double.IsFinite(errors[i]))];
            double[] At(IReadOnlyList<double> values) => [.. known.Select(i => values[i])];
            if (known.Length > 0)
            {
                ErrorBar bars = plot.Add.ErrorBar(At(series.X), At(series.Y), At(errors));
                bars.Color = colour;
                bars.CapSize = HouseStyle.CapShare * size;
            }
        }

        if (series.Drawn != Drawn.Line)
        {
            MarkerShape usual =
                series.Drawn == Drawn.Levels ? MarkerShape.HorizontalBar : HouseStyle.Shape(look, series.Doubt);
            item.MarkerStyle = HouseStyle.Marker(usual, size, colour);
            (double low, double high) = range ?? new(double.NegativeInfinity, double.PositiveInfinity);
            void Mark(MarkerShape shape, Func<double, bool> takes, double? edge = null)
            {
                Coordinates[] points =
                [
                    .. finite
                        .Where(i => takes(series.Y[i]))
                        .Select(i => new Coordinates(series.X[i], edge ?? series.Y[i])),
                ];
                if (points.Length > 0)
                    markers.Add(new(points, shape, edge is null ? size : HouseStyle.MarkerSize, colour));
            }

            Mark(usual, y => y >= low && y <= high);
            Mark(MarkerShape.OpenTriangleDown, y => y < low, double.Lerp(low, high, 0.025));
            Mark(MarkerShape.OpenTriangleUp, y => y > high, double.Lerp(low, high, 0.975));
        }

        return item;
    }
}
