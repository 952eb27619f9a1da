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

    /// <summary>Design with the paper's alternation.</summary>
    public bool PaperMethod { get; init; }
}

/// <summary>What to sweep. With neither a run nor a scene, it is the latest run's beam, or else broadside.</summary>
public sealed class SweepSettings
{
    /// <summary>The id of the run whose beam to sweep.</summary>
    public string? Run { get; init; }

    /// <summary>Sweep the calibrated model's design for this.</summary>
    public Scene? Scene { get; init; }

    /// <summary>The first direction. Null is the probe's lowest.</summary>
    public double? FromDeg { get; init; }

    /// <summary>The last direction. Null is the probe's highest.</summary>
    public double? ToDeg { get; init; }

    /// <summary>Null is 2 degrees.</summary>
    public double? StepDeg { get; init; }
}
