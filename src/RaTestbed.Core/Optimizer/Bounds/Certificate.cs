namespace RaTestbed.Core;

/// <summary>
/// A proven limit on the weakest signal's gain, by branch and bound over the beams' phases and, on short arrays, the
/// rotations. The boxes always cover every design, so the highest box's level is a true bound whenever the work stops.
/// </summary>
internal static class Certificate
{
    private const double CoarseDeg = 2;
    private const double FineDeg = 0.5;
    private const double CloseEnough = 0.004 / Units.DbPerNeper;
    private const int CellsInRound = 4;
    private const int MostCells = 4000;
    private const int WindowedCost = 3;

    // Problems whose steps cost more than this get fewer cells, down to a least number.
    private const double FullBudgetStepCost = 2e4;
    private const int LeastCells = 4;
    private const double RoundingDb = 1e-9;

    public static double UpperBoundDb(Problem problem, double designDb, SolveOptions options, Deadline deadline)
    {
        // By Cauchy and Schwarz no design beats the full gain.
        double fullDb = Units.Db(problem.Array.FullGain) + RoundingDb;
        double floor = (designDb / Units.DbPerNeper) + CloseEnough;
        if (deadline.Passed)
            return fullDb;
        var coarse = new AngleGrid(problem, CoarseDeg);
        var fine = new AngleGrid(problem, FineDeg);
        var pool = new WorkerPool<CellBound>(options.Threads, () => new CellBound(problem, coarse, fine, deadline));
        var cells = new PriorityQueue<PhaseCell, double>();
        PhaseCell whole = pool.First.Bound(PhaseCell.Whole(problem.Signals, fullDb / Units.DbPerNeper), floor);
        cells.Enqueue(whole, -whole.Level);
        bool Open(PhaseCell cell) =>
            cell.Level > floor && (cell.Cut is not null || cell.Slack(cell.Multipliers) > CloseEnough / 2);
        double budget = options.Effort * MostCells * Math.Min(1, FullBudgetStepCost / problem.StepCost);
        for (int proved = 0; proved < Math.Max(budget, LeastCells) && Open(cells.Peek()) && !deadline.Passed; )
        {
            var parts = new List<PhaseCell>();
            for (int i = 0; i < CellsInRound && cells.Count > 0 && Open(cells.Peek()); i++)
                parts.AddRange(cells.Dequeue().Split());
            foreach (
                PhaseCell part in pool.Map(parts.Count, (bound, job) =>
                    deadline.Passed ? parts[job] : bound.Bound(parts[job], floor)
                )
            )
            {
                cells.Enqueue(part, -part.Level);
            }
            proved += parts.Sum(part => part.Windows is null ? 1 : WindowedCost);
        }

        return Math.Max(cells.Peek().Level * Units.DbPerNeper, Units.NoPowerDb);
    }
}
