using System.Numerics;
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
    /// <summary>
    /// No receiver is trusted beyond this, in dB; it keeps the fits of a noiseless simulation well posed.
    /// </summary>
    private const double LeastNoiseDb = 0.005;

    /// <summary>A drift is believed once its square is this many times what noise would give: two deviations.</summary>
    private const double Evidence = 4;

    private readonly List<Visited> visits = [];

    public Estimate NoiseDb
    {
        get
        {
            int freedom = visits.Sum(visit => visit.Readings.Length - 1);
            double squares = visits.Sum(visit =>
                visit.LevelsDb.Sum(level => Math.Pow(level - visit.LevelsDb.Average(), 2))
            );

            // A receiver that rounds its answers may repeat itself exactly, and still be wrong by the rounding.
            double roundingDb = sampler.ResolutionDb / Math.Sqrt(12);
            double noise = Math.Max(Math.Sqrt(squares / freedom), Math.Max(roundingDb, LeastNoiseDb));
            return new Estimate(noise, noise / Math.Sqrt(2 * freedom));
        }
    }

    /// <summary>
    /// The scatter of the phase in radians, with its drift over a few readings. Zero where none is read.
    /// </summary>
    public double PhaseNoise
    {
        get
        {
            double[][] stretches =
            [
                .. from visit in visits
                from stretch in visit
                    .Readings.Select(reading => reading.Phase)
                    .OfType<RelativePhase>()
                    .GroupBy(phase => phase.Group, phase => phase.Radians)
                select stretch.ToArray(),
            ];
            int freedom = stretches.Sum(phases => phases.Length - 1);
            return freedom == 0
                ? 0
                : Math.Max(Math.Sqrt(stretches.Sum(Squares) / freedom), LeastNoiseDb / Units.DbPerNeper);

            static double Squares(double[] phases)
            {
                double mean = phases
                    .Select(phase => Complex.FromPolarCoordinates(1, phase))
                    .Aggregate(Complex.Add)
                    .Phase;
                return phases.Sum(phase => Math.Pow(Math.IEEERemainder(phase - mean, Math.Tau), 2));
            }
        }
    }

    /// <summary>The mean level of the first visit.</summary>
    public double LevelDbm => visits[0].LevelsDb.Average();

    /// <summary>The change of level from the first visit to the last, along a straight line.</summary>
    public Estimate DriftDb => Line().Slope.Times(visits[^1].When - visits[0].When);

    /// <summary>The mean pace of the drift, as far as it stands out from noise.</summary>
    public double DbPerReading => Believed(Line().Slope);

    public void Visit(int samples) => visits.Add(new Visited(sampler.Repeat(reference, samples * sampler.Repeats)));

    /// <summary>
    /// The drift in dB at a reading, from the first visit on. The line and the bends away from it are each shrunk by
    /// the share that noise would explain, so a steady rig is not "corrected" by the noise of its own reference.
    /// </summary>
    public Func<int, double> Curve()
    {
        if (visits.Count < 3)
            return _ => 0;
        (Estimate slope, double[] bends) = Line();
        double bendSquares = bends.Select((bend, i) => bend * bend * visits[i].Readings.Length).Sum();
        double keptBends = Kept(bendSquares / Math.Pow(NoiseDb.Value, 2) / (visits.Count - 2));
        double[] times = [.. visits.Select(visit => visit.When)];
        var curve = Interpolate.Linear(
            times,
            times.Select((when, i) => (Believed(slope) * (when - times[0])) + (keptBends * (bends[i] - bends[0])))
        );
        return reading => curve.Interpolate(Math.Clamp(reading, times[0], times[^1]));
    }

    private static double Believed(Estimate slope) => slope.Value * Kept(Math.Pow(slope.Value / slope.Uncertainty, 2));

    private static double Kept(double overNoise) => overNoise > Evidence ? 1 - (1 / overNoise) : 0;

    private Trend Line()
    {
        double count = visits.Sum(visit => visit.Readings.Length);
        double when = Sum(visit => visit.When) / count;
        double mean = Sum(visit => visit.LevelsDb.Average()) / count;
        double spread = Sum(visit => Math.Pow(visit.When - when, 2));
        Estimate slope =
            visits.Count < 2
                ? default
                : new(
                    Sum(visit => (visit.When - when) * (visit.LevelsDb.Average() - mean)) / spread,
                    NoiseDb.Value / Math.Sqrt(spread)
                );
        return new Trend(
            slope,
            [.. visits.Select(visit => visit.LevelsDb.Average() - mean - (slope.Value * (visit.When - when)))]
        );

        double Sum(Func<Visited, double> value) => visits.Sum(visit => visit.Readings.Length * value(visit));
    }

    private sealed record Visited(RawSample[] Readings)
    {
        public double When { get; } = Readings.Average(reading => reading.Index);

        public double[] LevelsDb { get; } = [.. Readings.Select(reading => Units.Db(reading.Power))];
    }

    /// <summary>A straight line's slope, and each visit's level less the line's.</summary>
    private sealed record Trend(Estimate Slope, double[] Bends);
}
