using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Chooses rotations by Bayesian optimization, with every rotator's angle free. The unrotated array is identified
/// first. Then the pose with the most expected improvement gets a few readings, again and again, until none promises
/// enough or the budget is spent. The best is identified in full. The long check `JudgedRuns` measures what these
/// constants lose against the true optimum, and what they cost.
/// </summary>
internal sealed class PoseSearch(RunSetup setup, RunPosterior posterior, double effort)
{
    /// <summary>Turning must gain more than identification can be wrong by.</summary>
    public const double NothingDb = 0.05;

    /// <summary>A pose that is expected to improve the gain by less than this is not tried.</summary>
    private const double WorthDb = 0.04;

    private const int MostPoses = 12;

    // The samples for each element and direction that a whole run may plan to take.
    private const double PowerBudget = 19;
    private const double PhaseBudget = 7;

    /// <summary>The samples in each direction that are kept back: two rounds of tuning, and the check.</summary>
    private const int Reserve = 10;

    /// <summary>The gain has many peaks. So many of the highest are followed from one round to the next.</summary>
    private const int KeptPeaks = 4;

    /// <summary>Climbs in each round that start from a peak with half of its angles drawn afresh.</summary>
    private const int FreshStarts = 3;

    /// <summary>Pairs of draws whose own peaks are proposed, which is how uncertain poses get their turn.</summary>
    private const int DrawnPairs = 2;

    /// <summary>Common angles start the search at every quarter of a beamwidth.</summary>
    private const double CommonStepDeg = 15;

    /// <summary>Rotations nearer than this, rms, differ by less gain than a run can measure.</summary>
    private const double AlikeDeg = 3;

    private readonly Rotator[] rotators = setup.Array.Rotators();
    private readonly int count = setup.Array.Layout.Count;
    private List<Pose> peaks = [];

    /// <inheritdoc cref="RunResult.FurtherGainDb"/>
    public double? FurtherGainDb { get; private set; }

    private Visit Here => posterior.Visits[^1];

    /// <summary>Far fewer than would identify a pose alone. The kernel supplies the rest from other poses.</summary>
    private int FewSamples => (count / 2) + (setup.Sampler.UsesPhase ? 1 : 2);

    /// <summary>A guess: half of the poses that are left, and the last one's identification.</summary>
    private int SamplesToCome =>
        (Math.Max((int)(effort * MostPoses) - posterior.Visits.Count, 0) / 2 * FewSamples) + FullSamples(setup);

    /// <summary>
    /// The samples in each direction that identify a pose. With a prior, 2.5 powers for each response do.
    /// </summary>
    public static int FullSamples(RunSetup setup) =>
        setup.Array.Calibration.Receiver.Phase is null
            ? (5 * setup.Array.Layout.Count / 2) + 3
            : Identification.OrthogonalReadings(setup.Array.Layout.Count);

    public static Trial Identifying(RunSetup setup, Visit visit) =>
        new(visit, new("identification", $"identifying: {visit.Name}"), FullSamples(setup), Settles: true)
        {
            SamplesAfter = 1 + Trial.Dithers,
        };

    /// <summary>It leaves the rotators at the best pose, identified.</summary>
    /// <param name="unrotated">The run's first visit.</param>
    /// <param name="modelOptimum">The commands that are best for lone elements.</param>
    public IEnumerable<Trial> Trials(Visit unrotated, Pose modelOptimum)
    {
        bool moves = rotators.Any(rotator => rotator.Moves);
        Trial first = Identifying(setup, unrotated);
        yield return moves ? first with { SamplesAfter = SamplesToCome } : first;
        if (!moves)
            yield break;
        var outlook = new PoseOutlook(setup, posterior, rotators);
        peaks =
        [
            modelOptimum,
            .. Enumerable
                .Range(-(int)(90 / CommonStepDeg), (int)(180 / CommonStepDeg) + 1)
                .Select(step => Common(step * CommonStepDeg))
                .OrderByDescending(outlook.LikeliestGainDb)
                .Take(KeptPeaks),
        ];
        for (bool settled = false; ; outlook = new(setup, posterior, rotators))
        {
            PoseForecast[] visited = [.. posterior.Visits.Select(visit => outlook.Forecast(visit.Pose))];
            PoseForecast[] fresh = [.. Proposals(outlook).Select(outlook.Forecast)];
            PoseForecast leader = settled ? visited[^1] : visited.MaxBy(pose => pose.MeanDb)!;
            PoseForecast next = fresh.MaxBy(pose => pose.ImprovementOverDb(leader))!;

            // Leaving a pose that is identified costs another identification, so the promise must be as much larger.
            double worthDb = WorthDb / effort * (settled ? 1 + ((double)FullSamples(setup) / FewSamples) : 1);
            if (next.ImprovementOverDb(leader) >= worthDb && CanAfford())
            {
                settled = false;
                Visit visit = Begin(next);
                yield return new(visit, new("comparison", $"trying {visit.Name}"), FewSamples, Settles: false)
                {
                    SamplesAfter = SamplesToCome,
                };
                continue;
            }

            PoseForecast best = settled ? visited[^1] : Chosen(visited, fresh);
            if (best == visited[^1] && Here.Samples >= FullSamples(setup))
            {
                FurtherGainDb = outlook.FurtherGainDb(Here.Pose, peaks[0]);
                yield break;
            }

            settled = true;
            yield return Identifying(setup, best == visited[^1] ? Here : Begin(best));
        }
    }

    public static bool AreAlike(Pose one, Pose other) => one.ApartDeg(other) <= AlikeDeg;

    /// <summary>
    /// The unrotated array wins a tie. The pose that the rotators are at wins within a rating's precision.
    /// </summary>
    private static PoseForecast Chosen(PoseForecast[] visited, PoseForecast[] fresh)
    {
        PoseForecast best = visited.Concat(fresh).MaxBy(pose => pose.MeanDb)!;
        return visited[0].MeanDb + NothingDb >= best.MeanDb ? visited[0]
            : visited[^1].MeanDb + PoseClimb.PrecisionDb >= best.MeanDb ? visited[^1]
            : best;
    }

    private Pose Common(double degrees) => setup.Array.PoseFor([.. Enumerable.Repeat(degrees, count)]);

    private Visit Begin(PoseForecast forecast) =>
        posterior.Visit(
            posterior.Visits.FirstOrDefault(visit => visit.Pose == forecast.Pose)?.Name
                ?? $"pose {posterior.Visits.Count}",
            forecast.Pose
        );

    private bool CanAfford()
    {
        double budget = effort * count * (setup.Sampler.UsesPhase ? PhaseBudget : PowerBudget);
        return posterior.Visits.Count <= effort * MostPoses
            && setup.Experiment.Readings + setup.InEachDirection(FewSamples + FullSamples(setup) + Reserve)
                <= budget * setup.InEachDirection(1);
    }

    /// <summary>The peaks of the likeliest responses, and the highest one's neighbours on some draws.</summary>
    private IEnumerable<Pose> Proposals(PoseOutlook outlook)
    {
        Rng rng = setup.Experiment.Rng;
        Pose Shaken(int nth) =>
            new([
                .. peaks[nth % peaks.Count]
                    .RotationsDeg.Select(angle => rng.Below(2) == 0 ? angle : rng.Uniform(-90, 90)),
            ]);
        Pose[] found =
        [
            .. peaks
                .Concat(Enumerable.Range(0, FreshStarts).Select(Shaken))
                .Select(outlook.Peak)
                .OrderByDescending(peak => peak.GainDb)
                .Select(peak => peak.Pose),
        ];
        peaks = [.. found.Where((one, i) => !found[..i].Any(higher => AreAlike(one, higher))).Take(KeptPeaks)];
        return [.. peaks, .. outlook.DrawnPeaks(peaks[0], DrawnPairs)];
    }
}
