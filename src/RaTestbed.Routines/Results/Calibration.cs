using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>What is known of a rig.</summary>
internal sealed record Calibration
{
    public required DateTimeOffset Date { get; init; }

    public required string Rig { get; init; }

    public required double FrequencyHz { get; init; }

    /// <summary>The rig's traits at the time. Any change voids the calibration.</summary>
    public required IReadOnlyDictionary<string, string> Traits { get; init; }

    public required ReceiverCalibration Receiver { get; init; }

    public required IReadOnlyList<ElementCalibration> Elements { get; init; }

    /// <summary>
    /// How far responses lie from the model of lone elements, rms, as a share of an element's peak.
    /// </summary>
    public required double Misfit { get; init; }

    /// <summary>The rms error that is left in a channel's calibrated transfer, as a share of it.</summary>
    public double TableError { get; init; }

    /// <summary>Null where they were not measured.</summary>
    public RangeConditions? Conditions { get; init; }

    /// <summary>
    /// Responses as measured at known poses, against which a check tells whether anything has changed.
    /// </summary>
    public required IReadOnlyList<ReferencePose> References { get; init; }

    /// <summary>Faults that it was made with, and works around.</summary>
    public required IReadOnlyList<Finding> Findings { get; init; }

    /// <summary>Why this calibration cannot serve that rig, or null where it can.</summary>
    public string? WhyUnusable(RigLayout layout) =>
        FrequencyHz != layout.FrequencyHz
            ? Invariant(
                $"it was made at {FrequencyHz / 1e6:0.######} MHz, "
                    + $"and the rig is at {layout.FrequencyHz / 1e6:0.######} MHz"
            )
        : Elements.Count != layout.Count ? $"it is of {Elements.Count} elements, and the rig has {layout.Count}"
        : layout.Traits.ChangeSince(Traits);
}

/// <summary>A value and its standard uncertainty. The 95% interval is 1.96 times that to either side.</summary>
internal readonly record struct Estimate(double Value, double Uncertainty)
{
    /// <summary>The coverage factor of a 95% interval of a normal distribution.</summary>
    public const double Coverage95 = 1.96;

    /// <summary>With one more independent cause of uncertainty.</summary>
    public Estimate Widened(double uncertainty) => this with { Uncertainty = double.Hypot(Uncertainty, uncertainty) };

    public Estimate Times(double factor) => new(Value * factor, Uncertainty * Math.Abs(factor));
}

/// <param name="NoiseDb">The rms scatter of one strong reading.</param>
/// <param name="FloorDbm">The noise floor.</param>
/// <param name="DriftDb">How far the reference state's level moved during calibration. The fit has removed it.</param>
/// <param name="IsotropicDbm">What one 0 dBi antenna reads through a nominal, unattenuated channel.</param>
/// <param name="IsotropicSource">Where that comes from.</param>
internal sealed record ReceiverCalibration(
    Estimate NoiseDb,
    Estimate FloorDbm,
    Estimate DriftDb,
    Estimate IsotropicDbm,
    IsotropicSource IsotropicSource
)
{
    /// <summary>Null where it was not measured. Every other level here has it taken out.</summary>
    public DetectorLaw? Law { get; init; }

    /// <summary>Null where only power is used.</summary>
    public PhaseCalibration? Phase { get; init; }
}

internal enum IsotropicSource
{
    RigFile,
    KnownAntenna,

    /// <summary>
    /// From the pattern's peak gain and channels without loss. Gains are relative to that assumption.
    /// </summary>
    Assumed,
}

/// <summary>
/// One element. Its true rotation is zero + scale x commanded, coming from below, and backlash more from above.
/// </summary>
internal sealed record ElementCalibration
{
    public required bool Dead { get; init; }

    /// <summary>The channel's gain over a nominal one, in shifter state 0 and the loudest attenuator state.</summary>
    public required Estimate GainDb { get; init; }

    /// <summary>The channel's phase in those states, relative to the first live element.</summary>
    public required Estimate PhaseDeg { get; init; }

    /// <summary>Each shifter state's departure from the rig file's table.</summary>
    public required IReadOnlyList<Departure> ShifterErrors { get; init; }

    /// <summary>Each attenuator state's departure from the rig file's table.</summary>
    public required IReadOnlyList<Departure> AttenuatorErrors { get; init; }

    /// <summary>Null where there is no rotator, or it was not measured.</summary>
    public required RotatorCalibration? Rotator { get; init; }

    /// <summary>
    /// The element's pattern as measured, over the angles that turning reached. Empty where it was not measured.
    /// </summary>
    public required IReadOnlyList<PatternSample> Pattern { get; init; }
}

internal readonly record struct Departure(Estimate GainDb, Estimate PhaseDeg);

/// <summary>
/// A negative scale is a rotator that turns the wrong way; moves correct for it. A jammed one stays at its zero.
/// </summary>
internal sealed record RotatorCalibration(Estimate ZeroDeg, Estimate Scale, Estimate BacklashDeg, bool Jammed);

/// <summary>The measured pattern's departure from the rig file's, at an angle off boresight.</summary>
internal readonly record struct PatternSample(double AngleDeg, Departure Departure);

/// <summary>Each element's level and phase at the receiver, with the probe and rotators as given.</summary>
internal sealed record ReferencePose(
    double ProbeDeg,
    IReadOnlyList<double> CommandedDeg,
    IReadOnlyList<double> LevelsDbm,
    IReadOnlyList<double> PhasesDeg
)
{
    public Geometry Geometry => new(new(ProbeDeg), new(CommandedDeg));

    public Complex[] Responses() => [.. LevelsDbm.Zip(PhasesDeg, Units.Phasor)];
}
