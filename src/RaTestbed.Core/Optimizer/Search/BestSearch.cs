namespace RaTestbed.Core;

/// <summary>
/// The search behind the best method. The relaxation's peaks over the beams' phases give starts, and a ceiling. Rounds
/// of local climbs follow, until the best design is near the ceiling or has stood for long: the wider the gap, the
/// longer.
/// </summary>
internal static class BestSearch
{
    private const double GridDeg = 5;
    private const double MostWork = 4e9;
    private const int Elite = 10;

    /// <summary>The best local optima that were found, best first.</summary>
    public static List<Candidate> Run(Problem problem, SolveOptions options, Deadline deadline)
    {
        var grid = new AngleGrid(problem, GridDeg);
        var crew = new Crew<Explorer>(options.Threads, () => new Explorer(problem, grid, deadline));
        var rng = new Rng(options.Seed);

        // Large problems get fewer jobs, and arrays that cannot turn have only the phases to search.
        double plenty = options.Effort * Math.Min(1, 1e6 / problem.StepCost);
        int starts =
            problem.Signals == 1 ? 1 : (int)Math.Ceiling(PhaseStarts.Count(problem.Signals) * Math.Max(plenty, 0.1));
        int jobs = problem.StepCost > 2e5 ? 4 : 16;
        bool turns = Array.Exists(problem.Rotators, rotator => rotator.Moves);

        List<Candidate> peaks = Peaks(crew, starts, deadline);
        List<Candidate> elite = [crew.First.Round(peaks[0], rng, double.NegativeInfinity)!];
        for (int done = 0, stale = 0; !deadline.Passed; done += jobs)
        {
            double best = elite[0].Level;
            double gapDb = (peaks[0].Level - best) * Units.DbPerNeper;
            double patience = Math.Min(
                Patience(gapDb, elite.Count, problem) * plenty,
                turns ? double.PositiveInfinity : 2 * starts
            );
            double work = crew.Sum(explorer => explorer.Steps) * problem.StepCost;
            if (stale >= patience || done > 4 * patience || work > MostWork * options.Effort)
                break;

            // Draws from the relaxation come first. Later, kicks and fresh starts take over.
            int draws = done == 0 ? jobs * 7 / 8 : jobs / 8;
            int scatters = turns ? (int)(jobs * ScatterShare(gapDb, problem.Signals)) : jobs;
            List<Candidate> open = peaks.FindAll(peak => peak == peaks[0] || peak.Level > best);
            List<Candidate> parents = elite;
            double goal = Math.Max(
                elite.Count < Elite ? double.NegativeInfinity : elite[^1].Level,
                best - Math.Max(0.02, gapDb / 50)
            );
            var rngs = new Rng[jobs];
            for (int job = 0; job < jobs; job++)
                rngs[job] = rng.Fork();
            Candidate?[] found = crew.Map(jobs, (explorer, job) => deadline.Passed ? null
                : job < draws ? explorer.Round(open[(job + (done / 8)) % open.Count], rngs[job], goal)
                : job < draws + scatters ? explorer.Scatter(rngs[job], goal)
                : explorer.Kick(parents[rngs[job].Below(1 + rngs[job].Below(parents.Count))], rngs[job], goal));
            elite = Candidate.Best([.. elite, .. found], Elite);
            stale = elite[0].Level > best + 5e-5 ? 0 : stale + jobs;
        }

        return Polished(crew, elite);
    }

    private static List<Candidate> Peaks(Crew<Explorer> crew, int starts, Deadline deadline)
    {
        List<Candidate> surveyed = Candidate.Best(
            crew.Map(starts, (explorer, job) => job > 0 && deadline.Passed ? null : explorer.Survey(job)),
            (starts + 2) / 3
        );
        return Candidate.Best(
            crew.Map(surveyed.Count, (explorer, job) =>
                deadline.Passed ? surveyed[job] : explorer.Relax(surveyed[job])
            ),
            surveyed.Count
        );
    }

    // Where polishing moves the best design much, it may change the order too.
    private static List<Candidate> Polished(Crew<Explorer> crew, List<Candidate> elite)
    {
        Candidate first = crew.First.Polish(elite[0]);
        return Math.Abs(first.Level - elite[0].Level) < 5e-4
            ? [first, .. elite.GetRange(1, elite.Count - 1)]
            : Candidate.Best(
                crew.Map(elite.Count, (explorer, job) => job == 0 ? first : explorer.Polish(elite[job])),
                elite.Count
            );
    }

    // How many climbs in a row may fail before the search ends. A short array with several optima gets more, since its
    // climbs are cheap and its optima differ most. With many signals it may also have a narrow peak over the phases,
    // which the ceiling missed.
    private static double Patience(double gapDb, int optima, Problem problem)
    {
        double least = optima > 2 && problem.Elements <= 32 ? 48 : 16;
        least = Math.Max(least, 512.0 * Math.Clamp(problem.Signals - 2, 0, 2) / Math.Max(problem.Elements, 4));
        return gapDb < 0.003 && problem.Signals == 1
            ? 0
            : Math.Clamp(gapDb * (gapDb < 0.03 ? 1500 : 4000), least, 1000);
    }

    // Fresh starts pay where the relaxation is far off, and where its peak has been reached but a higher one may exist.
    private static double ScatterShare(double gapDb, int signals) =>
        gapDb > 0.5 ? 0.375
        : signals < 3 ? 0.0625
        : gapDb < 0.005 ? 0.75
        : 0.1875;
}
