using System.Text;
using System.Text.RegularExpressions;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>The files of a comparison: its table, its notes, and its pictures with their points.</summary>
internal sealed partial class ComparisonFiles
{
    /// <summary>Unless all are asked for, beams are drawn where there are no more scenes than this.</summary>
    public const int FewScenes = 4;

    /// <summary>More curves than this cannot be told apart in one column.</summary>
    private const int MostBeams = 6;

    private readonly List<OutputFile> files = [];

    /// <param name="comparison">What is compared.</param>
    /// <param name="model">Gives the ideal model's curves.</param>
    /// <param name="predicted">Whether the rig's predictions are drawn in their place.</param>
    /// <param name="everyBeam">Whether each scene gets a beam plot, however many there are.</param>
    public ComparisonFiles(JobComparison comparison, ModelCurves model, bool predicted, bool everyBeam)
    {
        ComparisonCharts charts = new(predicted);
        ComparisonRow[] runs = [.. comparison.Rows.Where(row => !row.First.IsSweep)];
        Dictionary<Condition, ModelCurve> curves = predicted ? [] : model.Of(runs);
        Notes = [.. ComparisonNotes.Of(comparison), .. curves.Values.Select(curve => curve.Note).OfType<string>()];
        files.Add(OutputFile.Of("comparison.csv", output => ComparisonTable.WriteCsv(output, comparison)));
        files.Add(
            new("comparison-notes.txt", Encoding.UTF8.GetBytes(string.Concat(Notes.Select(note => note + "\n"))))
        );
        if (runs.Length > 0)
            files.AddRange(Pictures("gain", charts.Gain(runs, curves)));
        if (curves.Values.Any(curve => curve.GainsDb.Count > 0))
            files.Add(OutputFile.Of("gain-model.csv", output => WriteCurves(output, curves.Values)));

        List<BeamPlot> plots = [.. InParts("sweeps", comparison.Rows.Where(row => row.First.IsSweep))];
        ILookup<int?, ComparisonRow> scenes = runs.ToLookup(row => row.SceneNumber);
        if (everyBeam || scenes.Count <= FewScenes)
            plots.AddRange(scenes.SelectMany(scene => InParts($"beam-{scene.Key}", scene)));
        files.AddRange(plots.SelectMany(plot => Pictures(plot.Name, charts.Beams(plot.Rows))));
        if (plots.Count > 0)
            files.Add(OutputFile.Of("beams.csv", output => WritePoints(output, plots)));
    }

    /// <summary>The comparison's, and what limits the curves.</summary>
    public IReadOnlyList<string> Notes { get; }

    public IReadOnlyList<OutputFile> Files => files;

    /// <summary>Returns the paths. Where it replaces a comparison, no picture of that one is left.</summary>
    public string[] Save(string folder, bool replace)
    {
        string[] paths = OutputFolder.Write(folder, files, replace);
        IEnumerable<string> outdated = Directory
            .GetFiles(folder)
            .Where(path => OwnName().IsMatch(Path.GetFileName(path)) && !paths.Contains(path));
        foreach (string path in replace ? outdated : [])
            File.Delete(path);
        return paths;
    }

    [GeneratedRegex(@"^((gain|(sweeps|beam-\d+)(-part\d+)?)\.(svg|png)|(beams|gain-model)\.csv)$")]
    private static partial Regex OwnName();

    private static IEnumerable<OutputFile> Pictures(string name, Chart chart)
    {
        Picture picture = Picture.Of(chart);
        return [new($"{name}.svg", Encoding.UTF8.GetBytes(picture.Svg())), new($"{name}.png", picture.Png())];
    }

    private static void WritePoints(Stream output, IEnumerable<BeamPlot> plots) =>
        Csv.Write(
            output,
            from plot in plots
            from row in plot.Rows
            from point in row.First.Curves.Union(ComparisonCharts.Measured(row.First)).OrderBy(point => point.AngleDeg)
            select new PlottedPoint(plot.Name, row, point),
            new("picture", one => one.PlotName),
            new("series", one => one.Row.Name),
            new("job", one => one.Row.First.Id),
            new("angle_deg", one => one.Point.AngleDeg),
            new("model_db", one => one.Point.ModelDb),
            new("predicted_db", one => one.Point.PredictedDb),
            new("measured_db", one => one.Point.MeasuredDb),
            new("uncertainty_db", one => one.Point.UncertaintyDb),
            new("job_verdict", one => one.Row.VerdictWord),
            new("warning_count", one => one.Row.First.Noticed.Notices.Count),
            new("simulated", one => one.Row.First.Origin.Simulated),
            new("marker", one => ComparisonTable.MarkerOf(one.Row.OfFirst()))
        );

    private static IEnumerable<BeamPlot> InParts(string name, IEnumerable<ComparisonRow> rows) =>
        rows.Chunk(MostBeams).Select((part, n) => new BeamPlot(n == 0 ? name : $"{name}-part{n + 1}", part));

    private static void WriteCurves(Stream output, IEnumerable<ModelCurve> curves) =>
        Csv.Write(
            output,
            curves.SelectMany(curve => curve.GainsDb, (curve, gain) => new { curve.Name, gain }),
            new("series", one => one.Name),
            new("direction_deg", one => one.gain.Key),
            new("model_db", one => one.gain.Value)
        );

    private sealed record BeamPlot(string Name, IReadOnlyList<ComparisonRow> Rows);

    private sealed record PlottedPoint(string PlotName, ComparisonRow Row, PatternPoint Point);
}
