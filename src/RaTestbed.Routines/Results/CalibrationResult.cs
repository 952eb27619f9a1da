namespace RaTestbed.Routines;

/// <summary>The outcome of calibrating.</summary>
/// <param name="Verdict">Pass where the fit is good and no fault was found.</param>
/// <param name="Calibration">
/// What to use from now on. Null where the fit is refused, so that the old calibration stays.
/// </param>
/// <param name="Reasons">Why the verdict is what it is, a sentence each.</param>
/// <param name="Findings">Wiring faults.</param>
/// <param name="Validation">Readings that the fit did not use, beside what it predicted for them.</param>
/// <param name="Readings">How many were taken.</param>
internal sealed record CalibrationResult(
    Verdict Verdict,
    Calibration? Calibration,
    IReadOnlyList<string> Reasons,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<Residual> Validation,
    int Readings
)
{
    /// <summary>The places in the job of the readings that were set aside. Null where none was looked for.</summary>
    public IReadOnlyList<int>? Outliers { get; init; }

    /// <summary>What limits the rig. Null where that was not measured.</summary>
    public RangeReport? Range { get; init; }
}

/// <summary>Whether a calibration still holds: pass where it does.</summary>
internal sealed record CheckResult(
    Verdict Verdict,
    IReadOnlyList<string> Reasons,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<Residual> Validation,
    int Readings
)
{
    /// <inheritdoc cref="CalibrationResult.Outliers"/>
    public IReadOnlyList<int>? Outliers { get; init; }
}

internal sealed record Residual(double PredictedDbm, double MeasuredDbm);
