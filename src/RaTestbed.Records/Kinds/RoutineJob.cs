using RaTestbed.Core;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;
using static RaTestbed.Records.ResultShapes;

namespace RaTestbed.Records;

/// <summary>
/// A user's own routine. The store keeps its name and parameters, and only their program has its code.
/// </summary>
internal sealed record RoutineJob(string Name, int RoutineRevision, IReadOnlyDictionary<string, string> Parameters)
    : Job
{
    private static ObjectShape<RoutineJob> RoutineShape { get; } =
        new(members =>
            new(
                members.Required("name", job => job.Name, PlainText),
                members.Required("revision", job => job.RoutineRevision, Integer),
                members.Required("parameters", job => job.Parameters, PlainText.ByName())
            )
        );

    private static ObjectShape<RoutineJob> OptionsShape { get; } =
        new(members => members.Required("routine", job => job, RoutineShape));

    public static JobKind Definition { get; } = JobKind.Of("routine", OptionsShape, RoutineJobResult.Shape);

    public override JobKind Kind => Definition;

    public override int Revision => RoutineRevision;

    /// <summary>Null in a job that was read from the store.</summary>
    public Func<Experiment, RoutineJobResult>? Code { get; init; }

    public override string Goal =>
        string.Join(
            ", ",
            [
                Name,
                .. Parameters.Select(parameter => $"{parameter.Key} = {parameter.Value}").Order(StringComparer.Ordinal),
            ]
        );

    public override bool NeedsCalibration => false;

    public override bool UsesCalibration => false;

    public override string? WhyNotRunnable =>
        Code is null
            ? $"Its routine, \"{Name}\" at revision {RoutineRevision}, is part of the program that began it. "
                + "That program can resume it, with Testbed.Resume."
            : null;

    /// <summary>Whether that is a job of the same routine with the same parameters, whatever its revision.</summary>
    public bool IsSameTaskAs(Job job) =>
        job is RoutineJob other && other.Name == Name && other.Parameters.ToHashSet().SetEquals(Parameters);

    public override JobResult Run(Experiment experiment, Calibration? calibration, IEarlierRuns earlier) =>
        Code!(experiment);
}

internal sealed record RoutineJobResult(
    Verdict? Verdict,
    IReadOnlyList<string> Reasons,
    IReadOnlyList<string> OwnWarnings,
    IReadOnlyDictionary<string, double> Values,
    Beam? Beam
) : JobResult
{
    public static ObjectShape<RoutineJobResult> Shape { get; } =
        new(members =>
            new(
                members.Required("verdict", found => found.Verdict, VerdictShape.OrNullValue()),
                members.Required("reasons", found => found.Reasons, PlainText.List()),
                members.Required("warnings", found => found.OwnWarnings, PlainText.List()),
                members.Required("values", found => found.Values, Number.ByName()),
                members.Required("beam", found => found.Beam, BeamShape.OrNull())
            )
        );

    public override Verdict? Verdict { get; } = Verdict;

    public override IReadOnlyList<string> Reasons { get; } = Reasons;

    public override IReadOnlyList<Notice> Notices => [.. OwnWarnings.Select(Notice.General)];

    public override IReadOnlyDictionary<string, double> Values { get; } = Values;

    public override Beam? Beam { get; } = Beam;

    public override void Print(ITerminal terminal) =>
        terminal.Table(["Name", "Value>"], Values.Select(value => new[] { value.Key, Figure(value.Value) }));

    public override void Report(HtmlPage page, StoredJob job)
    {
        page.Heading("Result");
        page.Paragraph($"Found by the user's own routine: {job.Summary.Options.Goal}.");
        page.Table(Values, new("Name", value => value.Key, Holds.Text), new("Value", value => Figure(value.Value)));
        if (Beam is not null)
            BeamReport.Elements(page, Beam, scene: null, job.Origin);
    }

    public override void WriteTable(Stream output, StoredJob job) =>
        ResultTable.Write(output, job, Values, new("name", value => value.Key), new("value", value => value.Value));

    // Its scale is unknown, so significant digits are counted and not decimals.
    private static string Figure(double value) => Invariant($"{value:G6}");
}
