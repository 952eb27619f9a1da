using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>The ideal model's gain against the signal's direction, for one series of a comparison.</summary>
/// <param name="Name">The series'.</param>
/// <param name="GainsDb">By direction in degrees. Empty where there is no curve.</param>
/// <param name="Note">Why there is none, or why it is coarse.</param>
internal sealed record ModelCurve(string Name, SortedDictionary<double, double> GainsDb, string? Note);

/// <summary>Designs anew for the directions between those that were measured, as a run designs for its own.</summary>
/// <param name="arrayOf">Gives the ideal array of a stored job's rig.</param>
/// <param name="cancellation">Ends the work with an exception.</param>
internal sealed class ModelCurves(Func<string, ArrayModel> arrayOf, CancellationToken cancellation)
{
    /// <summary>Each step halves the last, so a curve that runs out of time keeps an even one.</summary>
    private static readonly double[] StepsDeg = [4, 2, 1];

    /// <summary>For all the curves of a picture: about as long as a person waits for one.</summary>
    public TimeSpan TimeLimit { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Whether the signal's direction tells each scene from the others.</summary>
    public static bool GoByDirection(IReadOnlyList<ComparisonRow> runs) =>
        runs.All(row => row.DirectionDeg is not null)
        && runs.DistinctBy(row => row.SceneNumber).Count() == runs.DistinctBy(row => row.DirectionDeg).Count();

    /// <summary>For each series that has several directions.</summary>
    public Dictionary<Condition, ModelCurve> Of(IReadOnlyList<ComparisonRow> runs)
    {
        // The fixed array's designs are quick, so the time that they leave goes to the others.
        IGrouping<Condition, ComparisonRow>[] series =
        [
            .. runs.GroupBy(row => row.Condition)
                .Where(rows => rows.DistinctBy(row => row.DirectionDeg).Skip(1).Any())
                .OrderBy(rows => rows.Key.Scheme != Condition.FixedScheme),
        ];
        Dictionary<Condition, ModelCurve> curves = [];
        long start = TimeProvider.System.GetTimestamp();
        foreach (IGrouping<Condition, ComparisonRow> rows in GoByDirection(runs) ? series : [])
        {
            TimeSpan left = TimeLimit - TimeProvider.System.GetElapsedTime(start);
            curves[rows.Key] = Curve([.. rows], left / (series.Length - curves.Count));
        }

        return curves;
    }

    /// <summary>
    /// The multiples of the step, and where the curve must be exact: at the points and in the notches.
    /// </summary>
    private static IEnumerable<double> Directions(ComparisonRow[] rows, double stepDeg)
    {
        double[] measuredDeg = [.. rows.Select(row => row.DirectionDeg!.Value)];
        double fromDeg = measuredDeg.Min();
        double toDeg = measuredDeg.Max();
        return Enumerable
            .Range(0, (int)(180 / stepDeg) + 1)
            .Select(step => step * stepDeg)
            .Union(measuredDeg)
            .Union(rows[0].Scene!.Interferers.SelectMany(sector => new[] { sector.FromDeg, sector.ToDeg }))
            .Where(angle => angle >= fromDeg && angle <= toDeg);
    }

    private ModelCurve Curve(ComparisonRow[] rows, TimeSpan allowed)
    {
        string name = rows[0].Name;
        ModelCurve None(string why) =>
            new(name, [], $"The model of \"{name}\" is marked only at the measured directions, since {why}");

        if (rows[0].Condition.Method == Condition.GivenMethod)
            return None("the designs are your own.");
        if (rows.DistinctBy(row => JobComparison.KeyOf(row.Scene! with { SignalsDeg = [] })).Skip(1).Any())
            return None("its scenes differ in their interferers or cap.");
        ArrayModel array;
        try
        {
            array = arrayOf(rows[0].First.Id);
        }
        catch (InputException problem)
        {
            return None($"the rig file that {rows[0].First.Id} keeps cannot be read here: {problem.Message}");
        }

        using var timeUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (allowed > TimeSpan.Zero)
            timeUp.CancelAfter(allowed);
        else
            timeUp.Cancel();
        ModelCurve curve = None("its designs take too long for a curve.");
        foreach (double stepDeg in StepsDeg)
        {
            SortedDictionary<double, double> finer = new(curve.GainsDb);
            foreach (double angle in Directions(rows, stepDeg).Except(curve.GainsDb.Keys))
            {
                if (GainDb(array, rows[0], angle, timeUp.Token) is not { } gainDb)
                    return curve;
                finer[angle] = gainDb;
            }

            string coarse = Invariant(
                $"The model's curve of \"{name}\" has steps of {stepDeg} degrees, since finer ones take too long."
            );
            curve = new(name, finer, stepDeg == StepsDeg[^1] ? null : coarse);
        }

        return curve;
    }

    /// <summary>Null where the time ran out, since a design that was cut short is not the model's.</summary>
    private double? GainDb(ArrayModel array, ComparisonRow row, double signalDeg, CancellationToken timeUp)
    {
        SolveOptions options = new()
        {
            Scheme = RunChoices.SchemeOf(row.Condition.Scheme!),
            Method = RunChoices.IsPaper(row.Condition.Method!) ? SolveMethod.Paper : SolveMethod.Best,

            // A server draws these too, and leaves one core to the rig and STOP.
            Threads = Math.Max(1, Environment.ProcessorCount - 1),
        };
        Design design = Solver.Solve(array, row.Scene! with { SignalsDeg = [signalDeg] }, options, timeUp);
        cancellation.ThrowIfCancellationRequested();
        return timeUp.IsCancellationRequested ? null : design.GainDb(signalDeg);
    }
}
