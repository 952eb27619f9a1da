using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Finds codes whose interferers stay under the cap by a margin that fits the uncertainty. Readings at and around a
/// design lie near its nulls, where a receiver's relative noise is least, so a few of them shrink the margin more than
/// many random ones.
/// </summary>
internal sealed class Refinement(
    CalibratedArray array,
    Sampler sampler,
    Directions directions,
    double capPower,
    Candidate candidate
)
{
    private const int MostRounds = 3;

    /// <summary>In rms errors of the complex field: 3.5 standard deviations of its magnitude.</summary>
    private const double Coverage = 2.5;

    /// <summary>Another round is taken while the margin costs more gain than this.</summary>
    private const double CheapDb = 0.12;
    private const double DriftDb = 0.1;
    private const double DitherRadians = 0.25;
    private const double DeepestShare = 0.1;

    /// <summary>The readings of one round in each interferer's direction.</summary>
    public static int RoundReadings(int elements) => 3 + (elements / 4);

    public CodeDesign Design(CodeDesign codes, int readingsAfter)
    {
        codes = Redesign(codes);
        for (int round = 0; round < MostRounds; round++)
        {
            sampler.Experiment.Begin(
                new("refinement", "refining"),
                (RoundReadings(array.Layout.Count) * directions.Identified.Length * sampler.Repeats) + readingsAfter
            );
            Func<double, Complex[]> before = candidate.Responses();
            Try(codes);
            bool surprised =
                directions.Signals.Any(signal =>
                    Math.Abs(
                        array.GainDb(before(signal), candidate.Beam(codes))
                            - array.GainDb(candidate.At(signal).Responses, candidate.Beam(codes))
                    ) > 0.3
                ) || directions.Identified.Any(direction => !candidate.At(direction).Fit.Fits);

            CodeDesign fresh = Redesign(codes);
            if (!IsSafe(codes) || fresh.MinGainDb > MinGainDb(codes) + 0.05)
                codes = fresh;
            if (!surprised && IsSafe(codes) && MarginCostDb(codes) <= CheapDb)
                break;
        }

        return codes;
    }

    /// <summary>The margins depend a little on the codes, so a design that misses its own is made again.</summary>
    private CodeDesign Redesign(CodeDesign like)
    {
        CodeDesign codes = candidate.Codes(directions, Caps(like, 1.1));
        return IsSafe(codes) || !codes.CapsMet
            ? codes
            : candidate.Codes(directions, direction =>
                Math.Min(Caps(like, 1.3)(direction), Caps(codes, 1.3)(direction))
            );
    }

    private bool IsSafe(CodeDesign codes)
    {
        Func<double, Complex[]> responses = candidate.Responses();
        Func<double, double> caps = Caps(codes, 1);
        return directions.Guarded.All(direction =>
            array.GainDb(responses(direction), candidate.Beam(codes)) <= Units.Db(caps(direction))
        );
    }

    private double MinGainDb(CodeDesign codes) =>
        directions.Signals.Min(signal => array.GainDb(candidate.At(signal).Responses, candidate.Beam(codes)));

    private double MarginCostDb(CodeDesign codes) =>
        candidate.IdealGainDb(directions, candidate.Responses(), _ => capPower)
        - candidate.IdealGainDb(directions, candidate.Responses(), Caps(codes, 1));

    /// <summary>
    /// The cap less what identification, the tables and the check's own noise may add, for codes like these.
    /// </summary>
    private Func<double, double> Caps(CodeDesign like, double slack)
    {
        Complex[] transfers = Fields.Transfers(array.Channels, like.PhaseCodes, like.AttenuatorCodes);
        double unit = array.UnitGainPower(like.AttenuatorCodes);
        double floor = array.Noise.FloorPower / unit;
        double readable =
            Math.Sqrt(
                Math.Max(
                    (
                        capPower
                        * Units.PowerOfDb(
                            -DriftDb
                                - (4 * array.Noise.NoiseDb / Math.Sqrt(Verification.UsualReadings * sampler.Repeats))
                        )
                    ) - floor,
                    0
                )
            ) - (4 * Math.Sqrt(floor / 2 / Verification.UsualReadings / sampler.Repeats));
        return direction =>
        {
            // Between the samples of a sector the responses are interpolated, which a tenth of their misfit allows for.
            Identification nearest = candidate.At(directions.Interferers.MinBy(sample => Math.Abs(sample - direction)));
            double tables =
                array.Noise.TableError + (nearest.Pose.ProbeDeg == direction ? 0 : 0.1 * array.Calibration.Misfit);
            double error = double.Hypot(
                nearest.Fit.FieldUncertainty(transfers),
                tables * Math.Sqrt(Fields.Incoherent(nearest.Responses, transfers))
            );
            return Math.Pow(
                Math.Max(readable - (slack * Coverage * error / Math.Sqrt(unit)), DeepestShare * Math.Sqrt(capPower)),
                2
            );
        };
    }

    private void Try(CodeDesign codes)
    {
        Rng rng = sampler.Experiment.Rng;
        foreach (double direction in directions.Identified)
        {
            Identification known = candidate.At(direction);
            known.Read(codes.PhaseCodes, codes.AttenuatorCodes);
            for (
                int i = 1;
                i < (directions.Interferers.Contains(direction) ? RoundReadings(array.Layout.Count) : 2);
                i++
            )
            {
                int[] phases = [.. codes.PhaseCodes];
                foreach (int n in new[] { rng.Below(phases.Length), rng.Below(phases.Length) })
                {
                    StateTable shifter = array.Channels[n].Shifter;
                    double turn = Math.Max(DitherRadians, 2 * Math.PI / shifter.Count) * (rng.Below(2) == 0 ? -1 : 1);
                    phases[n] = Shifters.Nearest(shifter, shifter[phases[n]].Phase + turn);
                }

                known.Read(phases, codes.AttenuatorCodes);
            }

            // A fit that these readings have upset may be a false one, which only more random readings can settle.
            known.Complete(0, known.Samples.Count + (known.Fit.Fits ? 0 : array.Layout.Count), double.PositiveInfinity);
        }
    }
}
