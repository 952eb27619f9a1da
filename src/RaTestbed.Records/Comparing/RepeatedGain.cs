using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>
/// The mean of repeated runs' weakest gains. Noise and repeatability average away. The receiver's floor does not, nor
/// does the scale, which all runs share (JCGM 100, 5.2).
/// </summary>
internal sealed class RepeatedGain
{
    private const double Confidence = 0.95;

    private readonly ComparedJob[] runs;

    public RepeatedGain(IEnumerable<ComparedJob> repeats)
    {
        // A simulator that is given the same seed gives the same noise, and such a copy is no new evidence.
        runs = [.. repeats.DistinctBy(run => run.Weakest.MeasuredDb)];
        double[] gainsDb = [.. runs.Select(run => run.Weakest.MeasuredDb)];
        MeanDb = gainsDb.Average();
        ScatterDb = Count > 1 ? gainsDb.StandardDeviation() : null;
    }

    public int Count => runs.Length;

    public double MeanDb { get; }

    /// <summary>The standard deviation of the runs. Null for one alone.</summary>
    public double? ScatterDb { get; }

    /// <summary>Taken as shared across calibrations too, since their reference is.</summary>
    public double ScaleDb => runs.Average(ScaleOf);

    public Estimate Gain => new(MeanDb, double.Hypot(OwnDb, ScaleDb));

    /// <summary>Whether the runs scatter beyond their budgets, by a chi-square test.</summary>
    public bool IsWidened =>
        ScatterDb is { } seenDb
        && (Count - 1) * seenDb * seenDb > ChiSquared.InvCDF(Count - 1, Confidence) * ExpectedDb * ExpectedDb;

    private double ExpectedDb => runs.Select(RandomOf).RootMeanSquare();

    private double OwnDb => double.Hypot(RandomDb, runs.Average(run => run.Weakest.Budget?.FloorDb ?? 0));

    /// <summary>
    /// By the budgets or by the scatter, whichever is more. Scatter that the budgets cannot explain has a cause of its
    /// own, such as another design in each run. Few runs say little of its size, so Student's t widens it.
    /// </summary>
    private double RandomDb
    {
        get
        {
            if (ScatterDb is not { } seenDb)
                return ExpectedDb;
            if (IsWidened)
                seenDb *= StudentT.InvCDF(0, 1, Count - 1, (1 + Confidence) / 2) / Estimate.Coverage95;
            return Math.Max(ExpectedDb, seenDb) / Math.Sqrt(Count);
        }
    }

    /// <summary>
    /// This gain less a fixed array's. On each calibration, what both have of the scale cancels. How well the fixed
    /// array points at broadside is the same in every repeat.
    /// </summary>
    public Estimate Over(RepeatedGain other)
    {
        double scaleVariance = runs.Concat(other.runs)
            .Select(run => run.Origin.CalibrationId)
            .Distinct()
            .Sum(calibration => Math.Pow(ScaleFrom(calibration) - other.ScaleFrom(calibration), 2));
        return new Estimate(MeanDb - other.MeanDb, Math.Sqrt(scaleVariance))
            .Widened(OwnDb)
            .Widened(other.OwnDb)
            .Widened(other.runs.Average(run => run.PointingUncertaintyDb ?? 0));
    }

    private static double ScaleOf(ComparedJob run) => run.Weakest.Budget?.ScaleDb ?? 0;

    private static double RandomOf(ComparedJob run) =>
        run.Weakest.Budget is { } budget
            ? double.Hypot(budget.NoiseDb, budget.RepeatabilityDb ?? 0)
            : run.Weakest.UncertaintyDb;

    private double ScaleFrom(string? calibration) =>
        runs.Where(run => run.Origin.CalibrationId == calibration).Sum(ScaleOf) / Count;
}
