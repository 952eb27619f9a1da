using System.ComponentModel;
using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Web;

[Description("What a beam must do. Directions run from 0 to 180 degrees from the array axis.")]
internal record SceneRequest
{
    public const string AboutSignals = "The directions whose lowest gain is to be as high as possible.";
    public const string AboutInterferers =
        "Directions such as 20, and sectors such as \"150..165\", whose gain must stay at or under the cap.";
    public const string AboutCap = "The highest gain allowed toward an interferer. The default is -10.";

    [Description(AboutSignals)]
    public IReadOnlyList<double> Signals { get; init; } = [];

    [Description(AboutInterferers)]
    public IReadOnlyList<JsonElement> Interferers { get; init; } = [];

    [Description(AboutCap)]
    public double? CapDb { get; init; }

    public Scene ToScene()
    {
        Scene scene = new(Signals, [.. Interferers.Select(SectorOf)]);
        scene = scene with { CapDb = CapDb ?? scene.CapDb };
        SceneRules.Check(scene);
        return scene;
    }

    private static Sector SectorOf(JsonElement item) =>
        item.ValueKind is JsonValueKind.Number or JsonValueKind.String
        && NumberText.ParseSectors(item.ToString(), "interferers") is [Sector only]
            ? only
            : throw new InputException(
                "Each entry of interferers is one direction, such as 20, or one sector, such as \"150..165\"."
            );
}

/// <summary>What every request for a job has.</summary>
internal abstract record JobRequest
{
    [Description("A short name for the job, shown in lists, reports and exports.")]
    public string? Label { get; init; }

    [Description("What to remember with the job.")]
    public string? Note { get; init; }

    [Description("Seeds the job's random choices. The default is 1.")]
    public long? Seed { get; init; }

    [Description("Only estimate the job on a simulated twin, and answer as `--dry-run --json` does. Nothing moves.")]
    public bool DryRun { get; init; }

    public abstract Job ToJob();
}

/// <summary>A job whose scene's keys stand beside its own.</summary>
internal abstract record SceneJobRequest : JobRequest
{
    [Description(SceneRequest.AboutSignals)]
    public IReadOnlyList<double> Signals { get; init; } = [];

    [Description(SceneRequest.AboutInterferers)]
    public IReadOnlyList<JsonElement> Interferers { get; init; } = [];

    [Description(SceneRequest.AboutCap)]
    public double? CapDb { get; init; }

    protected Scene ToScene() =>
        new SceneRequest
        {
            Signals = Signals,
            Interferers = Interferers,
            CapDb = CapDb,
        }.ToScene();
}

[Description("Design a beam, set it, and check it by measurement.")]
internal sealed record RunRequest : SceneJobRequest
{
    [Description("The optimizer: best, the default, or paper.")]
    public string? Method { get; init; }

    [Description("ra, the default, or foa, which holds every element at broadside.")]
    public string? Scheme { get; init; }

    [Description(
        "A design of your own: rotations_deg and, if wanted, weights, as `ratestbed solve --json` gives them."
    )]
    public JsonElement? Design { get; init; }

    [Description("Set the calibrated model's design, and only check it.")]
    public bool OpenLoop { get; init; }

    [Description("How far a signal may measure from its prediction. The default is 0.5.")]
    public double? ToleranceDb { get; init; }

    [Description("Try up to this many times as many poses, from 0.1 to 10. The default is 1.")]
    public double Effort { get; init; } = 1;

    public override Job ToJob()
    {
        RunOptions run = new(ToScene(), OpenLoop, PaperMethod: RunChoices.IsPaper(Method ?? RunChoices.BestMethod))
        {
            Scheme = RunChoices.SchemeOf(Scheme ?? "ra"),
            Effort = Effort,
        };
        return new RunJob(run with { ToleranceDb = ToleranceDb ?? run.ToleranceDb }).With(
            DesignFile.FromOptional(Design)
        );
    }
}

[Description(
    "Measure a pattern: that of the run named; or of the design for the scene given; or of the latest run; "
        + "or broadside."
)]
internal sealed record SweepRequest : SceneJobRequest
{
    [Description("The id of the run whose beam to sweep.")]
    public string? Run { get; init; }

    [Description("ra or foa: the scheme that the beam must have.")]
    public string? Scheme { get; init; }

    [Description("The first direction. The default is the probe's lowest.")]
    public double? FromDeg { get; init; }

    [Description("The last direction. The default is the probe's highest.")]
    public double? ToDeg { get; init; }

    [Description("The default is 2.")]
    public double? StepDeg { get; init; }

    public override Job ToJob()
    {
        bool hasScene = Signals.Count > 0 || Interferers.Count > 0 || CapDb is not null;
        if (hasScene && Run is not null)
            throw new InputException("Give a scene or a run to sweep, not both.");
        SweepOptions sweep = new(Scene: hasScene ? ToScene() : null, FromDeg: FromDeg, ToDeg: ToDeg);
        return new SweepJob(sweep with { StepDeg = StepDeg ?? sweep.StepDeg })
        {
            BeamOf = Run,
            AskedScheme = Scheme is null ? null : RunChoices.SchemeOf(Scheme),
        };
    }
}

[Description("Calibrate the rig.")]
internal sealed record CalibrateRequest : JobRequest
{
    [Description("Only tell, from a few readings, whether the calibration still holds.")]
    public bool Check { get; init; }

    [Description("Measure only these of receiver, channels, rotators, patterns and antenna, and keep the rest.")]
    public IReadOnlyList<string>? Only { get; init; }

    [Description("Take the absolute reference from an antenna of this gain, which the operator is asked to connect.")]
    public double? KnownAntennaDbi { get; init; }

    public override Job ToJob() =>
        !Check ? CalibrationJob.OfParts(Only, KnownAntennaDbi, "only", "known_antenna_dbi")
        : Only is null && KnownAntennaDbi is null ? new CheckJob()
        : throw new InputException("check measures nothing anew, so it goes with neither only nor known_antenna_dbi.");
}

[Description("Where the beam is to point now.")]
internal sealed record SteerRequest : SceneRequest
{
    [Description(
        "When this was seen, in seconds since 1970. One that is over a second old, or out of order, is dropped."
    )]
    public double? Time { get; init; }
}

[Description("Whether the rig follows the directions that are sent to /steer.")]
internal sealed record SteeringRequest(
    [property: Description("True takes the rig, and answers once it is ready. False lets it go.")] bool On,
    [property: Description("With false: finish turning and leave the last beam set. Otherwise the rig is made safe.")]
        bool Hold = false
);

[Description("Whether to read power several times a second.")]
internal sealed record WatchRequest(
    [property: Description("True also switches the source on. False leaves the source as it is.")] bool On
);

[Description("Says that the operator has done what was asked.")]
internal sealed record AnswerRequest(
    [property: Description(
        "The number of the request in the state, so that a second click cannot answer the next one."
    )]
        int Number
);
