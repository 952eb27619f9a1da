using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>
/// Turns the array's output into a reading, through noise, drift, other transmitters and the detector's law. Fields
/// and levels are against one isotropic antenna's, which this receiver reads truly by definition.
/// </summary>
internal sealed class SimulatedReceiver(SimulationSettings settings, double isotropicDbm, Rng noise, Rng rng)
{
    /// <summary>Packets come in trains, so a burst is this likely to spoil the next reading too.</summary>
    private const double BurstGoesOn = 0.15;
    private const double BurstSpreadDb = 6;

    private readonly LabTroubles troubles = settings.Troubles;
    private readonly double slopeError = rng.Normal(settings.Troubles.DetectorSlope);

    // Each stage of a log amplifier covers about 10 dB.
    private readonly double stageDb = rng.Uniform(9, 14);
    private readonly double stageStartDb = rng.Uniform(0, 14);
    private readonly double warmUpDb = rng.Normal(settings.Troubles.WarmUpDb);
    private bool inBurst;
    private double probeDeg = double.NaN;
    private double cableDeg;

    /// <summary>The readings that another transmitter has added to.</summary>
    public int Bursts { get; private set; }

    public double ReadDbm(Complex field, TimeSpan elapsed)
    {
        double levelDb = Units.Db(Units.Power(field + Floor()) + BurstPower()) + GainDb(elapsed);
        double shownDb = levelDb + LawErrorDb(levelDb);
        double step = troubles.DetectorStepDb;
        return isotropicDbm + (step > 0 ? step * Math.Round(shownDb / step) : shownDb);
    }

    /// <summary>A reading with its phase. Such receivers have no log detector, and hear a burst as a field.</summary>
    public ReceivedSignal Read(Complex field, double atProbeDeg, TimeSpan elapsed)
    {
        if (atProbeDeg != probeDeg)
            cableDeg = rng.Normal(settings.ProbeCableDeg);
        probeDeg = atProbeDeg;
        Complex heard = field + Floor() + (Math.Sqrt(BurstPower()) * rng.UnitPhasor());
        double jitterDeg = double.RadiansToDegrees(noise.Normal(settings.NoiseDb) / Units.DbPerNeper);
        double commonDeg = cableDeg + (settings.PhaseDriftDegPerS * elapsed.TotalSeconds) + jitterDeg;
        double levelDb = Units.Db(heard) + GainDb(elapsed);
        return new(
            isotropicDbm + levelDb - CompressionDb(levelDb) + CompressionDb(0),
            Units.WrapDeg(Units.PhaseDeg(heard) + commonDeg)
        );
    }

    /// <summary>How much higher than the truth the detector shows a level.</summary>
    public double LawErrorDb(double levelDb) => (slopeError * levelDb) + Bend(levelDb) - Bend(0);

    private Complex Floor() => Units.AmplitudeOfDb(settings.FloorDbm - isotropicDbm) * noise.ComplexNormal();

    private double GainDb(TimeSpan elapsed) =>
        (settings.DriftDbPerHour * elapsed.TotalHours)
        + (warmUpDb * troubles.Warmth(elapsed))
        + noise.Normal(settings.NoiseDb);

    private double BurstPower()
    {
        inBurst = rng.Uniform() < (inBurst ? BurstGoesOn : troubles.BurstShare);
        if (!inBurst)
            return 0;
        Bursts++;
        return Units.PowerOfDb(troubles.BurstDb + rng.Normal(BurstSpreadDb));
    }

    // The stages' ripple is a row of arches.
    private double Bend(double levelDb) =>
        (2 * troubles.DetectorRippleDb * Math.Abs(double.SinPi((levelDb - stageStartDb) / stageDb)))
        - CompressionDb(levelDb);

    // Rapp's model, with a smoothness of one.
    private double CompressionDb(double levelDb) =>
        troubles.CompressionDbm is { } kneeDbm
            ? Units.Db(1 + ((Units.PowerOfDb(1) - 1) * Units.PowerOfDb(isotropicDbm + levelDb - kneeDbm)))
            : 0;
}
