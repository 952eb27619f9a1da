using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;
using static RaTestbed.Records.ResultShapes;
using static RaTestbed.Records.TerminalText;

namespace RaTestbed.Records;

/// <summary>Designs a beam, sets it, and checks it with fresh readings.</summary>
internal sealed record RunJob(RunOptions Options) : Job
{
    public static ObjectShape<UserDesign> DesignShape { get; } =
        new(members =>
            new(
                members.Required("rotations_deg", design => design.RotationsDeg, Number.List()),
                members.Required("weights", design => design.Weights, ComplexShape.List().OrNull())
            )
        );

    private static ObjectShape<RunOptions> RunShape { get; } =
        new(members =>
            new(
                members.Required("scene", run => run.Scene, SceneShape),
                members.Required("open_loop", run => run.OpenLoop, Flag),
                members.Required("tolerance_db", run => run.ToleranceDb, Number),
                members.Required("paper_method", run => run.PaperMethod, Flag)
            )
            {
                // Before schemes were stored, every run was rotatable.
                Scheme = members.Added<Scheme>("scheme", run => run.Scheme, SchemeShape) ?? Core.Scheme.Rotatable,
                Design = members.Added("design", run => run.Design, DesignShape),
                Effort = members.Added<double>("effort", run => run.Effort, Number) ?? 1,
            }
        );

    private static ObjectShape<RunJob> OptionsShape { get; } =
        new(members =>
            new(members.Required("run", job => job.Options, RunShape))
            {
                DesignWarning = members.Added("design_warning", job => job.DesignWarning, PlainText),
            }
        );

    public static JobKind Definition { get; } = JobKind.Of("run", OptionsShape, RunJobResult.Shape);

    /// <inheritdoc cref="GivenDesign.Warning"/>
    public string? DesignWarning { get; init; }

    public override JobKind Kind => Definition;

    public override int Revision => 3;

    public override string Goal => $"{Describe(Options.Scene)}{(Options.OpenLoop ? ", open loop" : "")}";

    public override Scene Scene => Options.Scene;

    public override string Scheme => SchemeShape.WordOf(Options.Scheme);

    public override string Method =>
        Options.Design is not null ? RunChoices.GivenMethod
        : Options.PaperMethod ? "paper"
        : "best";

    public RunJob With(GivenDesign? given) =>
        this with
        {
            Options = Options with { Design = given?.Design },
            DesignWarning = given?.Warning,
        };

    public override Job Settle(RigLayout layout, IEarlierRuns earlier)
    {
        Check(layout);
        return this;
    }

    public void Check(RigLayout layout)
    {
        if (Options is { Design.Weights: not null, PaperMethod: true })
            throw new InputException("The design gives its own weights, so no method is used. Leave the method out.");
        BeamRun.CheckInput(layout, Options);
    }

    public override JobResult Run(Experiment experiment, Calibration? calibration, IEarlierRuns earlier)
    {
        RunResult run = BeamRun.Run(experiment, calibration!, Options);
        return new RunJobResult(
            DesignWarning is null ? run : run with { Notices = [Notice.General(DesignWarning), .. run.Notices] }
        );
    }
}

internal sealed record RunJobResult(RunResult Run) : JobResult
{
    private static ObjectShape<DirectionResult> DirectionShape { get; } =
        new(members =>
            new(
                members.Required("angle_deg", row => row.AngleDeg, Number),
                members.Required("role", row => row.Role, RoleShape),
                members.Required("model_db", row => row.ModelDb, Number),
                members.Required("predicted_db", row => row.PredictedDb, Number),
                members.Required("measured_db", row => row.MeasuredDb, Number),
                members.Required("uncertainty_db", row => row.UncertaintyDb, Number),
                members.Required("verdict", row => row.Verdict, VerdictShape)
            )
            {
                Budget = members.Added("uncertainty_budget", row => row.Budget, RangeShapes.BudgetShape),
            }
        );

    private static ObjectShape<CandidateResult> CandidateShape { get; } =
        new(members =>
            new(
                members.Required("name", candidate => candidate.Name, PlainText),
                members.Required("rotations_deg", candidate => candidate.RotationsDeg, Number.List()),
                members.Required("min_gain_db", candidate => candidate.MinGainDb, Number),
                members.Required("measured", candidate => candidate.Measured, Flag),
                members.Required("chosen", candidate => candidate.Chosen, Flag)
            )
        );

    private static ObjectShape<DirectionResponses> TowardShape { get; } =
        new(members =>
            new(
                members.Required("angle_deg", toward => toward.AngleDeg, Number),
                members.Required("responses", toward => toward.Responses, ComplexShape.List()),
                members.Required("relative_uncertainty", toward => toward.RelativeUncertainty, Number)
            )
        );

    public static ObjectShape<MeasuredResponses> ResponsesShape { get; } =
        new(members =>
            new(
                members.Required("weight_costs", responses => responses.WeightCosts, Number.List()),
                members.Required("directions", responses => responses.Directions, TowardShape.List())
            )
        );

    private static ObjectShape<RunResult> RunShape { get; } =
        new(members =>
            new()
            {
                Verdict = members.Required("verdict", run => run.Verdict, VerdictShape),
                Reasons = members.Required("reasons", run => run.Reasons, PlainText.List()),
                Notices = members.Notices(run => run.Notices),
                Findings = members.Required("findings", run => run.Findings, FindingShape.List()),
                Readings = members.Required("readings", run => run.Readings, Integer),
                Scene = members.Required("scene", run => run.Scene, SceneShape),
                ToleranceDb = members.Required("tolerance_db", run => run.ToleranceDb, Number),
                OpenLoop = members.Required("open_loop", run => run.OpenLoop, Flag),
                Directions = members.Required("directions", run => run.Directions, DirectionShape.List()),
                Beam = members.Required("beam", run => run.Beam, BeamShape),
                RotationGainDb = members.Required("rotation_gain_db", run => run.RotationGainDb, NumberOrNull),
                RotationGainUncertaintyDb = members.Added(
                    "rotation_gain_uncertainty_db",
                    run => run.RotationGainUncertaintyDb,
                    Number
                ),
                FurtherGainDb = members.Added("further_gain_db", run => run.FurtherGainDb, Number),
                PointingUncertaintyDb = members.Added(
                    "pointing_uncertainty_db",
                    run => run.PointingUncertaintyDb,
                    Number
                ),
                Candidates = members.Required("candidates", run => run.Candidates, CandidateShape.List()),
                Pattern = members.Required("pattern", run => run.Pattern, PatternPointShape.List()),
                IsotropicDbm = members.Required("isotropic_dbm", run => run.IsotropicDbm, Number),
                Tries = members.Added("tries", run => run.Tries, Integer),
                Outliers = members.Added("outliers", run => run.Outliers, Integer.List()),
                Responses = members.Added("responses", run => run.Responses, ResponsesShape),
            }
        );

    public static ObjectShape<RunJobResult> Shape { get; } =
        new((writer, found) => RunShape.WriteMembers(writer, found.Run), json => new(RunShape.Read(json)));

    public override Verdict? Verdict => Run.Verdict;

    public override IReadOnlyList<string> Reasons => Run.Reasons;

    public override IReadOnlyList<Finding> Findings => Run.Findings;

    public override IReadOnlyList<Notice> Notices => Run.Notices;

    public override IReadOnlyList<int>? Outliers => Run.Outliers;

    public override Beam Beam => Run.Beam;

    public override IReadOnlyList<DirectionResult> Directions => Run.Directions;

    public override IReadOnlyList<PatternPoint> Pattern => Run.Pattern;

    public override void Print(ITerminal terminal)
    {
        terminal.Table(
            ["Direction>", "Role", "Model dB>", "Predicted dB>", "Measured dB (95%)>", "Verdict"],
            Run.Directions.Select(row =>
                new[]
                {
                    Short(row.AngleDeg),
                    row.Role.Word(),
                    Fixed(row.ModelDb),
                    Fixed(row.PredictedDb),
                    new Estimate(row.MeasuredDb, row.UncertaintyDb).TerminalForm(2),
                    row.Verdict.Word(),
                }
            )
        );
        terminal.Line($"Rotations (deg): {Angles(Run.Beam.RotationsDeg)}");
        if (BeamReport.RotationGain(Run) is { } gain)
            terminal.Line(gain.Replace('\u2212', '-'));
    }

    public override void Report(HtmlPage page, StoredJob job) => BeamReport.Run(page, Run, job.Origin);

    public override void WriteTable(Stream output, StoredJob job) =>
        ResultTable.Write(
            output,
            job,
            Directions,
            new("angle_deg", row => row.AngleDeg),
            new("role", row => RoleShape.WordOf(row.Role)),
            new("model_db", row => row.ModelDb),
            new("predicted_db", row => row.PredictedDb),
            new("measured_db", row => row.MeasuredDb),
            new("uncertainty_db", row => row.UncertaintyDb),
            new("verdict", row => VerdictShape.WordOf(row.Verdict))
        );
}
