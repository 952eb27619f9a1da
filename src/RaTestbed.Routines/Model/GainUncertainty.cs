using MathNet.Numerics.Statistics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>The uncertainty of gains measured in one job, after the GUM (JCGM 100). Powers are in milliwatts.</summary>
/// <param name="array">The calibrated rig.</param>
/// <param name="levelChangeDb">How far the level had moved since calibration began, when this job looked.</param>
/// <param name="readings">Gives the readings that this job has taken since.</param>
internal sealed class GainUncertainty(CalibratedArray array, double levelChangeDb, Func<int> readings)
{
    /// <summary>
    /// A verdict needs this many standard uncertainties between a reading and its limit: 99.4% on one side.
    /// </summary>
    public const double Certainty = 2.5;

    /// <summary>A design is made for a check of this many readings: its first batch, and one more if need be.</summary>
    public const int UsualReadings = 8;

    /// <summary>
    /// A design's own noise counts this many times, so that the check has its certainty 15 times in 16.
    /// </summary>
    private const double DesignCertainty = Certainty + 1.5;

    /// <summary>
    /// For a job that has not looked at the level: it may have moved as far as it did during calibration.
    /// </summary>
    public GainUncertainty(CalibratedArray array, Func<int> readings)
        : this(array, array.Calibration.Receiver.DriftDb.Value, readings) { }

    /// <summary>
    /// A change of level may be the array's own, and then is no error, or the source's or receiver's. The readings
    /// cannot tell, so the error is taken as none or all of it, with even odds.
    /// </summary>
    private double DriftDb =>
        double.Hypot(levelChangeDb, (array.Calibration.Conditions?.DriftDbPerReading ?? 0) * readings()) / Math.Sqrt(2);

    /// <summary>The standard uncertainty of the amplitude of a mean of single readings, as a share of it.</summary>
    public double NoiseShare(IReadOnlyList<double> powers)
    {
        double mean = powers.Average();
        double seen = powers.Count > 1 ? powers.Variance() / (4 * mean * mean) : 0;

        // Readings that are all the same have been rounded, and their error does not average away.
        return Math.Max(NoiseShare(mean, 1), Math.Sqrt(seen))
            / Math.Sqrt(powers.Distinct().Count() == 1 ? 1 : powers.Count);
    }

    /// <summary>
    /// The same by the calibration alone. A power that has the floor's share f in it varies by f (2 - f).
    /// </summary>
    public double NoiseShare(double power, int repeats)
    {
        double floor = Math.Min(array.Noise.FloorPower / power, 1);
        return Math.Sqrt((Math.Pow(array.Noise.LevelNoise, 2) + (floor * (2 - floor) / 4)) / repeats);
    }

    /// <param name="power">What was measured.</param>
    /// <param name="incoherentPower">The sum of the powers that the elements add.</param>
    /// <param name="noiseShare">See <see cref="NoiseShare(double, int)"/>.</param>
    public UncertaintyBudget Budget(double power, double incoherentPower, double noiseShare) =>
        new(
            Db(noiseShare),
            Units.Db(1 + Math.Min(array.Noise.FloorPower / power, 1)),
            array.Calibration.Conditions is null ? null : Db(RepeatAmplitude(incoherentPower) / Math.Sqrt(power)),
            array.Calibration.Receiver.Law?.At(Units.Db(power)).UncertaintyDb,
            DriftDb,
            array.ReferenceUncertaintyDb
        );

    /// <summary>
    /// The standard uncertainty of the amplitude. In a null, noise and repeatability add fields, so limits are set on
    /// amplitudes and not on decibels.
    /// </summary>
    public double Amplitude(double power, double incoherentPower, double noiseShare)
    {
        double scale = Units.AmplitudeOfDb(Budget(power, incoherentPower, noiseShare).ScaleDb) - 1;
        return double.Hypot(Math.Sqrt(power) * double.Hypot(noiseShare, scale), RepeatAmplitude(incoherentPower));
    }

    /// <summary>
    /// The largest true amplitude that a check of so many readings will find under a cap. Zero if none.
    /// </summary>
    public double PassingAmplitude(double capPower, double incoherentPower, int repeats)
    {
        double noiseShare = NoiseShare(capPower, repeats);
        double highest = Math.Sqrt(capPower) * (1 - ((DesignCertainty - Certainty) * noiseShare));
        double read = Math.Max(highest - (Certainty * Amplitude(capPower, incoherentPower, noiseShare)), 0);
        return Math.Sqrt(Math.Max((read * read) - array.Noise.FloorPower, 0));
    }

    private static double Db(double amplitudeShare) => 2 * Units.Db(1 + amplitudeShare);

    /// <summary>Only the half of a random error that lies along the field changes its amplitude.</summary>
    private double RepeatAmplitude(double incoherentPower) =>
        (array.Calibration.Conditions?.Repeatability ?? 0) * Math.Sqrt(incoherentPower / 2);
}
