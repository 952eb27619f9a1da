using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>A measured pattern beside the predicted one.</summary>
/// <param name="Beam">The beam that was swept.</param>
/// <param name="Scene">What it was designed for, where that is known.</param>
/// <param name="Pattern">One point for each probe direction.</param>
/// <param name="RmsErrorDb">Measured less predicted, over the points predicted within 10 dB of the peak.</param>
/// <param name="FloorDb">
/// The receiver's floor as array gain, where calibration found it. Points near it say little.
/// </param>
/// <param name="Readings">How many were taken.</param>
/// <param name="Notices">What else the reader must know.</param>
internal sealed record SweepResult(
    Beam Beam,
    Scene? Scene,
    IReadOnlyList<PatternPoint> Pattern,
    double RmsErrorDb,
    double? FloorDb,
    int Readings,
    IReadOnlyList<Notice> Notices
)
{
    /// <inheritdoc cref="CalibrationResult.Outliers"/>
    public IReadOnlyList<int>? Outliers { get; init; }
}
