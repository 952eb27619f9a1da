using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>The parts of a calibration. One that is left out is kept from the previous calibration.</summary>
[Flags]
public enum CalibrationParts
{
    /// <summary>Its noise, floor and drift.</summary>
    Receiver = 1,

    /// <summary>Each channel's gain and phase, and the errors of its states.</summary>
    Channels = 2,

    /// <summary>Each rotator's zero, scale and backlash.</summary>
    Rotators = 4,

    /// <summary>Each element's pattern.</summary>
    Patterns = 8,

    /// <summary>The whole rig.</summary>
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
)
{
    /// <summary>Whether the elements may turn, or are held at broadside.</summary>
    public Scheme Scheme { get; init; }

    /// <summary>Null leaves the rotations to the run.</summary>
    public UserDesign? Design { get; init; }

    /// <summary>
    /// Multiplies the poses that the search for rotations may try, and divides the gain that it stops at.
    /// </summary>
    public double Effort { get; init; } = 1;
}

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

    /// <summary>Whether the elements may turn in the design for a scene.</summary>
    public Scheme Scheme { get; init; }
}
