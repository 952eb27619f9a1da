using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Records;

// Without a catch-all arm, the compiler asks for the word of each new value.
#pragma warning disable CS8524

/// <summary>The shapes of what several kinds of job hold.</summary>
internal static class ResultShapes
{
    public static WordShape<Verdict> VerdictShape { get; } =
        new(value =>
            value switch
            {
                Verdict.Pass => "pass",
                Verdict.Fail => "fail",
                Verdict.Inconclusive => "inconclusive",
            }
        );

    public static WordShape<Role> RoleShape { get; } =
        new(value =>
            value switch
            {
                Role.Signal => "signal",
                Role.Interferer => "interferer",
            }
        );

    public static WordShape<FindingKind> FindingKindShape { get; } =
        new(value =>
            value switch
            {
                FindingKind.DeadChannel => "dead_channel",
                FindingKind.StuckShifterBit => "stuck_shifter_bit",
                FindingKind.StuckAttenuatorBit => "stuck_attenuator_bit",
                FindingKind.JammedRotator => "jammed_rotator",
                FindingKind.ReversedRotator => "reversed_rotator",
                FindingKind.SwappedCables => "swapped_cables",
                FindingKind.SwappedRotators => "swapped_rotators",
                FindingKind.ReversedPhase => "reversed_phase",
                FindingKind.ReversedOrder => "reversed_order",
                FindingKind.ChangedChannel => "changed_channel",
                FindingKind.ChangedLevel => "changed_level",
                FindingKind.ChangedArray => "changed_array",
                FindingKind.DriftedChannels => "drifted_channels",
                FindingKind.InvertedAttenuator => "inverted_attenuator",
                FindingKind.MirroredArray => "mirrored_array",
            }
        );

    public static ObjectShape<Finding> FindingShape { get; } =
        new(members =>
            new(
                members.Required("kind", finding => finding.Kind, FindingKindShape),
                members.Required("elements", finding => finding.Elements, Integer.List()),
                members.Required("message", finding => finding.Message, PlainText)
            )
        );

    public static ObjectShape<Sector> SectorShape { get; } =
        new(members =>
            new(
                members.Required("from_deg", sector => sector.FromDeg, Number),
                members.Required("to_deg", sector => sector.ToDeg, Number)
            )
        );

    public static ObjectShape<Scene> SceneShape { get; } =
        new(members =>
            new(
                members.Required("signals_deg", scene => scene.SignalsDeg, Number.List()),
                members.Required("interferers", scene => scene.Interferers, SectorShape.List()),
                members.Required("cap_db", scene => scene.CapDb, Number)
            )
        );

    public static ObjectShape<Beam> BeamShape { get; } =
        new(members =>
            new(
                members.Required("rotations_deg", beam => beam.RotationsDeg, Number.List()),
                members.Required("commanded_deg", beam => beam.CommandedDeg, Number.List()),
                members.Required("phase_codes", beam => beam.PhaseCodes, Integer.List()),
                members.Required("attenuator_codes", beam => beam.AttenuatorCodes, Integer.List())
            )
        );

    public static ObjectShape<PatternPoint> PatternPointShape { get; } =
        new(members =>
            new(
                members.Required("angle_deg", point => point.AngleDeg, Number),
                members.Required("model_db", point => point.ModelDb, NumberOrNull),
                members.Required("predicted_db", point => point.PredictedDb, Number),
                members.Required("measured_db", point => point.MeasuredDb, NumberOrNull)
            )
            {
                UncertaintyDb = members.Added("uncertainty_db", point => point.UncertaintyDb, Number),
                MeasuredPhaseDeg = members.Added("measured_phase_deg", point => point.MeasuredPhaseDeg, Number),
            }
        );

    public static ObjectShape<Residual> ResidualShape { get; } =
        new(members =>
            new(
                members.Required("predicted_dbm", residual => residual.PredictedDbm, Number),
                members.Required("measured_dbm", residual => residual.MeasuredDbm, Number)
            )
        );

    public static ObjectShape<Estimate> EstimateShape { get; } =
        new(members =>
            new(
                members.Required("value", estimate => estimate.Value, Number),
                members.Required("uncertainty", estimate => estimate.Uncertainty, Number)
            )
        );

    public static WordShape<Scheme> SchemeShape { get; } =
        new(value =>
            value switch
            {
                Scheme.Rotatable => "ra",
                Scheme.Fixed => "foa",
                Scheme.Isotropic => "ia",
            }
        );

    public static ObjectShape<Complex> ComplexShape { get; } =
        new(members =>
            new(
                members.Required("re", value => value.Real, Number),
                members.Required("im", value => value.Imaginary, Number)
            )
        );
}
