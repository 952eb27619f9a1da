using RaTestbed.Core;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Records;

// Without a catch-all arm, the compiler asks for the word of each new value.
#pragma warning disable CS8524

/// <summary>The shapes of what calibration finds of the receiver and the range.</summary>
internal static class RangeShapes
{
    private static ObjectShape<LawPoint> LawPointShape { get; } =
        new(members =>
            new(
                members.Required("shown_dbm", point => point.ShownDbm, Number),
                members.Required("error_db", point => point.ErrorDb, Number),
                members.Required("uncertainty_db", point => point.UncertaintyDb, Number)
            )
        );

    public static ObjectShape<DetectorLaw> LawShape { get; } =
        new(members =>
            new(
                members.Required("anchor_dbm", law => law.AnchorDbm, Number),
                members.Required("lowest_dbm", law => law.LowestDbm, Number),
                members.Required("highest_dbm", law => law.HighestDbm, Number),
                members.Required("points", law => law.Points, LawPointShape.List()) is { Count: > 1 } points
                    ? points
                    : throw new FormatException("a law needs two points")
            )
        );

    public static ObjectShape<PhaseCalibration> PhaseShape { get; } =
        new(members =>
            new(
                members.Required("conjugated", phase => phase.Conjugated, Flag),
                members.Required("noise_deg", phase => phase.NoiseDeg, Number)
            )
        );

    public static ObjectShape<RangeConditions> ConditionsShape { get; } =
        new(members =>
            new(
                members.Required("state_error", found => found.StateError, Number),
                members.Required("repeatability", found => found.Repeatability, Number),
                members.Required("channel_drift", found => found.ChannelDrift, Number),
                members.Required("reference_error", found => found.ReferenceError, Number),
                members.Required("leak_dbm", found => found.LeakDbm, NumberOrNull),
                members.Required("drift_db_per_reading", found => found.DriftDbPerReading, Number),
                members.Required("outlier_share", found => found.OutlierShare, Number)
            )
        );

    private static WordShape<LimitCause> CauseShape { get; } =
        new(value =>
            value switch
            {
                LimitCause.Floor => "floor",
                LimitCause.Leakage => "leakage",
                LimitCause.StateErrors => "state_errors",
                LimitCause.CodeSteps => "code_steps",
                LimitCause.Repeatability => "repeatability",
                LimitCause.Drift => "drift",
            }
        );

    private static ObjectShape<RangeLimit> LimitShape { get; } =
        new(members =>
            new(
                members.Required("cause", limit => limit.Cause, CauseShape),
                members.Required("null_db", limit => limit.NullDb, Number),
                members.Required("evidence", limit => limit.Evidence, PlainText)
            )
        );

    public static ObjectShape<RangeReport> RangeShape { get; } =
        new(members =>
            new(
                members.Required("deepest_null_db", range => range.DeepestNullDb, Number),
                members.Required("gain_uncertainty_db", range => range.GainUncertaintyDb, Number),
                members.Required("limits", range => range.Limits, LimitShape.List()),
                members.Required("advice", range => range.Advice, PlainText)
            )
        );

    public static ObjectShape<UncertaintyBudget> BudgetShape { get; } =
        new(members =>
            new(
                members.Required("noise_db", budget => budget.NoiseDb, Number),
                members.Required("floor_db", budget => budget.FloorDb, Number),
                members.Required("repeatability_db", budget => budget.RepeatabilityDb, NumberOrNull),
                members.Required("linearity_db", budget => budget.LinearityDb, NumberOrNull),
                members.Required("drift_db", budget => budget.DriftDb, Number),
                members.Required("reference_db", budget => budget.ReferenceDb, NumberOrNull)
            )
        );
}
