using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;
using static RaTestbed.Records.ResultShapes;
using static RaTestbed.Records.TerminalText;

namespace RaTestbed.Records;

/// <summary>
/// Many runs, unattended. It takes no readings itself: each run is a job of its own, which names its
/// <see cref="CampaignPlace"/>.
/// </summary>
internal sealed record CampaignJob(CampaignPlan Plan) : Job
{
    private static ObjectShape<CampaignScene> EntryShape { get; } =
        new(members =>
            new(
                members.Required("scene", entry => entry.Scene, SceneShape),
                members.Required("elements", entry => entry.Elements, Integer.OrNullValue())
            )
        );

    private static ObjectShape<GivenDesign> GivenShape { get; } =
        new(members =>
            new(
                members.Required("design", given => given.Design, RunJob.DesignShape),
                members.Required("warning", given => given.Warning, PlainText.OrNull())
            )
        );

    private static ObjectShape<CampaignPlan> PlanShape { get; } =
        new(members =>
            new(
                members.Required("scenes", plan => plan.Scenes, EntryShape.List()),
                members.Required("schemes", plan => plan.Schemes, SchemeShape.List()),
                members.Required("methods", plan => plan.Methods, PlainText.List()),
                members.Required("repeats", plan => plan.Repeats, Integer)
            )
            {
                OpenLoop = members.Required("open_loop", plan => plan.OpenLoop, Flag),
                ToleranceDb = members.Required("tolerance_db", plan => plan.ToleranceDb, NumberOrNull),
                Effort = members.Added<double>("effort", plan => plan.Effort, Number) ?? 1,
                File = members.Required("file", plan => plan.File, PlainText.OrNull()),
                Design = members.Added("given", plan => plan.Design, GivenShape),
            }
        );

    private static ObjectShape<CampaignJob> OptionsShape { get; } =
        new(members => new(members.Required("campaign", job => job.Plan, PlanShape)));

    public static JobKind Definition { get; } = JobKind.Of("campaign", OptionsShape, CampaignJobResult.Shape);

    public override JobKind Kind => Definition;

    /// <summary>It goes up with any change of <see cref="CampaignPlan.Runs"/>' order.</summary>
    public override int Revision => 1;

    public override string Goal =>
        $"{Plan.Count} runs: {Plan.Scenes.Count} scene{(Plan.Scenes.Count == 1 ? "" : "s")}"
        + (Plan.File is null ? "" : $" of {Path.GetFileName(Plan.File)}")
        + $", {Plan.Repeats} repeat{(Plan.Repeats == 1 ? "" : "s")}{(Plan.OpenLoop ? ", open loop" : "")}";

    public override bool NeedsCalibration => false;

    public override bool UsesCalibration => false;

    public override string Scheme => string.Join(',', Plan.Schemes.Select(SchemeShape.WordOf));

    public override string Method => Plan.Design is null ? string.Join(',', Plan.Methods) : RunChoices.GivenMethod;

    public override Job Settle(RigLayout layout, IEarlierRuns earlier)
    {
        Plan.Check(layout);
        return this;
    }

    public override JobResult Run(Experiment experiment, Calibration? calibration, IEarlierRuns earlier) =>
        throw new InvalidOperationException("A campaign has no routine. Its runs are performed one by one.");
}

/// <summary>How one run of a campaign ended.</summary>
/// <param name="Id">The job that counts for it.</param>
/// <param name="SceneNumber">Its scene's place in the user's list, from 1.</param>
/// <param name="Scheme">Its word.</param>
/// <param name="Method">Its word.</param>
/// <param name="Repeat">From 1.</param>
/// <param name="Verdict">Null where it did not finish.</param>
/// <param name="MinGainDb">The weakest signal's measured gain.</param>
/// <param name="UncertaintyDb">The standard uncertainty of that.</param>
/// <param name="Message">Why it did not finish.</param>
internal sealed record CampaignRow(
    string Id,
    int SceneNumber,
    string Scheme,
    string Method,
    int Repeat,
    Verdict? Verdict,
    double? MinGainDb,
    double? UncertaintyDb,
    string? Message
)
{
    public string Outcome => Verdict is { } verdict ? VerdictShape.WordOf(verdict) : "failed";

    public static CampaignRow Of(PlannedRun planned, StoredJob run)
    {
        DirectionResult? weakest = run
            .Result?.Directions.Where(row => row.Role == Role.Signal)
            .MinBy(row => row.MeasuredDb);
        return new(
            run.Id,
            planned.SceneNumber,
            planned.Job.Scheme,
            planned.Job.Method,
            planned.Repeat,
            run.Summary.Verdict,
            weakest?.MeasuredDb,
            weakest?.UncertaintyDb,
            run.Summary.Message
        );
    }
}

/// <param name="Rows">One for each run, in the order in which they were planned.</param>
/// <param name="OfRuns">What the reader must know of the runs as a whole.</param>
internal sealed record CampaignJobResult(IReadOnlyList<CampaignRow> Rows, IReadOnlyList<Notice> OfRuns) : JobResult
{
    private static ObjectShape<CampaignRow> RowShape { get; } =
        new(members =>
            new(
                members.Required("id", row => row.Id, PlainText),
                members.Required("scene_number", row => row.SceneNumber, Integer),
                members.Required("scheme", row => row.Scheme, PlainText),
                members.Required("method", row => row.Method, PlainText),
                members.Required("repeat", row => row.Repeat, Integer),
                members.Required("verdict", row => row.Verdict, VerdictShape.OrNullValue()),
                members.Required("min_gain_db", row => row.MinGainDb, NumberOrNull),
                members.Required("uncertainty_db", row => row.UncertaintyDb, NumberOrNull),
                members.Required("message", row => row.Message, PlainText.OrNull())
            )
        );

    public static ObjectShape<CampaignJobResult> Shape { get; } =
        new(members =>
        {
            members.ShownOnly("reasons", result => result.Reasons, PlainText.List());
            return new(
                members.Required("results", result => result.Rows, RowShape.List()),
                members.Notices(result => result.OfRuns)
            );
        });

    public override Verdict? Verdict =>
        Count(Routines.Verdict.Fail) + Count(null) > 0 ? Routines.Verdict.Fail
        : Count(Routines.Verdict.Inconclusive) > 0 ? Routines.Verdict.Inconclusive
        : Routines.Verdict.Pass;

    public override IReadOnlyList<string> Reasons =>
        [
            $"Runs: {Rows.Count}. Pass: {Count(Routines.Verdict.Pass)}, fail: {Count(Routines.Verdict.Fail)}, "
                + $"inconclusive: {Count(Routines.Verdict.Inconclusive)}, not finished: {Count(null)}.",
            .. Rows.Where(row => row.Verdict is null).Select(row => $"{row.Id}: {row.Message}"),
        ];

    public override IReadOnlyList<Notice> Notices => OfRuns;

    private IEnumerable<CampaignRow> ByScene =>
        Rows.OrderBy(row => row.SceneNumber)
            .ThenBy(row => row.Scheme, StringComparer.Ordinal)
            .ThenBy(row => row.Method, StringComparer.Ordinal);

    public override void Print(ITerminal terminal) =>
        terminal.Table(
            ["Scene>", "Scheme", "Method", "Repeat>", "Weakest signal dB (95%)>", "Outcome", "Run"],
            ByScene.Select(row =>
                new[] { $"{row.SceneNumber}", row.Scheme, row.Method, $"{row.Repeat}", Gain(row), row.Outcome, row.Id }
            )
        );

    public override void Report(HtmlPage page, StoredJob job)
    {
        IReadOnlyList<CampaignScene> scenes = ((CampaignJob)job.Summary.Options).Plan.Scenes;
        page.Heading("Runs");
        page.Table(
            ByScene,
            new("Scene", row => $"{row.SceneNumber}: {Describe(scenes[row.SceneNumber - 1].Scene)}", Holds.Text),
            new("Scheme", row => row.Scheme, Holds.Word),
            new("Method", row => row.Method, Holds.Word),
            new("Repeat", row => $"{row.Repeat}"),
            new("Weakest signal, dB (95%)", Gain),
            new("Outcome", row => row.Outcome, Holds.Word),
            new("Run", row => row.Id, Holds.Word)
        );
    }

    public override void WriteTable(Stream output, StoredJob job) =>
        Csv.Write(
            output,
            ByScene,
            new("scene_number", row => row.SceneNumber),
            new("scheme", row => row.Scheme),
            new("method", row => row.Method),
            new("repeat", row => row.Repeat),
            new("min_gain_db", row => row.MinGainDb),
            new("uncertainty_db", row => row.UncertaintyDb),
            new("outcome", row => row.Outcome),
            new("job", row => row.Id),
            new("message", row => row.Message),
            new("campaign", _ => job.Id),
            new("simulated", _ => job.Summary.Simulated),
            new("label", _ => job.Summary.Options.Label)
        );

    private static string Gain(CampaignRow row) =>
        row.MinGainDb is { } gainDb ? new Estimate(gainDb, row.UncertaintyDb ?? 0).TerminalForm(2) : Fixed(null);

    private int Count(Verdict? verdict) => Rows.Count(row => row.Verdict == verdict);
}
