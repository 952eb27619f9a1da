using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Tells in at most 3 N readings whether a calibration still holds, by reading random codes at its reference poses.
/// Where it does not, the fewest changes that explain the readings are named.
/// </summary>
internal static class CalibrationCheck
{
    /// <summary>
    /// The error beyond noise that counts as a change: about 3 degrees or 0.5 dB in every channel, or one of 64 dead.
    /// </summary>
    private const double MostExcess = 0.04;

    /// <summary>
    /// A common change of level moves every gain by as much, so it is held to the run's default tolerance.
    /// </summary>
    private const double MostLevelDb = 0.5;
    private const int QuickReadings = 6;

    public static CheckResult Check(Experiment experiment, Calibration calibration) =>
        Check(new Sampler(experiment), new CalibratedArray(experiment.Layout, calibration), quick: false);

    /// <summary>A quick check takes a few readings at each pose, and all that it may only if those disagree.</summary>
    public static CheckResult Check(Sampler sampler, CalibratedArray array, bool quick)
    {
        Experiment experiment = sampler.Experiment;
        IReadOnlyList<ReferencePose> references = array.Calibration.References;
        int first = experiment.Readings;
        int each = 3 * array.Layout.Count / references.Count;
        if (!quick)
            experiment.Begin(new("reference_poses", "check"), each * references.Count);
        List<PowerSample>[] samples = [.. references.Select(_ => new List<PowerSample>())];
        Change change = ReadUpTo(quick ? Math.Min(QuickReadings, each) : each);
        if (quick && !Holds(change))
            change = ReadUpTo(each);

        Agreement asCalibrated = change.Agreement(levelled: false);
        List<Finding> findings = change.Agreement().Excess > MostExcess ? [.. Name(change, array)] : [];
        if (Math.Abs(change.LevelDb) > LevelLimit(change) && findings is not [{ Kind: FindingKind.ChangedArray }])
        {
            findings.Add(
                Words.Finding(
                    FindingKind.ChangedLevel,
                    [],
                    $"Every reading is {Math.Abs(change.LevelDb):0.0} dB "
                        + $"{(change.LevelDb > 0 ? "higher" : "lower")} than at calibration. "
                        + $"Check the source's power, the probe's distance and the receiver, then calibrate again."
                )
            );
        }

        Verdict verdict =
            findings.Count > 0 ? Verdict.Fail
            : asCalibrated.Expected > 2 * MostExcess ? Verdict.Inconclusive
            : Verdict.Pass;
        string outcome = verdict switch
        {
            Verdict.Pass => "The calibration holds",
            Verdict.Fail => "The calibration no longer holds",
            _ => "Noise hides whether the calibration holds",
        };
        return new CheckResult(
            verdict,
            [
                Invariant(
                    $"{outcome}: it predicts {asCalibrated.Residuals.Count} readings within "
                        + $"{100 * asCalibrated.Error:0.0}% of the field; "
                        + $"noise alone would give {100 * asCalibrated.Expected:0.0}%."
                ),
            ],
            findings,
            asCalibrated.Residuals,
            experiment.Readings - first
        );

        Change ReadUpTo(int count)
        {
            foreach ((ReferencePose reference, List<PowerSample> taken) in references.Zip(samples))
            {
                while (taken.Count < count)
                    taken.Add(sampler.ReadRandom(new Pose(reference.ProbeDeg, reference.CommandedDeg)));
            }

            return new Change([.. references.Select(Responses)], samples, array, experiment.Cancellation);
        }
    }

    public static Complex[] Responses(ReferencePose reference) =>
        [.. reference.LevelsDbm.Zip(reference.PhasesDeg, Units.Phasor)];

    private static double LevelLimit(Change change) =>
        MostLevelDb
        + (2 * change.Agreement().Expected / PowerNoise.NepersPerDb / Math.Sqrt(change.Agreement().Residuals.Count));

    private static bool Holds(Change change) =>
        change.Agreement().Excess <= 0.6 * MostExcess && Math.Abs(change.LevelDb) <= MostLevelDb;

    private static IEnumerable<Finding> Name(Change change, CalibratedArray array)
    {
        if (!change.Explain(MostExcess))
        {
            yield return Words.Finding(
                FindingKind.ChangedArray,
                [],
                $"The array has changed since calibration, and the readings do not single out an element. "
                    + $"Look for moved cables or surroundings, then calibrate again."
            );
            yield break;
        }

        foreach (int n in change.Suspects)
        {
            Complex[] factors = change.Factors(n);
            yield return factors.All(factor => factor.Magnitude < 0.25)
                ? Words.Finding(
                    FindingKind.DeadChannel,
                    [n],
                    $"Element {n + 1} has gone dead since calibration. "
                        + $"Check its cable, antenna and the supply of its parts."
                )
            : array.Layout.Array.Elements[n].MaxDeg > array.Layout.Array.Elements[n].MinDeg
            && Math.Abs(Units.Db(factors[^1] / factors[0])) > RotatorFaults.NoticedDb
                ? Words.Finding(
                    FindingKind.JammedRotator,
                    [n],
                    $"Element {n + 1} no longer turns as it did at calibration. "
                        + $"Check its rotator for a jam or a slipped coupling."
                )
            : Words.Finding(
                FindingKind.ChangedChannel,
                [n],
                $"The channel of element {n + 1} has changed by {Units.PhaseDeg(factors[0]):+0;-0} degrees "
                    + $"and {Units.Db(factors[0]):+0.0;-0.0} dB since calibration. "
                    + $"Check its cable and connectors, then calibrate again."
            );
        }
    }
}
