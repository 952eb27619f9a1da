using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Checks a beam against a fixed prediction with fresh readings, which choose nothing. It reads on while noise leaves
/// the answer open.
/// </summary>
internal sealed class Verification(RunSetup setup, Beam beam, RunOptions options)
{
    /// <summary>Four readings outvote an outlier, and each further batch doubles them.</summary>
    public const int FirstReadings = 4;
    private const int MostReadings = 32;

    /// <summary>
    /// A train of bursts can fill the first batch, so a failure takes enough readings to outvote that.
    /// </summary>
    private const int ReadingsToFail = 16;

    /// <summary>A signal less than this far above the floor gets over 0.2 dB from it, and cannot pass.</summary>
    public const double HeadroomDb = 13;

    /// <summary>Within this of the floor, a quarter or more of a reading is the floor's.</summary>
    public const double NearFloorDb = 6;

    private const double Certainty = GainUncertainty.Certainty;

    private readonly double unit = setup.Array.UnitGainPower(beam.Codes);

    /// <summary>The receiver's floor, as array gain with this beam's attenuations.</summary>
    public double FloorDb => Units.Db(setup.Array.Noise.FloorPower / unit);

    /// <param name="point">The direction, with its model's gain and the prediction.</param>
    /// <param name="role">What lies there.</param>
    /// <param name="incoherentPower">The sum of the powers that the elements add there.</param>
    public DirectionResult Measure(PatternPoint point, Role role, double incoherentPower)
    {
        Sampler sampler = setup.Sampler;
        var setting = new Setting(new(point.AngleDeg), beam.Pose, beam.Codes);
        List<RawSample> readings = [];
        for (int batch = FirstReadings * sampler.Repeats, taken = batch; ; batch = taken, taken *= 2)
        {
            readings.AddRange(sampler.Repeat(setting, batch));
            if (taken > batch)
                readings = [.. sampler.Screened(readings, 0)];
            double power = sampler.Linear(sampler.MeanPower(readings));
            double measuredDb = Units.Db(power / unit);
            double noiseShare = setup.Uncertainty.NoiseShare([.. readings.Select(reading => reading.Power)]);
            UncertaintyBudget budget = setup.Uncertainty.Budget(power, incoherentPower, noiseShare);
            Verdict verdict =
                role == Role.Signal
                    ? OfSignal(measuredDb, point.PredictedDb, budget.NoiseDb)
                    : OfInterferer(power, setup.Uncertainty.Amplitude(power, incoherentPower, noiseShare));
            if (
                verdict != Verdict.Pass
                && taken < (verdict == Verdict.Fail ? ReadingsToFail : MostReadings) * sampler.Repeats
            )
            {
                continue;
            }
            setup.Experiment.Announce(new GainMeasured(point.AngleDeg, point.PredictedDb, measuredDb));
            return new DirectionResult(
                point.AngleDeg,
                role,
                point.ModelDb!.Value,
                point.PredictedDb,
                measuredDb,
                budget.CombinedDb,
                verdict
            )
            {
                Budget = budget,
            };
        }
    }

    /// <summary>
    /// The prediction rests on the same receiver, reference and setting-up, so of the budget only noise counts here.
    /// </summary>
    private Verdict OfSignal(double measuredDb, double predictedDb, double noiseDb)
    {
        double missDb = Math.Abs(measuredDb - predictedDb) - options.ToleranceDb;
        return Math.Max(measuredDb, predictedDb) < FloorDb + HeadroomDb ? Verdict.Inconclusive
            : missDb > Certainty * noiseDb ? Verdict.Fail
            : missDb <= -Certainty * noiseDb && measuredDb >= FloorDb + HeadroomDb ? Verdict.Pass
            : Verdict.Inconclusive;
    }

    /// <summary>
    /// The cap is absolute, so the whole uncertainty counts. The floor only adds power: a pass counts all of the
    /// reading against the cap, and a failure first takes the floor off twice.
    /// </summary>
    private Verdict OfInterferer(double power, double amplitudeUncertainty)
    {
        double highest = Math.Sqrt(power) + (Certainty * amplitudeUncertainty);
        double lowest = Math.Max(Math.Sqrt(power) - (Certainty * amplitudeUncertainty), 0);
        return highest * highest <= setup.CapPower * unit ? Verdict.Pass
            : (lowest * lowest) - (2 * setup.Array.Noise.FloorPower) > setup.CapPower * unit ? Verdict.Fail
            : Verdict.Inconclusive;
    }
}
