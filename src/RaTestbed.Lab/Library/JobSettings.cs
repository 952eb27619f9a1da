using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>How to calibrate.</summary>
public sealed class CalibrationSettings
{
    /// <summary>What to measure. The rest is kept from the last calibration.</summary>
    public CalibrationParts Parts { get; init; } = CalibrationParts.All;

    /// <summary>The gain of an antenna that the operator is asked to connect, for an absolute reference.</summary>
    public double? KnownAntennaDbi { get; init; }
}

/// <summary>How to make and judge a beam.</summary>
public sealed class RunSettings
{
    /// <summary>Set the calibrated model's design, and only check it.</summary>
    public bool OpenLoop { get; init; }

    /// <summary>How far a signal may measure from its prediction. Null is 0.5 dB.</summary>
    public double? ToleranceDb { get; init; }

    /// <summary>Try up to this many times as many poses, from 0.1 to 10.</summary>
    public double Effort { get; init; } = 1;

    /// <summary>Design with the paper's alternation.</summary>
    public bool PaperMethod { get; init; }

    /// <summary>Whether the elements may turn, or are held at broadside.</summary>
    public Scheme Scheme { get; init; }

    /// <summary>Your own rotation for each element. Null leaves them to the run.</summary>
    public IReadOnlyList<double>? RotationsDeg { get; init; }

    /// <summary>Your own weights for those rotations, at any scale. Null leaves them to the run.</summary>
    public IReadOnlyList<Complex>? Weights { get; init; }
}

/// <summary>What a campaign does with each scene.</summary>
public sealed class CampaignSettings
{
    /// <summary>The schemes to compare. The default is rotatable alone.</summary>
    public IReadOnlyList<Scheme> Schemes { get; init; } = [Scheme.Rotatable];

    /// <summary>The optimizers to compare. The default is the best alone.</summary>
    public IReadOnlyList<SolveMethod> Methods { get; init; } = [SolveMethod.Best];

    /// <summary>How often each run is made.</summary>
    public int Repeats { get; init; } = 1;

    /// <inheritdoc cref="RunSettings.OpenLoop"/>
    public bool OpenLoop { get; init; }

    /// <inheritdoc cref="RunSettings.Effort"/>
    public double Effort { get; init; } = 1;

    /// <inheritdoc cref="RunSettings.ToleranceDb"/>
    public double? ToleranceDb { get; init; }
}

/// <summary>What to sweep. With neither a run nor a scene, it is the latest run's beam, or else broadside.</summary>
public sealed class SweepSettings
{
    /// <summary>The id of the run whose beam to sweep.</summary>
    public string? Run { get; init; }

    /// <summary>Sweep the calibrated model's design for this.</summary>
    public Scene? Scene { get; init; }

    /// <summary>The scheme that the beam must have. Null takes a run of either, and is rotatable for a scene.</summary>
    public Scheme? Scheme { get; init; }

    /// <summary>The first direction. Null is the probe's lowest.</summary>
    public double? FromDeg { get; init; }

    /// <summary>The last direction. Null is the probe's highest.</summary>
    public double? ToDeg { get; init; }

    /// <summary>Null is 2 degrees.</summary>
    public double? StepDeg { get; init; }
}

/// <summary>How to measure the elements' patterns.</summary>
public sealed class PatternSettings
{
    /// <summary>Where the elements are held: one angle for all, or one for each. Null is broadside.</summary>
    public IReadOnlyList<double>? RotationsDeg { get; init; }

    /// <summary>The probe's first direction. Null is its lowest.</summary>
    public double? FromDeg { get; init; }

    /// <summary>The probe's last direction. Null is its highest.</summary>
    public double? ToDeg { get; init; }

    /// <summary>Null is 5 degrees.</summary>
    public double? StepDeg { get; init; }
}
