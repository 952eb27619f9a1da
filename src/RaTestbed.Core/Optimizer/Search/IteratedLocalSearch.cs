namespace RaTestbed.Core;

/// <summary>
/// Iterated local search with an elite set, over the beams' phases and the rotations. The peaks of a Lagrangian
/// relaxation give starting points, and an estimate of the best level. Each round then perturbs elite points, or starts
/// afresh, and climbs. It ends when the best point is near the estimate or has stood for long: the wider the gap, the
/// longer. The constants here and in <see cref="LocalSearch"/> are empirical. They trade time against the shortfall
/// that docs/optimizer.md states, and never decide whether a design meets the cap.
/// <code>
///   max over phases and rotations of  V = log t,  with t the optimum of the convex problem in Dual
/// </code>
/// </summary>
internal static class IteratedLocalSearch
{
    // The spacing of the angles that the relaxation scans: far finer than an element's beam.
    private const double GridDeg = 5;

    // The budget at an effort of 1, in the units of Problem.StepCost.
    private const double MostWork = 4e9;

    // How many of the best distinct optima are kept as parents.
    private const int Elite = 10;

    // Step costs above which a problem gets less effort, and smaller rounds.
    private const double FullEffortStepCost = 1e6;
    private const double SmallRoundStepCost = 2e5;
    private const double LeastStartShare = 0.1;
    private const int JobsInRound = 16;
    private const int JobsInSmallRound = 4;

    // A climb is given up where it will end further under the best level than this, or than this part of the gap.
    private const double LeastGoalMargin = 0.02;
    private const double GapsPerGoalMargin = 50;

    // Changes of the level, in nepers, that count as progress and that may change the elite's order.
    private const double LeastProgress = 5e-5;
    private const double ReorderingChange = 5e-4;

    // Gaps between the best point and the relaxation's estimate.
    private const double ClosedGapDb = 0.003;
    private const double ReachedGapDb = 0.005;
    private const double NarrowGapDb = 0.03;
    private const double WideGapDb = 0.5;

    // Patience, in failed climbs.
    private const int ShortArrayElements = 32;
    private const double ShortArrayPatience = 48;
    private const double LeastPatience = 16;
    private const double ManySignalsPatience = 512.0;
    private const double PatiencePerNarrowDb = 1500;
    private const double PatiencePerDb = 4000;
    private const double MostPatience = 1000;

    // The share of a round's jobs that start afresh.
    private const double WideGapRestarts = 0.375;
    private const double FewSignalsRestarts = 0.0625;
    private const double ReachedGapRestarts = 0.75;
    private const double UsualRestarts = 0.1875;

    /// <summary>The best local optima that were found, best first.</summary>
    public static List<SearchPoint> Run(Problem problem, SolveOptions options, Deadline deadline)
    {
        var grid = new AngleGrid(problem, GridDeg);
        var pool = new WorkerPool<LocalSearch>(options.Threads, () => new LocalSearch(problem, grid, deadline));
        var rng = new Rng(options.Seed);

        // Large problems get fewer jobs, and arrays that cannot turn have only the phases to search.
        double effortScale = options.Effort * Math.Min(1, FullEffortStepCost / problem.StepCost);
        int starts =
            problem.Signals == 1
                ? 1
                : (int)Math.Ceiling(PhaseStarts.Count(problem.Signals) * Math.Max(effortScale, LeastStartShare));
        int jobs = problem.StepCost > SmallRoundStepCost ? JobsInSmallRound : JobsInRound;
        bool turns = Array.Exists(problem.Rotators, rotator => rotator.Moves);

        List<SearchPoint> peaks = Peaks(pool, starts, deadline);
        List<SearchPoint> elite = [pool.First.RandomizedRounding(peaks[0], rng, double.NegativeInfinity)!];
        for (int done = 0, stale = 0; !deadline.Passed; done += jobs)
        {
            double best = elite[0].Level;
            double gapDb = (peaks[0].Level - best) * Units.DbPerNeper;
            double patience = Math.Min(
                Patience(gapDb, elite.Count, problem) * effortScale,
                turns ? double.PositiveInfinity : 2 * starts
            );
            double work = pool.Sum(search => search.Steps) * problem.StepCost;
            if (stale >= patience || done > 4 * patience || work > MostWork * options.Effort)
                break;

            // Draws from the relaxation come first. Later, perturbations and fresh starts take over.
            int draws = done == 0 ? jobs * 7 / 8 : jobs / 8;
            int restarts = turns ? (int)(jobs * RestartShare(gapDb, problem.Signals)) : jobs;
            List<SearchPoint> open = peaks.FindAll(peak => peak == peaks[0] || peak.Level > best);
            List<SearchPoint> parents = elite;
            double goal = Math.Max(
                elite.Count < Elite ? double.NegativeInfinity : elite[^1].Level,
                best - Math.Max(LeastGoalMargin, gapDb / GapsPerGoalMargin)
            );
            var rngs = new Rng[jobs];
            for (int job = 0; job < jobs; job++)
                rngs[job] = rng.Fork();
            SearchPoint?[] found = pool.Map(jobs, (search, job) => deadline.Passed ? null
                : job < draws ? search.RandomizedRounding(open[(job + (done / 8)) % open.Count], rngs[job], goal)
                : job < draws + restarts ? search.RandomRestart(rngs[job], goal)
                : search.Perturb(parents[rngs[job].Below(1 + rngs[job].Below(parents.Count))], rngs[job], goal));
            elite = SearchPoint.Best([.. elite, .. found], Elite);
            stale = elite[0].Level > best + LeastProgress ? 0 : stale + jobs;
        }

        return Polished(pool, elite);
    }

    private static List<SearchPoint> Peaks(WorkerPool<LocalSearch> pool, int starts, Deadline deadline)
    {
        List<SearchPoint> surveyed = SearchPoint.Best(
            pool.Map(starts, (search, job) => job > 0 && deadline.Passed ? null : search.EvaluateRelaxation(job)),
            (starts + 2) / 3
        );
        return SearchPoint.Best(
            pool.Map(surveyed.Count, (search, job) =>
                deadline.Passed ? surveyed[job] : search.MaximizeRelaxation(surveyed[job])
            ),
            surveyed.Count
        );
    }

    // Where polishing moves the best design much, it may change the order too.
    private static List<SearchPoint> Polished(WorkerPool<LocalSearch> pool, List<SearchPoint> elite)
    {
        SearchPoint first = pool.First.Polish(elite[0]);
        return Math.Abs(first.Level - elite[0].Level) < ReorderingChange
            ? [first, .. elite.GetRange(1, elite.Count - 1)]
            : SearchPoint.Best(
                pool.Map(elite.Count, (search, job) => job == 0 ? first : search.Polish(elite[job])),
                elite.Count
            );
    }

    // How many climbs in a row may fail before the search ends. A short array with several optima gets more, since its
    // climbs are cheap and its optima differ most. With many signals it may also have a narrow peak over the phases,
    // which the ceiling missed.
    private static double Patience(double gapDb, int optima, Problem problem)
    {
        double least = optima > 2 && problem.Elements <= ShortArrayElements ? ShortArrayPatience : LeastPatience;
        least = Math.Max(
            least,
            ManySignalsPatience * Math.Clamp(problem.Signals - 2, 0, 2) / Math.Max(problem.Elements, 4)
        );
        return gapDb < ClosedGapDb && problem.Signals == 1
            ? 0
            : Math.Clamp(gapDb * (gapDb < NarrowGapDb ? PatiencePerNarrowDb : PatiencePerDb), least, MostPatience);
    }

    // Fresh starts pay where the relaxation is far off, and where its peak has been reached but a higher one may exist.
    private static double RestartShare(double gapDb, int signals) =>
        gapDb > WideGapDb ? WideGapRestarts
        : signals < 3 ? FewSignalsRestarts
        : gapDb < ReachedGapDb ? ReachedGapRestarts
        : UsualRestarts;
}
