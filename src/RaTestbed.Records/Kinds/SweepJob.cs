using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;
using static RaTestbed.Records.ResultShapes;
using static RaTestbed.Records.TerminalText;

namespace RaTestbed.Records;

/// <summary>
/// Measures a beam's pattern: that of the run named; or else its own beam or scene; or else the latest run's; or else
/// broadside.
/// </summary>
internal sealed record SweepJob(SweepOptions Options) : Job
{
    private static ObjectShape<SweepOptions> SweepShape { get; } =
        new(members =>
            new(
                members.Required("beam", sweep => sweep.Beam, BeamShape.OrNull()),
                members.Required("scene", sweep => sweep.Scene, SceneShape.OrNull()),
                members.Required("from_deg", sweep => sweep.FromDeg, NumberOrNull),
                members.Required("to_deg", sweep => sweep.ToDeg, NumberOrNull),
                members.Required("step_deg", sweep => sweep.StepDeg, Number)
            )
            {
                Predicted = members.Required("predicted", sweep => sweep.Predicted, PatternPointShape.List().OrNull()),

                // Before schemes were stored, every design was rotatable.
                Scheme = members.Added<Scheme>("scheme", sweep => sweep.Scheme, SchemeShape) ?? Core.Scheme.Rotatable,
            }
        );

    private static ObjectShape<SweepJob> OptionsShape { get; } =
        new(members =>
            new(members.Required("sweep", job => job.Options, SweepShape))
            {
                BeamOf = members.Required("beam_of", job => job.BeamOf, PlainText.OrNull()),
            }
        );

    public static JobKind Definition { get; } = JobKind.Of("sweep", OptionsShape, SweepJobResult.Shape);

    /// <summary>
    /// The scheme that the beam must have. Null takes a run of either, and designs for a scene as ra.
    /// </summary>
    public Scheme? AskedScheme { get; init; }

    public override JobKind Kind => Definition;

    public override int Revision => 2;

    public override string Goal =>
        BeamOf is not null ? $"the beam of {BeamOf}"
        : Options.Scene is { } scene ? $"the calibrated model's beam for {Describe(scene)}"
        : "a broadside beam";

    public override Scene? Scene => Options.Scene;

    public override string? Scheme =>
        Options is { Scene: null, Scheme: Core.Scheme.Rotatable } ? null : SchemeShape.WordOf(Options.Scheme);

    public override string? Method => Options.Scene is null ? null : "best";

    public override Job Settle(RigLayout layout, IEarlierRuns earlier)
    {
        if (BeamOf is not null && Options.Scene is not null)
            throw new InputException("Give a scene or a run to sweep, not both.");
        SweepOptions options = Options with { Scheme = AskedScheme ?? Options.Scheme };
        Sweeper.CheckInput(layout, options);
        bool namesNoBeam = BeamOf is null && Options is { Beam: null, Scene: null };
        if ((namesNoBeam ? earlier.LatestRunId(AskedScheme) : BeamOf) is not { } id)
        {
            return namesNoBeam && AskedScheme == Core.Scheme.Rotatable
                ? throw new InputException("This rig has no finished run of the scheme ra. Give a scene to sweep.")
                : this with
                {
                    Options = options,
                };
        }

        EarlierRun run = earlier.Run(id);
        return AskedScheme is { } asked && asked != run.Scheme
            ? throw new InputException(
                $"{run.Id} has the scheme {SchemeShape.WordOf(run.Scheme)}, not {SchemeShape.WordOf(asked)}. "
                    + "Leave the scheme out, or give a scene in place of the run."
            )
            : this with
            {
                BeamOf = run.Id,
                Options = options with { Scheme = run.Scheme },
            };
    }

    // A sweep keeps only its run's id, since a finished run never changes.
    public override JobResult Run(Experiment experiment, Calibration? calibration, IEarlierRuns earlier)
    {
        SweepOptions options =
            BeamOf is not null && earlier.Run(BeamOf).Result is var run
                ? Options with
                {
                    Beam = run.Beam,
                    Scene = run.Scene,
                    Predicted = run.Pattern,
                }
                : Options;
        return new SweepJobResult(Sweeper.Sweep(experiment, calibration!, options));
    }
}

internal sealed record SweepJobResult(SweepResult Sweep) : JobResult
{
    private static ObjectShape<SweepResult> SweepShape { get; } =
        new(members =>
            new(
                members.Required("beam", sweep => sweep.Beam, BeamShape),
                members.Required("scene", sweep => sweep.Scene, SceneShape.OrNull()),
                members.Required("pattern", sweep => sweep.Pattern, PatternPointShape.List()),
                members.Required("rms_error_db", sweep => sweep.RmsErrorDb, Number),
                members.Required("floor_db", sweep => sweep.FloorDb, NumberOrNull),
                members.Required("readings", sweep => sweep.Readings, Integer),
                members.Notices(sweep => sweep.Notices)
            )
            {
                Outliers = members.Added("outliers", sweep => sweep.Outliers, Integer.List()),
            }
        );

    public static ObjectShape<SweepJobResult> Shape { get; } =
        new((writer, found) => SweepShape.WriteMembers(writer, found.Sweep), json => new(SweepShape.Read(json)));

    public override IReadOnlyList<Notice> Notices => Sweep.Notices;

    public override IReadOnlyList<int>? Outliers => Sweep.Outliers;

    public override Beam Beam => Sweep.Beam;

    public override IReadOnlyList<PatternPoint> Pattern => Sweep.Pattern;

    public override void Print(ITerminal terminal)
    {
        const int MostRows = 31;
        int every = (Sweep.Pattern.Count + MostRows - 1) / MostRows;
        terminal.Table(
            ["Direction>", "Predicted dB>", "Measured dB (95%)>"],
            Sweep
                .Pattern.Where((_, i) => i % every == 0)
                .Select(point => new[] { Short(point.AngleDeg), Fixed(point.PredictedDb), Measured(point) })
        );
        if (every > 1)
        {
            terminal.Line(
                $"This is 1 in {every} of the {Sweep.Pattern.Count} directions. "
                    + "`runs export --format results` has them all."
            );
        }
        terminal.Line(
            "Within 10 dB of the highest predicted point, "
                + $"measured and predicted gain differ by {Fixed(Sweep.RmsErrorDb)} dB rms."
        );

        static string Measured(PatternPoint point) =>
            point.MeasuredDb is { } measuredDb
                ? new Estimate(measuredDb, point.UncertaintyDb ?? 0).TerminalForm(2)
                : Fixed(null);
    }

    public override void Report(HtmlPage page, StoredJob job) => BeamReport.Sweep(page, Sweep, job.Origin);

    public override void WriteTable(Stream output, StoredJob job) =>
        ResultTable.Write(
            output,
            job,
            Pattern,
            new("angle_deg", point => point.AngleDeg),
            new("model_db", point => point.ModelDb),
            new("predicted_db", point => point.PredictedDb),
            new("measured_db", point => point.MeasuredDb),
            new("uncertainty_db", point => point.UncertaintyDb),
            new("measured_phase_deg", point => point.MeasuredPhaseDeg)
        );
}
