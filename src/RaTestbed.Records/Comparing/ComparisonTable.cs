using System.Text.Json.Nodes;
using RaTestbed.Routines;
using static RaTestbed.Records.TerminalText;

namespace RaTestbed.Records;

/// <summary>A comparison's table, for people and for programs. Column names and keys are promised.</summary>
internal static class ComparisonTable
{
    private const string WeakestCounts = "The gain of a run is that of its weakest signal.";

    private static readonly CsvColumn<ComparisonRow>[] Columns =
    [
        new("kind", row => row.First.Summary.Kind.Key),
        new("scene_number", row => row.SceneNumber),
        new("scene", row => row.Scene is { } scene ? Describe(scene) : null),
        new("series", row => row.Name),
        new("scheme", row => row.Condition.Scheme),
        new("method", row => row.Condition.Method),
        new("direction_deg", row => row.DirectionDeg),
        new("model_db", row => row.ModelDb),
        new("predicted_db", row => row.PredictedDb),
        new("measured_db", row => row.Gain.Value),
        new("uncertainty_db", row => row.Gain.Uncertainty),
        new("scale_uncertainty_db", row => row.Repeats?.ScaleDb),
        new("repeats", row => row.Repeats?.Count),
        new("scatter_db", row => row.Repeats?.ScatterDb),
        new("over_fixed_db", row => row.OverFixed?.Value),
        new("over_fixed_uncertainty_db", row => row.OverFixed?.Uncertainty),
        new("highest_interferer_db", row => row.InterfererDb),
        new("verdict", row => row.VerdictWord),
        new("warning_count", row => row.Notices.Count),
        new("simulated", row => row.First.Origin.Simulated),
        new("rig_number", row => row.Condition.Rig),
        new("rig", row => row.First.Origin.Rig),
        new("reference", row => row.Condition.Reference.ToString()),
        new("calibrations", row => Each(row, job => job.Origin.CalibrationId)),
        new("jobs", row => Each(row, job => job.Id)),
        new("label", row => Each(row, job => job.Summary.Options.Label)),
        new("warnings", row => string.Join(' ', row.Notices.Texts()).ReplaceLineEndings(" ")),
        new("marker", MarkerOf),
    ];

    public static void WriteCsv(Stream output, JobComparison comparison) => Csv.Write(output, comparison.Rows, Columns);

    /// <summary>The `rows`, with the CSV's columns as their keys, the `notes` and the `notices`.</summary>
    public static JsonObject ToJson(JobComparison comparison, IEnumerable<string> notes)
    {
        IEnumerable<JsonNode> rows = comparison.Rows.Select(row => new JsonObject(
            Columns.Select(column => KeyValuePair.Create<string, JsonNode?>(column.Name, NodeOf(column.Value(row))))
        )
        {
            ["notices"] = NoticeShapes.ToJson(row.Notices),
        });
        return new()
        {
            ["rows"] = new JsonArray([.. rows]),
            ["notes"] = new JsonArray([.. notes.Select(NodeOf)]),
            ["notices"] = NoticeShapes.ToJson(comparison.Notices.Select(group => group.WithJobs())),
        };
    }

    /// <summary>How pictures draw the row.</summary>
    public static string MarkerOf(ComparisonRow row) =>
        row.Doubt switch
        {
            Doubt.NotPassed => "star",
            Doubt.Warned => "hollow",
            _ => "filled",
        };

    public static void Print(ITerminal terminal, JobComparison comparison)
    {
        terminal.Table(
            ["No.>", "Scene", "Series", "Runs>", "Model dB>", "Measured dB (95%)>", "Over fixed dB>", "Marks"],
            comparison.Rows.Select(row =>
                new[]
                {
                    Fixed(row.SceneNumber, 0),
                    row.Scene is { } scene ? Describe(scene) : "-",
                    row.Name,
                    Fixed(row.Repeats?.Count, 0),
                    Fixed(row.ModelDb),
                    row.Gain.TerminalForm(2),
                    row.OverFixed?.TerminalForm(2) ?? "-",
                    string.Join(", ", row.First.Origin.Simulated ? Marks(row).Append("simulated") : Marks(row)),
                }
            )
        );
        if (HasSeveralSignals(comparison))
            terminal.Line(WeakestCounts);
    }

    /// <summary>The page says once that its rig is simulated, so no row does.</summary>
    public static void Report(HtmlPage page, JobComparison comparison)
    {
        page.Table(
            comparison.Rows,
            new("Scene", row => $"{row.SceneNumber}: {Describe(row.Scene!)}", Holds.Text),
            new("Series", row => row.Name, Holds.Word),
            new("Runs", row => Numbers.Fixed(row.Repeats?.Count, 0)),
            new("Model (dB)", row => Numbers.Fixed(row.ModelDb, 2)),
            new("Measured (dB)", row => row.Gain.Text(2)),
            new("Over fixed (dB)", row => row.OverFixed?.Text(2) ?? Numbers.None),
            new("Marks", row => string.Join(", ", Marks(row)), Holds.Word)
        );
        if (HasSeveralSignals(comparison))
            page.Note(WeakestCounts);
    }

    private static bool HasSeveralSignals(JobComparison comparison) =>
        comparison.Rows.Any(row => row.Scene?.SignalsDeg.Count > 1 && !row.First.IsSweep);

    public static IEnumerable<string> Marks(ComparisonRow row)
    {
        if (row.First.IsSweep)
            yield return $"peak of {row.First.Id} at {Short(row.DirectionDeg!.Value)}";
        if (!row.First.Passed)
            yield return $"{row.First.Id}: {row.VerdictWord}";
        foreach ((string word, int count) in row.Notices.CountBy(one => one.CastsDoubt ? "warning" : "note"))
            yield return count == 1 ? $"1 {word}" : $"{count} {word}s";
    }

    private static string Each(ComparisonRow row, Func<ComparedJob, string?> text) =>
        string.Join(' ', row.Jobs.Select(text).OfType<string>().Distinct());

    private static JsonValue? NodeOf(object? cell) =>
        cell switch
        {
            double number when double.IsFinite(number) => JsonValue.Create(number),
            int count => JsonValue.Create(count),
            bool yes => JsonValue.Create(yes),
            string { Length: > 0 } text => JsonValue.Create(text),
            _ => null,
        };
}
