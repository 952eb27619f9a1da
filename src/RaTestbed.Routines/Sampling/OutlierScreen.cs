using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Tells which of some readings at one setting stand apart from the rest: a Hampel test, or for a few readings the
/// largest cluster. A reading is only ever called an outlier by others of the same setting, never by a model, which may
/// itself be wrong.
/// </summary>
internal static class OutlierScreen
{
    /// <summary>Two good readings differ by this many standard deviations of one about once in 50,000.</summary>
    private const double Limit = 6;

    /// <summary>From this many on, readings show their own scatter, though it may be twice what they show.</summary>
    private const int SelfScaling = 6;
    private const double ScatterDoubt = 2;

    /// <param name="readings">Single readings of one setting.</param>
    /// <param name="noise">What is known of the receiver.</param>
    /// <param name="allowance">By how much the amplitude may truly have changed between the readings.</param>
    /// <param name="asked">How many were asked for. Any others were taken because those disagreed.</param>
    public static RawSample[] Agreeing(IReadOnlyList<RawSample> readings, NoiseModel noise, double allowance, int asked)
    {
        // Other transmitters add power, so of two that do equally well the weaker is believed.
        IEnumerable<RawSample> weakestFirst = readings.OrderBy(one => one.Power);
        return asked >= SelfScaling
            ? Around(weakestFirst.MinBy(one => readings.Sum(other => Math.Abs(one.Amplitude - other.Amplitude)))!)
            : weakestFirst.Select(Around).MaxBy(cluster => cluster.Length)!;

        RawSample[] Around(RawSample centre)
        {
            Scatter scatter = noise.OfReceiver(centre.Power, 1);
            return
            [
                .. readings
                    .Where(Within(one => Math.Abs(one.Amplitude - centre.Amplitude), scatter.Along))
                    .Where(Within(one => Across(one, centre), scatter.Across)),
            ];
        }

        double Across(RawSample one, RawSample centre) =>
            noise.PhaseNoise > 0 && one.Phase is { } own && centre.Phase is { } usual && own.Group == usual.Group
                ? centre.Amplitude * Math.Abs(Math.IEEERemainder(own.Radians - usual.Radians, Math.Tau))
                : 0;

        Func<RawSample, bool> Within(Func<RawSample, double> distance, double variance)
        {
            double seen = asked < SelfScaling ? 0 : ScatterDoubt * Robust.Deviation(readings.Select(distance));
            double most = double.Hypot(Limit * Math.Max(Math.Sqrt(variance), seen), allowance);
            return one => distance(one) <= most;
        }
    }
}
