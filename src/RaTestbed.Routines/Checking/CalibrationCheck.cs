using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>What has changed since calibration.</summary>
/// <param name="Findings">Changes large enough to name.</param>
/// <param name="LevelDb">The common level's, however small.</param>
/// <param name="Drift">The channels' rms drift in radians, where it was large enough to measure.</param>
internal sealed record RigChanges(IReadOnlyList<Finding> Findings, double LevelDb, double Drift)
{
    /// <summary>Where the change has no name, the calibration is trusted for no more than a hint.</summary>
    private const double UnexplainedChange = 0.5;

    public static RigChanges None { get; } = new([], 0, 0);

    public bool Has(FindingKind kind) => Findings.Any(finding => finding.Kind == kind);

    /// <summary>How far an element's response may have changed, as a share of its peak.</summary>
    public double Of(int element) =>
        Findings.Any(finding => finding.Elements.Contains(element + 1)) ? 1
        : Has(FindingKind.ChangedArray) ? UnexplainedChange
        : Drift;
}

/// <summary>
/// Tells in about 3 N readings whether a calibration still holds, by reading random codes at its reference poses.
/// Where it does not, the fewest changes that explain the readings are named.
/// </summary>
internal sealed class CalibrationCheck(Sampler sampler, CalibratedArray array)
{
    /// <summary>
    /// A common change of level moves every gain by as much, so it is held to a run's default tolerance.
    /// </summary>
    private const double MostLevelDb = 0.5;
    private const int QuickReadings = 6;
    private const int ReadingsPerElement = 3;

    /// <summary>A quick look has few readings, so it is followed up from this share of the limit.</summary>
    private const double QuickShare = 0.6;

    /// <summary>A response that has fallen to a quarter, 12 dB, is called dead. Coupling keeps it from zero.</summary>
    private const double DeadShare = 0.25;

    private readonly IReadOnlyList<ReferencePose> references = array.Calibration.References;
    private readonly RawSample[][] taken = [.. array.Calibration.References.Select(_ => Array.Empty<RawSample>())];

    private Sample[][] Samples => [.. taken.Select(atPose => atPose.Select(sampler.Corrected).ToArray())];

    private int FullReadings => ReadingsPerElement * array.Layout.Count / references.Count;

    public static CheckResult Check(Experiment experiment, Calibration calibration)
    {
        var array = new CalibratedArray(experiment.Layout, calibration);
        return new CalibrationCheck(array.Sampler(experiment, averaging: false), array).Full();
    }

    /// <summary>Takes a few readings at each pose, and all that it may only if those disagree.</summary>
    public RigChanges Quick()
    {
        ChangeSearch search = ReadUpTo(Math.Min(QuickReadings, FullReadings));
        bool holds =
            search.Levelled.Agreement.Excess <= QuickShare * ChangeSearch.MostExcess
            && StepDb(search.Levelled) <= MostLevelDb;
        return Conclude(holds ? search : ReadUpTo(FullReadings));
    }

    private CheckResult Full()
    {
        sampler.Experiment.Begin(new("reference_poses", "check"), FullReadings * references.Count);
        RigChanges changes = Conclude(ReadUpTo(FullReadings));
        var agreement = Agreement.Of(
            references
                .Zip(Samples)
                .SelectMany(pair => pair.Second.Select(sample => new Comparison(pair.First.Responses(), sample))),
            array.Channels,
            array.ReferenceNoise
        );
        Verdict verdict =
            changes.Findings.Count > 0 ? Verdict.Fail
            : agreement.Expected > 2 * ChangeSearch.MostExcess ? Verdict.Inconclusive
            : Verdict.Pass;
        string outcome = verdict switch
        {
            Verdict.Pass => "The calibration holds",
            Verdict.Fail => "The calibration no longer holds",
            _ => "Noise hides whether the calibration holds",
        };
        string reason = Invariant(
            $"{outcome}: it predicts {agreement.Residuals.Count} readings within {100 * agreement.Error:0.0}% "
                + $"rms of the field; noise alone would give {100 * agreement.Expected:0.0}%."
        );
        return new CheckResult(
            verdict,
            [reason, .. Caveats.OfOutliers(sampler).Texts()],
            changes.Findings,
            agreement.Residuals,
            sampler.Experiment.Readings
        )
        {
            Outliers = sampler.Outliers,
        };
    }

    private ChangeSearch ReadUpTo(int count)
    {
        foreach ((int k, ReferencePose reference) in references.Index())
        {
            RawSample[] all =
            [
                .. taken[k],
                .. Enumerable
                    .Range(taken[k].Length, count - taken[k].Length)
                    .Select(_ => sampler.ReadRandom(reference.Geometry)),
            ];
            taken[k] = sampler.ConfirmStrays(all, reference.Responses(), array.Channels, array.ReferenceNoise);
        }

        return new ChangeSearch(array, Samples, sampler.Experiment.Cancellation);
    }

    /// <summary>How far the level lies outside the range that it drifted through during calibration.</summary>
    private double StepDb(ChangeFit fit)
    {
        double driftDb = array.Calibration.Receiver.DriftDb.Value;
        return Math.Abs(fit.LevelDb - Math.Clamp(fit.LevelDb, Math.Min(driftDb, 0), Math.Max(driftDb, 0)));
    }

    /// <summary>
    /// A train of bursts can spoil half of so few readings. So before a change is believed, the readings that miss most
    /// are taken again, until some prove true.
    /// </summary>
    private RigChanges Conclude(ChangeSearch search)
    {
        if (search.Levelled.Agreement.Excess <= ChangeSearch.MostExcess)
            return Explain(search);
        int confirmed = 0;
        IEnumerable<(int Pose, int Place)> all = taken.SelectMany((atPose, k) => atPose.Select((_, i) => (k, i)));
        foreach ((int k, int i) in all.OrderByDescending(one => Miss(one.Pose, taken[one.Pose][one.Place])))
        {
            int outliers = sampler.Outliers.Count;
            taken[k][i] = sampler.Confirm(taken[k][i], Deviation(k, taken[k][i]));
            if (sampler.Outliers.Count == outliers && ++confirmed == Sampler.MostConfirmed)
                break;
        }

        return Explain(new ChangeSearch(array, Samples, sampler.Experiment.Cancellation));

        double Miss(int k, RawSample sample) =>
            Math.Abs(
                sampler.Corrected(sample).Amplitude
                    - array.Channels.Output(references[k].Responses(), sample.Setting.Codes).Magnitude
            ) / Deviation(k, sample);

        double Deviation(int k, RawSample sample) =>
            Math.Sqrt(
                array
                    .ReferenceNoise.Of(
                        sampler.Corrected(sample),
                        array.Channels.IncoherentPower(references[k].Responses(), sample.Setting.Codes)
                    )
                    .Along
            );
    }

    private RigChanges Explain(ChangeSearch search)
    {
        if (search.Levelled.Agreement.Excess <= ChangeSearch.MostExcess)
            return WithLevel(search.Levelled, []);
        if (search.Drift() is { } drifted)
        {
            double drift = ChangeSearch.DriftOf(drifted);
            Finding finding = Words.Finding(
                FindingKind.DriftedChannels,
                [],
                $"The channels' phases have moved by {double.RadiansToDegrees(drift):0} degrees rms since "
                    + $"calibration. Warming can do that, and so can cables that do not lie as they did. "
                    + $"Runs follow it. "
                    + $"Calibrate again for open-loop beams."
            );
            return WithLevel(drifted, [finding]) with { Drift = drift };
        }

        if (search.FewElements() is { } few)
            return WithLevel(few, [.. ChangeSearch.Culprits(few).Select(n => Name(n, few.Factors(n)))]);
        Finding unexplained = Words.Finding(
            FindingKind.ChangedArray,
            [],
            $"The array has changed since calibration, and the readings do not single out an element. "
                + $"Moved cables, rotators that have stopped or slipped, and changed surroundings can each do that. "
                + $"Look, then calibrate again."
        );
        return new RigChanges([unexplained], search.Levelled.LevelDb, 0);
    }

    private RigChanges WithLevel(ChangeFit fit, List<Finding> findings)
    {
        double uncertaintyDb = Units.DbPerNeper * fit.Agreement.Expected / Math.Sqrt(fit.Agreement.Residuals.Count);
        if (StepDb(fit) > MostLevelDb + (2 * uncertaintyDb))
        {
            findings.Add(
                Words.Finding(
                    FindingKind.ChangedLevel,
                    [],
                    $"Every reading is {Math.Abs(fit.LevelDb):0.0} dB "
                        + $"{(fit.LevelDb > 0 ? "higher" : "lower")} than at calibration. "
                        + $"Check the source's power, the probe's distance and the receiver, then calibrate again."
                )
            );
        }

        return new RigChanges(findings, fit.LevelDb, 0);
    }

    private Finding Name(int n, Complex[] factors)
    {
        Element element = array.Layout.Array.Elements[n];
        if (factors.All(factor => factor.Magnitude < DeadShare))
        {
            return Words.Finding(
                FindingKind.DeadChannel,
                [n],
                $"Element {n + 1} has gone dead since calibration. "
                    + $"Check its cable, antenna and the supply of its parts."
            );
        }
        if (element.MaxDeg > element.MinDeg && Math.Abs(Units.Db(factors[^1] / factors[0])) > RotatorFaults.NoticedDb)
        {
            return Words.Finding(
                FindingKind.JammedRotator,
                [n],
                $"Element {n + 1} no longer turns as it did at calibration. "
                    + $"Check its rotator for a jam or a slipped coupling."
            );
        }
        return Words.Finding(
            FindingKind.ChangedChannel,
            [n],
            $"The channel of element {n + 1} has changed by {Units.PhaseDeg(factors[0]):+0;-0} degrees and "
                + $"{Units.Db(factors[0]):+0.0;-0.0} dB since calibration. "
                + $"Check its cable and connectors, then calibrate again."
        );
    }
}
