using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Checks a beam against a fixed prediction with fresh readings, and reads on while noise leaves the answer open.
/// </summary>
internal sealed class Verification(CalibratedArray array, Sampler sampler, Beam beam, RunOptions options)
{
    public const int FirstReadings = 4;
    public const int UsualReadings = 8;
    private const int MostReadings = 32;

    /// <summary>A verdict needs this many standard uncertainties between the reading and its limit.</summary>
    private const double Certainty = 2.5;

    /// <summary>A signal less than this far above the floor is not measured well enough to pass.</summary>
    private const double HeadroomDb = 13;

    private readonly double unit = array.UnitGainPower(beam.AttenuatorCodes);

    /// <summary>The receiver's floor, as array gain with this beam's attenuations.</summary>
    public double FloorDb => Units.Db(array.Noise.FloorPower / unit);

    public DirectionResult Measure(double directionDeg, Role role, double modelDb, double predictedDb)
    {
        var setting = new Setting(new Pose(directionDeg, beam.CommandedDeg), beam.PhaseCodes, beam.AttenuatorCodes);
        List<double> powers = [];
        while (true)
        {
            powers.AddRange(sampler.Powers(setting, Math.Max(powers.Count, FirstReadings * sampler.Repeats)));
            double measuredDb = Units.Db(powers.Average() / unit);
            double uncertaintyDb = UncertaintyDb(powers);
            Verdict verdict =
                role == Role.Signal
                    ? OfSignal(measuredDb, predictedDb, uncertaintyDb)
                    : OfInterferer(measuredDb, uncertaintyDb);
            if (verdict == Verdict.Inconclusive && powers.Count < MostReadings * sampler.Repeats)
                continue;
            sampler.Experiment.Announce(new GainMeasured(directionDeg, predictedDb, measuredDb));
            return new DirectionResult(directionDeg, role, modelDb, predictedDb, measuredDb, uncertaintyDb, verdict);
        }
    }

    /// <summary>Why a direction did not pass.</summary>
    public string Explain(DirectionResult result)
    {
        double angle = result.AngleDeg;
        double measured = result.MeasuredDb;
        double cap = options.Scene.CapDb;
        return (result.Role, result.Verdict) switch
        {
            (Role.Signal, Verdict.Fail) => Invariant(
                $"The signal at {angle:0.##} degrees measures {measured:0.00} dB, "
                    + $"{Math.Abs(measured - result.PredictedDb):0.00} dB from its prediction; "
                    + $"the tolerance is {options.ToleranceDb:0.##} dB."
            ),
            (Role.Interferer, Verdict.Fail) => Invariant(
                $"The interferer at {angle:0.##} degrees measures {measured:0.00} dB, "
                    + $"{measured - cap:0.00} dB over the cap."
            ),
            (Role.Signal, _) when measured < FloorDb + HeadroomDb => Invariant(
                $"The signal at {angle:0.##} degrees is only {measured - FloorDb:0} dB above the receiver's "
                    + $"floor. Raise the source's power."
            ),
            (Role.Interferer, _) when cap < FloorDb + 6 => Invariant(
                $"The receiver's floor, {FloorDb:0.0} dB as gain, hides whether the interferer at "
                    + $"{angle:0.##} degrees is under the cap. Raise the source's power or the cap."
            ),
            _ => Invariant(
                $"Noise of {result.UncertaintyDb:0.00} dB hides whether {measured:0.00} dB at {angle:0.##} "
                    + $"degrees is within its limit. Average more in the receiver."
            ),
        };
    }

    private double UncertaintyDb(List<double> powers)
    {
        double mean = powers.Average();
        double floor = Math.Min(array.Noise.FloorPower / mean, 1);
        double modelled = Math.Pow(2 * PowerNoise.NepersPerDb * array.Noise.NoiseDb, 2) + (floor * (2 - floor));
        double seen = powers.Variance() / (mean * mean);

        // Readings that are all the same have been rounded, and their error does not average away.
        return Units.Db(1 + Math.Sqrt(Math.Max(modelled, seen) / (powers.Distinct().Count() == 1 ? 1 : powers.Count)));
    }

    private Verdict OfSignal(double measuredDb, double predictedDb, double uncertaintyDb)
    {
        double miss = Math.Abs(measuredDb - predictedDb) - options.ToleranceDb;
        return Math.Max(measuredDb, predictedDb) < FloorDb + HeadroomDb ? Verdict.Inconclusive
            : miss > Certainty * uncertaintyDb ? Verdict.Fail
            : miss <= -Certainty * uncertaintyDb && measuredDb >= FloorDb + HeadroomDb ? Verdict.Pass
            : Verdict.Inconclusive;
    }

    /// <summary>
    /// The floor only adds power. So a pass counts all of the reading against the cap, and a failure first takes the
    /// floor off twice.
    /// </summary>
    private Verdict OfInterferer(double measuredDb, double uncertaintyDb) =>
        measuredDb + (Certainty * uncertaintyDb) <= options.Scene.CapDb ? Verdict.Pass
        : Units.PowerOfDb(measuredDb - (Certainty * uncertaintyDb)) - (2 * Units.PowerOfDb(FloorDb))
        > Units.PowerOfDb(options.Scene.CapDb)
            ? Verdict.Fail
        : Verdict.Inconclusive;
}
