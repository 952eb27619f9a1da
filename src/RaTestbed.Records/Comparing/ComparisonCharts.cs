using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>A comparison's charts, at the size of a journal's column.</summary>
/// <param name="predicted">Whether curves are the rig's predictions, and not the ideal model's.</param>
internal sealed class ComparisonCharts(bool predicted)
{
    /// <summary>One column of an IEEE journal.</summary>
    private const double ColumnInches = 3.5;

    /// <summary>At this width the house style's smallest text, of 13 pixels, is printed at 8 points.</summary>
    private const int Width = 410;

    /// <summary>Without the legend, which adds a row's height for each entry that may need one.</summary>
    private const int PlotHeight = 280;

    private const int LegendRowHeight = 19;

    /// <summary>About as many letters as fit in a row of the legend, and as many as a symbol takes of them.</summary>
    private const int LettersInARow = 56;
    private const int LettersOfASymbol = 7;

    /// <summary>A series' name is cut to this, so that what follows it still fits the row.</summary>
    private const int LongestName = 34;

    /// <summary>
    /// A curve falls without end at an interferer. The gain plot follows it this far under its lowest point.
    /// </summary>
    private const double NotchShownDb = 10;

    /// <summary>
    /// A scene's series stand this far apart, in scenes, unless they would take more than their room.
    /// </summary>
    private const double SeriesApart = 0.36;
    private const double RoomOfAScene = 0.75;

    private string CurveWord => predicted ? "predicted" : "model";

    /// <summary>
    /// Gain against the signal's direction; or against the scene's number, where a direction does not tell the scene.
    /// </summary>
    /// <param name="runs">The points.</param>
    /// <param name="curves">A series that has none gets a level stroke at each of its points.</param>
    public Chart Gain(IReadOnlyList<ComparisonRow> runs, IReadOnlyDictionary<Condition, ModelCurve>? curves = null)
    {
        bool byDirection = ModelCurves.GoByDirection(runs);
        double Place(ComparisonRow row) => byDirection ? row.DirectionDeg!.Value : row.SceneNumber!.Value;

        // A scene's number is no quantity, so its points can stand side by side. A direction is never shifted.
        int conditions = runs.DistinctBy(row => row.Condition).Count();
        double apart = byDirection ? 0 : Math.Min(SeriesApart, RoomOfAScene / conditions);
        List<Series> series = [];
        foreach ((int look, IGrouping<Condition, ComparisonRow> rows) in runs.GroupBy(row => row.Condition).Index())
        {
            double shift = apart * (look - ((conditions - 1) / 2.0));
            HashSet<int?> passed = [.. rows.Where(row => row.First.Passed).Select(row => row.SceneNumber)];
            double PointPlace(ComparisonRow row) =>
                Place(row) + shift + (!row.First.Passed && passed.Contains(row.SceneNumber) ? apart / 2 : 0);

            string name = Shortened(rows.First().Name);
            Series expected = curves?.GetValueOrDefault(rows.Key)?.GainsDb is { Count: > 0 } curve
                ? new($"{name}, {CurveWord}", [.. curve.Keys], [.. curve.Values])
                : Series.Of(
                    $"{name}, {CurveWord}",
                    rows.Select(row => (Place(row) + shift, predicted ? row.PredictedDb : row.ModelDb ?? double.NaN)),
                    Drawn.Levels
                );
            series.Add(expected with { Look = look });

            bool named = false;
            foreach (IGrouping<Doubt, ComparisonRow> alike in rows.GroupBy(row => row.Doubt).OrderBy(kind => kind.Key))
            {
                // A hollow marker needs no entry of its own where it is the outline of the filled one.
                string legend =
                    !named || alike.Key != Doubt.Warned ? $"{name}, {PointWord(alike.Key)}"
                    : HouseStyle.HasOutline(look) ? ""
                    : $"{name}, with warnings";
                Series points = Intervals.Series(legend, alike.Select(row => (PointPlace(row), row.Gain)));
                series.Add(points with { Look = look, Doubt = alike.Key });
                named = true;
            }
        }

        double span = runs.Max(Place) - runs.Min(Place);
        double room = Math.Max(0.04 * span, 0.5);
        string quantity = runs.All(row => row.DirectionDeg is not null)
            ? "Array gain (dB)"
            : "Weakest signal's gain (dB)";
        Chart chart = new(byDirection ? "Signal direction (degrees)" : "Scene", quantity, series)
        {
            XRange = new(runs.Min(Place) - room, runs.Max(Place) + room),
            YRange = AboveNotches(series),
            XTickStep = byDirection ? (span >= 120 ? 30 : null) : (span <= 12 ? 1 : null),
        };
        return ForPrint(chart, runs);
    }

    /// <summary>
    /// Each row's beam, with its measured points on its curve. Repeats have beams of their own, so the first stands
    /// for them.
    /// </summary>
    public Chart Beams(IReadOnlyList<ComparisonRow> repeated)
    {
        ComparisonRow[] rows = [.. repeated.Select(row => row.OfFirst())];
        HashSet<string> names = [];
        List<Series> series = [];
        foreach ((int look, ComparisonRow row) in rows.Index())
        {
            ComparedJob job = row.First;
            string name = Shortened(
                rows.Count(other => other.Name == row.Name) > 1 ? job.Summary.Options.Label ?? job.Id : row.Name
            );
            if (!names.Add(name))
                name = job.Id;
            bool ideal = !predicted && job.Pattern.Any(point => point.ModelDb is not null);
            Series curve = Series.Of(
                $"{name}, {(ideal ? CurveWord : "predicted")}",
                job.Curves.Select(point => (point.AngleDeg, ideal ? point.ModelDb ?? double.NaN : point.PredictedDb))
            );
            Series points = Intervals.Series(
                $"{name}, {PointWord(row.Doubt)}",
                Measured(job).Select(point => (point.AngleDeg, point.Measured()))
            );
            series.AddRange(curve with { Look = look }, points with { Look = look, Doubt = row.Doubt });
        }

        Scene? scene = rows.DistinctBy(row => row.SceneNumber).Count() == 1 ? rows[0].Scene : null;
        return ForPrint(BeamCharts.Pattern(series, [.. rows.SelectMany(row => row.First.Pattern)], scene, null), rows);
    }

    /// <summary>A run's directions, or a sweep's.</summary>
    public static IEnumerable<PatternPoint> Measured(ComparedJob job) =>
        job
            .Pattern.Where(point => point.MeasuredDb is not null)
            .Concat(
                job.Directions.Select(one => new PatternPoint(
                    one.AngleDeg,
                    one.ModelDb,
                    one.PredictedDb,
                    one.MeasuredDb
                )
                {
                    UncertaintyDb = one.UncertaintyDb,
                })
            );

    /// <summary>Null where no curve falls far under the points, so that the axis fits all.</summary>
    private static AxisRange? AboveNotches(List<Series> series)
    {
        double[] Gains(IEnumerable<Series> some) =>
            [.. some.SelectMany(one => one.Y).Where(double.IsFinite).DefaultIfEmpty()];
        double bottomDb = Gains(series.Where(one => one.Drawn == Drawn.Markers)).Min() - NotchShownDb;
        double[] allDb = Gains(series);
        return allDb.Min() < bottomDb ? new(bottomDb, double.Lerp(bottomDb, allDb.Max(), 1.08)) : null;
    }

    private static string PointWord(Doubt doubt) => doubt == Doubt.NotPassed ? "did not pass" : "measured";

    private static string Shortened(string name) =>
        name.Length <= LongestName ? name : $"{name[..(LongestName / 2)]}…{name[^((LongestName / 2) - 1)..]}";

    /// <summary>A picture travels without its table, so it says itself what limits it.</summary>
    private static Chart ForPrint(Chart chart, IReadOnlyList<ComparisonRow> rows)
    {
        bool warnedAlike = rows[0]
            .SharedDoubts.Any(subject => subject != NoticeGroup.SubjectOf(Notice.RelativeGains()));
        string?[] doubts =
        [
            rows.All(row => row.First.Origin.Simulated) ? Chart.Simulated
            : rows.Any(row => row.First.Origin.Simulated) ? "Partly simulated"
            : null,
            rows.DistinctBy(row => row.Condition.Reference).Count() > 1 ? "References differ"
            : rows[0].Condition.Reference.Source == IsotropicSource.Assumed ? "Relative gains"
            : null,
            warnedAlike ? "All have warnings" : null,
            rows.All(row => row.Doubt != Doubt.Warned) ? null
            : rows[0].SharedDoubts.Count > 0 ? "Hollow: has further warnings"
            : rows.Any(row => row is { Doubt: Doubt.None, Notices.Count: > 0 }) ? "Hollow: has warnings, not just notes"
            : "Hollow: has warnings",
        ];
        string[] remarks = [.. doubts.OfType<string>()];
        IEnumerable<string> entries = chart
            .Series.Select(series => series.Name)
            .Concat(chart.Guides.Select(guide => guide.Name).Distinct())
            .Concat(chart.HasMarkersBeyondAxis ? [Chart.BeyondAxis] : [])
            .Concat(remarks);
        return chart with
        {
            Remarks = remarks,
            NestsMarkers = true,
            PrintedInches = ColumnInches,
            Size = new(Width, PlotHeight + (LegendRowHeight * LegendRows(entries))),
        };
    }

    private static int LegendRows(IEnumerable<string> entries)
    {
        int rows = 0;
        int room = 0;
        foreach (
            int letters in entries.Where(entry => entry.Length > 0).Select(entry => entry.Length + LettersOfASymbol)
        )
        {
            if (letters > room)
            {
                rows++;
                room = LettersInARow;
            }
            room -= letters;
        }

        return rows;
    }
}
