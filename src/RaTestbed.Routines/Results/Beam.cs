using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>A beam as it is set on a rig.</summary>
/// <param name="RotationsDeg">Each element's rotation, as calibration knows it.</param>
/// <param name="CommandedDeg">What each rotator is sent to get there.</param>
/// <param name="PhaseCodes">Each shifter's state.</param>
/// <param name="AttenuatorCodes">Each attenuator's state.</param>
public sealed record Beam(
    IReadOnlyList<double> RotationsDeg,
    IReadOnlyList<double> CommandedDeg,
    IReadOnlyList<int> PhaseCodes,
    IReadOnlyList<int> AttenuatorCodes
)
{
    internal Pose Pose => new(CommandedDeg);

    internal Codes Codes => new(PhaseCodes, AttenuatorCodes);
}

/// <summary>
/// Array gain in one direction. The model's is null where there is no scene, and the measured where none was read.
/// </summary>
internal sealed record PatternPoint(double AngleDeg, double? ModelDb, double PredictedDb, double? MeasuredDb = null)
{
    /// <summary>The standard uncertainty of the measured gain.</summary>
    public double? UncertaintyDb { get; init; }

    /// <summary>As read, where the receiver has one. It includes what the probe's cable adds as it bends.</summary>
    public double? MeasuredPhaseDeg { get; init; }
}
