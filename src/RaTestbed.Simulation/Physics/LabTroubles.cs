using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>
/// What a first build in an ordinary room adds to a clean rig. All is off by default. docs/simulator.md describes each
/// key; spreads are rms, and the seed picks each rig's own values.
/// </summary>
internal sealed record LabTroubles
{
    /// <summary>The power of all reflections together, against the direct path.</summary>
    public double? ReflectionDb { get; init; }

    /// <summary>Null is the far field.</summary>
    public double? ProbeDistanceWavelengths { get; init; }

    public double PositionErrorWavelengths { get; init; }

    /// <summary>How far each feed stands in front of its axis.</summary>
    public double FeedOffsetWavelengths { get; init; }

    /// <summary>The change of a cable's phase over its rotator's travel.</summary>
    public double CableFlexDeg { get; init; }

    /// <summary>The change of a cable's phase with each move.</summary>
    public double CableRepeatDeg { get; init; }

    public double RotatorBowDeg { get; init; }

    public double RotatorRepeatDeg { get; init; }

    /// <summary>Each shifter state's own error, which is no sum of its bits'.</summary>
    public double StatePhaseDeg { get; init; }

    public double StateLossDb { get; init; }

    /// <summary>The round trip between a shifter and its attenuator, as a share of the field.</summary>
    public double Mismatch { get; init; }

    /// <summary>A signal that bypasses the channels, against one isotropic antenna's.</summary>
    public double? LeakDb { get; init; }

    public double DetectorSlope { get; init; }

    /// <summary>The peak of the ripple that a log amplifier's stages leave.</summary>
    public double DetectorRippleDb { get; init; }

    public double DetectorStepDb { get; init; }

    /// <summary>The input at which the receiver reads 1 dB low.</summary>
    public double? CompressionDbm { get; init; }

    /// <summary>The final change of the instruments' level, and of each channel's.</summary>
    public double WarmUpDb { get; init; }

    public double WarmUpDeg { get; init; }

    public double WarmUpS { get; init; } = 120;

    /// <summary>The share of readings in which another transmitter starts.</summary>
    public double BurstShare { get; init; }

    /// <summary>Its typical power, against one isotropic antenna's.</summary>
    public double BurstDb { get; init; } = 5;

    public static LabTroubles Read(ISettings table)
    {
        LabTroubles usual = new();
        return new()
        {
            ReflectionDb = table.Number("reflection_db", -100, 0),
            ProbeDistanceWavelengths = table.Number("probe_distance_wavelengths", 1, 1e6),
            PositionErrorWavelengths = table.Number("position_error_wavelengths", 0, 0.2) ?? 0,
            FeedOffsetWavelengths = table.Number("feed_offset_wavelengths", -1, 1) ?? 0,
            CableFlexDeg = table.Number("cable_flex_deg", 0, 45) ?? 0,
            CableRepeatDeg = table.Number("cable_repeat_deg", 0, 20) ?? 0,
            RotatorBowDeg = table.Number("rotator_bow_deg", 0, 10) ?? 0,
            RotatorRepeatDeg = table.Number("rotator_repeat_deg", 0, 10) ?? 0,
            StatePhaseDeg = table.Number("state_phase_deg", 0, 20) ?? 0,
            StateLossDb = table.Number("state_loss_db", 0, 2) ?? 0,
            Mismatch = table.Number("mismatch", 0, 0.5) ?? 0,
            LeakDb = table.Number("leak_db", -200, 20),
            DetectorSlope = table.Number("detector_slope", 0, 0.2) ?? 0,
            DetectorRippleDb = table.Number("detector_ripple_db", 0, 1) ?? 0,
            DetectorStepDb = table.Number("detector_step_db", 0, 3) ?? 0,
            CompressionDbm = table.Number("compression_dbm", -150, 60),
            WarmUpDb = table.Number("warm_up_db", 0, 5) ?? 0,
            WarmUpDeg = table.Number("warm_up_deg", 0, 45) ?? 0,
            WarmUpS = table.Number("warm_up_s", 0.1, 1e6) ?? usual.WarmUpS,
            BurstShare = table.Number("burst_share", 0, 0.5) ?? 0,
            BurstDb = table.Number("burst_db", -60, 60) ?? usual.BurstDb,
        };
    }

    /// <summary>How far warming has come after this long, from 0 to 1.</summary>
    public double Warmth(TimeSpan elapsed) => 1 - Math.Exp(-elapsed.TotalSeconds / WarmUpS);
}
