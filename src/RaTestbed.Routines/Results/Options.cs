using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>The parts of a calibration. One that is left out is kept from the previous calibration.</summary>
[Flags]
internal enum CalibrationParts
{
    Receiver = 1,
    Channels = 2,
    Rotators = 4,
    Patterns = 8,
    All = Receiver | Channels | Rotators | Patterns,
}

/// <param name="Parts">What to measure. May be none where only the known antenna is read.</param>
/// <param name="KnownAntennaDbi">
/// The gain of an antenna that the operator is asked to connect to the receiver in place of the array, for an absolute
/// reference.
/// </param>
internal sealed record CalibrateOptions(CalibrationParts Parts = CalibrationParts.All, double? KnownAntennaDbi = null);

/// <param name="Scene">What the beam must do.</param>
/// <param name="OpenLoop">Set the calibrated model's design, and only check it.</param>
/// <param name="ToleranceDb">How far a signal may measure from its prediction.</param>
/// <param name="PaperMethod">Design with the paper's alternation.</param>
internal sealed record RunOptions(
    Scene Scene,
    bool OpenLoop = false,
    double ToleranceDb = 0.5,
    bool PaperMethod = false
);

/// <summary>
/// Sweeps the beam given; or else the calibrated model's design for the scene; or else a broadside beam.
/// </summary>
internal sealed record SweepOptions(
    Beam? Beam = null,
    Scene? Scene = null,
    double? FromDeg = null,
    double? ToDeg = null,
    double StepDeg = 2
)
{
    /// <summary>
    /// The pattern that the beam's own run predicted. It knows what that run identified, so it is preferred to the
    /// calibration's.
    /// </summary>
    public IReadOnlyList<PatternPoint>? Predicted { get; init; }
}
