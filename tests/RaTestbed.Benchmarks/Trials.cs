namespace RaTestbed.Benchmarks;

/// <summary>The times of a latency's trials, in the order that they were taken.</summary>
internal sealed class Trials(IReadOnlyList<double> timesMs)
{
    /// <summary>The time within which this share of the trials ended, by nearest rank.</summary>
    public double PercentileMs(double share) => timesMs.Order().ElementAt((int)Math.Ceiling(share * timesMs.Count) - 1);

    public Trials Print(string what)
    {
        Console.WriteLine(
            Invariant(
                $"{what, -34} {timesMs.Count, 3} trials: median {PercentileMs(0.5):0.0} ms, "
                    + $"95th percentile {PercentileMs(0.95):0.0} ms, first {timesMs[0]:0} ms, "
                    + $"worst {timesMs.Max():0} ms"
            )
        );
        return this;
    }
}
