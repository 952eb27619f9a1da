using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>The outcome of a run.</summary>
internal sealed record RunResult
{
    public required Verdict Verdict { get; init; }

    /// <summary>Why the verdict is what it is, a sentence each.</summary>
    public required IReadOnlyList<string> Reasons { get; init; }

    /// <summary>
    /// What else the reader must know, such as that gains are relative, or that rotations are unconfirmed.
    /// </summary>
    public required IReadOnlyList<Notice> Notices { get; init; }

    public required IReadOnlyList<Finding> Findings { get; init; }

    public required int Readings { get; init; }

    public required Scene Scene { get; init; }

    public required double ToleranceDb { get; init; }

    public required bool OpenLoop { get; init; }

    public required IReadOnlyList<DirectionResult> Directions { get; init; }

    public required Beam Beam { get; init; }

    /// <summary>
    /// The weakest signal's gain over that of the best unrotated beam. Zero where unrotated was best, and null where
    /// the user gave the rotations.
    /// </summary>
    public required double? RotationGainDb { get; init; }

    /// <summary>Its standard uncertainty, where it was measured.</summary>
    public double? RotationGainUncertaintyDb { get; init; }

    /// <summary>
    /// How much more the best rotations are expected to give than those chosen, by what the readings leave open. Null
    /// where the run did not search.
    /// </summary>
    public double? FurtherGainDb { get; init; }

    /// <summary>
    /// For a fixed array: how far its gain may lie from that with every element exactly at broadside, as a standard
    /// uncertainty. The gain measured is real all the same.
    /// </summary>
    public double? PointingUncertaintyDb { get; init; }

    /// <summary>The rotations that were compared.</summary>
    public required IReadOnlyList<CandidateResult> Candidates { get; init; }

    /// <summary>The ideal model's pattern and the predicted one, from 0 to 180 degrees.</summary>
    public required IReadOnlyList<PatternPoint> Pattern { get; init; }

    /// <summary>The reference that turned power into gain.</summary>
    public required double IsotropicDbm { get; init; }

    /// <summary>How many designs were tried on the rig before the check. Null where that was not recorded.</summary>
    public int? Tries { get; init; }

    /// <inheritdoc cref="CalibrationResult.Outliers"/>
    public IReadOnlyList<int>? Outliers { get; init; }

    /// <summary>Null where they were not measured, or not kept.</summary>
    public MeasuredResponses? Responses { get; init; }
}

/// <summary>
/// One direction of a run. <paramref name="UncertaintyDb"/> is the standard uncertainty of the measured gain.
/// </summary>
internal sealed record DirectionResult(
    double AngleDeg,
    Role Role,
    double ModelDb,
    double PredictedDb,
    double MeasuredDb,
    double UncertaintyDb,
    Verdict Verdict
)
{
    /// <summary>The causes of that uncertainty. Null where it is of noise alone.</summary>
    public UncertaintyBudget? Budget { get; init; }
}

/// <summary>
/// A set of rotations and the weakest signal's gain that it allows. Where <paramref name="Measured"/> is false, that is
/// the calibrated model's.
/// </summary>
internal sealed record CandidateResult(
    string Name,
    IReadOnlyList<double> RotationsDeg,
    double MinGainDb,
    bool Measured,
    bool Chosen
);

internal enum Role
{
    Signal,
    Interferer,
}
