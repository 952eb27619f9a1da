using MathNet.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Returns now and then to one strong reference state. The scatter within visits is the receiver's noise, and the
/// change between them is drift. Time is counted in readings, which an interruption does not stretch.
/// </summary>
internal sealed class DriftTrack(Sampler sampler, Setting reference)
{
    private readonly List<(double When, double[] LevelsDb)> visits = [];

    public Estimate NoiseDb
    {
        get
        {
            int freedom = visits.Sum(visit => visit.LevelsDb.Length - 1);
            double noise = Math.Sqrt(
                visits.Sum(visit => visit.LevelsDb.Sum(level => Math.Pow(level - visit.LevelsDb.Average(), 2)))
                    / freedom
            );

            // A receiver that rounds its answers may repeat itself exactly, and still be wrong by the rounding.
            noise = Math.Max(noise, Math.Max(sampler.ResolutionDb / Math.Sqrt(12), 0.005));
            return new Estimate(noise, noise / Math.Sqrt(2 * freedom));
        }
    }

    /// <summary>The change of level from the first visit to the last, along a straight line.</summary>
    public Estimate DriftDb
    {
        get
        {
            (double slope, double uncertainty, _) = Line();
            double span = visits[^1].When - visits[0].When;
            return new Estimate(slope * span, uncertainty * span);
        }
    }

    public void Visit(int readings)
    {
        double when = sampler.Experiment.Readings + (readings / 2.0);
        visits.Add((when, [.. sampler.Powers(reference, readings).Select(Units.Db)]));
    }

    /// <summary>
    /// The drift in dB at a reading, from the first visit on. The line and the bends away from it are each shrunk by
    /// the share that noise would explain, so a steady rig is not "corrected" by the noise of its own reference.
    /// </summary>
    public Func<int, double> Curve()
    {
        if (visits.Count < 3)
            return _ => 0;
        (double slope, double uncertainty, double[] bends) = Line();
        double bendMisfit =
            bends.Select((bend, i) => bend * bend * visits[i].LevelsDb.Length).Sum()
            / Math.Pow(NoiseDb.Value, 2)
            / (visits.Count - 2);
        double keptSlope = slope * Kept(Math.Pow(slope / uncertainty, 2));
        double keptBends = Kept(bendMisfit);
        double[] times = [.. visits.Select(visit => visit.When)];
        var curve = Interpolate.Linear(
            times,
            times.Select((when, i) => (keptSlope * (when - times[0])) + (keptBends * (bends[i] - bends[0])))
        );
        return reading => curve.Interpolate(Math.Clamp(reading, times[0], times[^1]));

        static double Kept(double overNoise) => overNoise > 4 ? 1 - (1 / overNoise) : 0;
    }

    private (double Slope, double Uncertainty, double[] Bends) Line()
    {
        (double When, double Level)[] points =
        [
            .. visits.SelectMany(visit => visit.LevelsDb.Select(level => (visit.When, level))),
        ];
        double when = points.Average(point => point.When);
        double mean = points.Average(point => point.Level);
        double spread = points.Sum(point => Math.Pow(point.When - when, 2));
        double slope = spread > 0 ? points.Sum(point => (point.When - when) * (point.Level - mean)) / spread : 0;
        return (
            slope,
            spread > 0 ? NoiseDb.Value / Math.Sqrt(spread) : 0,
            [.. visits.Select(visit => visit.LevelsDb.Average() - mean - (slope * (visit.When - when)))]
        );
    }
}
