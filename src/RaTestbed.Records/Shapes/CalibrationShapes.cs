using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;
using static RaTestbed.Records.RangeShapes;
using static RaTestbed.Records.ResultShapes;

namespace RaTestbed.Records;

// Without a catch-all arm, the compiler asks for the word of each new value.
#pragma warning disable CS8524

/// <summary>The shape of a calibration, and of its parts.</summary>
internal static class CalibrationShapes
{
    private static WordShape<IsotropicSource> IsotropicSourceShape { get; } =
        new(value =>
            value switch
            {
                IsotropicSource.RigFile => "rig_file",
                IsotropicSource.KnownAntenna => "known_antenna",
                IsotropicSource.Assumed => "assumed",
            }
        );

    private static ObjectShape<ReceiverCalibration> ReceiverShape { get; } =
        new(members =>
            new(
                members.Required("noise_db", receiver => receiver.NoiseDb, EstimateShape),
                members.Required("floor_dbm", receiver => receiver.FloorDbm, EstimateShape),
                members.Required("drift_db", receiver => receiver.DriftDb, EstimateShape),
                members.Required("isotropic_dbm", receiver => receiver.IsotropicDbm, EstimateShape),
                members.Required("isotropic_source", receiver => receiver.IsotropicSource, IsotropicSourceShape)
            )
            {
                Law = members.Added("law", receiver => receiver.Law, LawShape),
                Phase = members.Added("phase", receiver => receiver.Phase, PhaseShape),
            }
        );

    private static ObjectShape<Departure> DepartureShape { get; } =
        new(members =>
            new(
                members.Required("gain_db", departure => departure.GainDb, EstimateShape),
                members.Required("phase_deg", departure => departure.PhaseDeg, EstimateShape)
            )
        );

    private static ObjectShape<RotatorCalibration> RotatorShape { get; } =
        new(members =>
            new(
                members.Required("zero_deg", rotator => rotator.ZeroDeg, EstimateShape),
                members.Required("scale", rotator => rotator.Scale, EstimateShape),
                members.Required("backlash_deg", rotator => rotator.BacklashDeg, EstimateShape),
                members.Required("jammed", rotator => rotator.Jammed, Flag)
            )
        );

    private static ObjectShape<PatternSample> PatternSampleShape { get; } =
        new(members =>
            new(
                members.Required("angle_deg", sample => sample.AngleDeg, Number),
                members.Required("departure", sample => sample.Departure, DepartureShape)
            )
        );

    private static ObjectShape<ElementCalibration> ElementShape { get; } =
        new(members =>
            new()
            {
                Dead = members.Required("dead", element => element.Dead, Flag),
                GainDb = members.Required("gain_db", element => element.GainDb, EstimateShape),
                PhaseDeg = members.Required("phase_deg", element => element.PhaseDeg, EstimateShape),
                ShifterErrors = members.Required(
                    "shifter_errors",
                    element => element.ShifterErrors,
                    DepartureShape.List()
                ),
                AttenuatorErrors = members.Required(
                    "attenuator_errors",
                    element => element.AttenuatorErrors,
                    DepartureShape.List()
                ),
                Rotator = members.Required("rotator", element => element.Rotator, RotatorShape.OrNull()),
                Pattern = members.Required("pattern", element => element.Pattern, PatternSampleShape.List()),
            }
        );

    private static ObjectShape<ReferencePose> ReferenceShape { get; } =
        new(members =>
            new(
                members.Required("probe_deg", pose => pose.ProbeDeg, Number),
                members.Required("commanded_deg", pose => pose.CommandedDeg, Number.List()),
                members.Required("levels_dbm", pose => pose.LevelsDbm, Number.List()),
                members.Required("phases_deg", pose => pose.PhasesDeg, Number.List())
            )
        );

    public static ObjectShape<Calibration> CalibrationShape { get; } =
        new(members =>
            new()
            {
                Date = members.Required("date", calibration => calibration.Date, Time),
                Rig = members.Required("rig", calibration => calibration.Rig, PlainText),
                FrequencyHz = members.Required("frequency_hz", calibration => calibration.FrequencyHz, Number),
                Traits = members.Required("traits", calibration => calibration.Traits, PlainText.ByName()),
                Receiver = members.Required("receiver", calibration => calibration.Receiver, ReceiverShape),
                Elements = members.Required("elements", calibration => calibration.Elements, ElementShape.List()),
                Misfit = members.Required("misfit", calibration => calibration.Misfit, Number),
                TableError = members.Required("table_error", calibration => calibration.TableError, Number),
                Conditions = members.Added("conditions", calibration => calibration.Conditions, ConditionsShape),
                References = members.Required(
                    "references",
                    calibration => calibration.References,
                    ReferenceShape.List()
                ),
                Findings = members.Required("findings", calibration => calibration.Findings, FindingShape.List()),
            }
        );
}
