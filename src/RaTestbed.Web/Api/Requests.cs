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
    [Description("The directions whose lowest gain is to be as high as possible.")]
    public IReadOnlyList<double> Signals { get; init; } = [];

    [Description("Directions such as 20, and sectors such as \"150..165\", whose gain must stay at or under the cap.")]
    public IReadOnlyList<JsonElement> Interferers { get; init; } = [];

    [Description("The highest gain allowed toward an interferer. The default is -10.")]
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

[Description("Design a beam, set it, and check it by measurement.")]
internal sealed record RunRequest : SceneRequest
{
    [Description("Set the calibrated model's design, and only check it.")]
    public bool OpenLoop { get; init; }

    [Description("How far a signal may measure from its prediction. The default is 0.5.")]
    public double? ToleranceDb { get; init; }

    public Job ToJob()
    {
        RunOptions run = new(ToScene(), OpenLoop);
        return new RunJob(run with { ToleranceDb = ToleranceDb ?? run.ToleranceDb });
    }
}

[Description(
    "Measure a pattern: that of the run named; or of the design for the scene given; or of the latest run; "
        + "or broadside."
)]
internal sealed record SweepRequest : SceneRequest
{
    [Description("The id of the run whose beam to sweep.")]
    public string? Run { get; init; }

    [Description("The first direction. The default is the probe's lowest.")]
    public double? FromDeg { get; init; }

    [Description("The last direction. The default is the probe's highest.")]
    public double? ToDeg { get; init; }

    [Description("The default is 2.")]
    public double? StepDeg { get; init; }

    public Job ToJob()
    {
        bool hasScene = Signals.Count > 0 || Interferers.Count > 0 || CapDb is not null;
        if (hasScene && Run is not null)
            throw new InputException("Give a scene or a run to sweep, not both.");
        SweepOptions sweep = new(Scene: hasScene ? ToScene() : null, FromDeg: FromDeg, ToDeg: ToDeg);
        return new SweepJob(sweep with { StepDeg = StepDeg ?? sweep.StepDeg }) { BeamOf = Run };
    }
}

[Description("Calibrate the whole rig.")]
internal sealed record CalibrateRequest
{
    [Description("Only tell, from a few readings, whether the calibration still holds.")]
    public bool Check { get; init; }

    public Job ToJob() => Check ? new CheckJob() : new CalibrationJob(new CalibrateOptions());
}

[Description(
    "A change by hand. What is left out stays as it is. Angles are as commanded, with no correction from calibration."
)]
internal sealed record MoveRequest
{
    [Description("The element, from 1. Left out, every element.")]
    public int? Element { get; init; }

    [Description("Turns the boresight to 90 degrees plus this.")]
    public double? RotationDeg { get; init; }

    [Description("An index into the element's phases_deg.")]
    public int? PhaseCode { get; init; }

    [Description("An index into the element's attenuations_db.")]
    public int? AttenuatorCode { get; init; }

    [Description("The probe's direction.")]
    public double? ProbeDeg { get; init; }

    public Jog ToJog() =>
        new()
        {
            Elements = Listed(Element),
            RotationsDeg = Listed(RotationDeg),
            PhaseCodes = Listed(PhaseCode),
            AttenuatorCodes = Listed(AttenuatorCode),
            ProbeDeg = ProbeDeg,
        };

    private static T[]? Listed<T>(T? value)
        where T : struct => value is { } given ? [given] : null;
}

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
