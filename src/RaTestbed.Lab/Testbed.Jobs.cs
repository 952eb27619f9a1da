using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

// The first release has the short forms of Calibrate and Run. The long ones take no optional argument, so that no call
// of a short one becomes ambiguous.
#pragma warning disable RS0027

// The jobs that the library offers.
public sealed partial class Testbed
{
    /// <summary>A short name for the jobs that follow, which lists, reports and exports show.</summary>
    public string? Label { get; set; }

    /// <summary>What to remember with the jobs that follow, such as how the room was set up.</summary>
    public string? Note { get; set; }

    /// <summary>Calibrates the whole rig. Later runs find the result, unless the fit is refused.</summary>
    public Outcome Calibrate(CancellationToken cancellation = default) => Calibrate(new(), cancellation);

    /// <summary>Calibrates some parts of the rig, or with a known antenna.</summary>
    public Outcome Calibrate(CalibrationSettings settings, CancellationToken cancellation) =>
        OutcomeOf(new CalibrationJob(new CalibrateOptions(settings.Parts, settings.KnownAntennaDbi)), cancellation);

    /// <summary>Tells, from a few readings, whether the calibration still holds.</summary>
    public Outcome CheckCalibration(CancellationToken cancellation = default) =>
        OutcomeOf(new CheckJob(), cancellation);

    /// <summary>
    /// Designs, sets and checks a beam, and leaves it set. A simulated rig is calibrated on first use.
    /// </summary>
    public Outcome Run(Scene scene, CancellationToken cancellation = default) => Run(scene, new(), cancellation);

    /// <summary>The same, with a choice of scheme, method and tolerance, or a design of your own.</summary>
    public Outcome Run(Scene scene, RunSettings settings, CancellationToken cancellation)
    {
        RunOptions run = new(scene, settings.OpenLoop, PaperMethod: settings.PaperMethod)
        {
            Scheme = settings.Scheme,
            Effort = settings.Effort,
            Design = settings switch
            {
                { RotationsDeg: { } rotationsDeg } => new(rotationsDeg, settings.Weights),
                { Weights: not null } => throw new InputException("Weights need the rotations that they are for."),
                _ => null,
            },
        };
        return OutcomeOf(new RunJob(run with { ToleranceDb = settings.ToleranceDb ?? run.ToleranceDb }), cancellation);
    }

    /// <summary>
    /// Runs every scene in every scheme and method, unattended, and calibrates where it must. It leaves the rig safe.
    /// </summary>
    public Outcome RunCampaign(
        IEnumerable<Scene> scenes,
        CampaignSettings settings,
        CancellationToken cancellation = default
    )
    {
        CampaignPlan plan = new(
            [.. scenes.Select(scene => new CampaignScene(scene))],
            settings.Schemes,
            [
                .. settings.Methods.Select(method =>
                    method == SolveMethod.Paper ? RunChoices.PaperMethod : RunChoices.BestMethod
                ),
            ],
            settings.Repeats
        )
        {
            OpenLoop = settings.OpenLoop,
            ToleranceDb = settings.ToleranceDb,
            Effort = settings.Effort,
        };
        return OutcomeOf(new CampaignJob(plan), cancellation);
    }

    /// <summary>Measures a beam's pattern, and leaves the beam set.</summary>
    public Outcome Sweep(SweepSettings? settings = null, CancellationToken cancellation = default)
    {
        settings ??= new();
        SweepOptions sweep = new(Scene: settings.Scene, FromDeg: settings.FromDeg, ToDeg: settings.ToDeg);
        return OutcomeOf(
            new SweepJob(sweep with { StepDeg = settings.StepDeg ?? sweep.StepDeg })
            {
                BeamOf = settings.Run,
                AskedScheme = settings.Scheme,
            },
            cancellation
        );
    }

    /// <summary>Measures each element's own pattern in the array, and leaves the rig safe.</summary>
    public Outcome MeasurePatterns(PatternSettings? settings = null, CancellationToken cancellation = default) =>
        OutcomeOf(
            PatternsJob.Of(settings?.RotationsDeg, settings?.FromDeg, settings?.ToDeg, settings?.StepDeg),
            cancellation
        );

    /// <summary>
    /// Writes what <see cref="MeasurePatterns"/> found into a folder, a table for each element, and returns the lines
    /// that name them in the rig file's [array]. It replaces no file.
    /// </summary>
    public string ExportPatterns(string id, string folder) => PatternFiles.Save(Store.Get(id), folder, replace: false);

    /// <summary>Runs a routine of your own as a job.</summary>
    public Outcome Perform(Routine routine, CancellationToken cancellation = default) =>
        OutcomeOf(routine.ToJob(), cancellation);

    /// <summary>Continues an interrupted or failed job, without taking its readings again.</summary>
    /// <param name="id">Such as "run-7", "7" or "last".</param>
    /// <param name="routine">Only for a job that <see cref="Perform"/> began: the same routine again.</param>
    /// <param name="cancellation">Interrupts it again.</param>
    public Outcome Resume(string id, Routine? routine = null, CancellationToken cancellation = default) =>
        new(routine is null ? Continue(id, cancellation) : jobs.Resume(id, routine.ToJob(), cancellation));

    /// <summary>What a finished job in the data folder found. It does not touch the rig.</summary>
    public Outcome Recall(string id) => new(Store.Get(id));

    /// <summary>
    /// Writes a stored job's HTML report and plots into the data folder, and returns the report's path.
    /// </summary>
    public string WriteReport(string id) => reports.Write(Store.Get(id));

    /// <summary>Sets stored jobs side by side, as `ratestbed compare` does. It does not touch the rig.</summary>
    /// <param name="ids">Runs, sweeps, campaigns, and ranges such as "7..30".</param>
    public Comparison Compare(params IEnumerable<string> ids) => new(reports.Compare(ids), reports);

    private Outcome OutcomeOf(Job job, CancellationToken cancellation) =>
        new(Execute(job.Labelled(Label, Note), Seed, cancellation));
}
