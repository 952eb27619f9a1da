using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RaTestbed.Core;

/// <summary>
/// Best-improvement local search over single moves and pairs of moves, each a step or so, on an exact penalty function.
/// One channel's step is coarser than a deep null, but among thousands of pairs some nearly cancel.
/// <code>
///   merit = min_k |y_k| - penalty sum_l max(0, |y_l| - limit_l),  with y the fields at unit power
/// </code>
/// </summary>
internal sealed class PairMoveSearch(CodedBeam beam, Rng rng)
{
    private const int MaxMoves = 192;
    private const int Stride = MaxMoves + Kernels.Lanes;

    // From here on only the worst excess counts, not their sum, so that caps which cannot be met are missed least.
    private const double StiffPenalty = 100;

    // Passes: a few, and one more for each element up to a limit.
    private const int LeastPasses = 12;
    private const int MostExtraPasses = 64;

    // A move must gain this share, so that rounding cannot make the search cycle, and stays this share inside a cap.
    private const double LeastGainShare = 1e-5;
    private const double CapMarginShare = 1e-6;

    // The room in the list that one channel's moves may need, and the longest array whose phases move two steps.
    private const int MovesPerChannel = 16;
    private const int ShortArrayElements = 8;

    // The first move is always to stay, so a single move is a pair with that one. Effects lie move by move, for the
    // vector loop.
    private readonly Move[] moves = new Move[Stride];
    private readonly double[] real = new double[Stride * beam.Fields.Length];
    private readonly double[] imaginary = new double[Stride * beam.Fields.Length];
    private readonly double[] powers = new double[Stride];
    private readonly Complex[] fields = new Complex[beam.Fields.Length];
    private int count;

    [MethodImpl(Kernels.Hot)]
    public void Run(double penalty, Deadline deadline)
    {
        for (
            int pass = 0;
            pass < LeastPasses + Math.Min(beam.Books.Length, MostExtraPasses) && !deadline.Passed;
            pass++
        )
        {
            ListMoves();
            int first = 0;
            int second = 0;
            double best = double.NegativeInfinity;
            for (int a = 0; a < count; a++)
            {
                for (int d = 0; d < fields.Length; d++)
                    fields[d] = beam.Fields[d] + new Complex(real[(d * Stride) + a], imaginary[(d * Stride) + a]);
                for (int b = 0; b < Math.Max(a, 1); b += Kernels.Lanes)
                {
                    Vector256<double> merits = Merits(b, beam.Power + powers[a], penalty, best);
                    if (!Vector256.GreaterThanAny(merits, Vector256.Create(best)))
                        continue;
                    for (int i = b; i < b + Kernels.Lanes; i++)
                    {
                        if (merits[i - b] > best && (i == 0 || (i < a && moves[a].IndependentOf(moves[i]))))
                        {
                            first = a;
                            second = i;
                            best = merits[i - b] + (LeastGainShare * Math.Abs(merits[i - b]));
                        }
                    }
                }
            }

            if (first == 0)
                return;
            beam.Apply(moves[first]);
            if (second > 0)
                beam.Apply(moves[second]);
        }
    }

    // The merits of the fields plus each of a vector of moves. It stops subtracting once none can beat the rival.
    private Vector256<double> Merits(int move, double power, double penalty, double rival)
    {
        Vector256<double> Power(int d)
        {
            Vector256<double> x =
                Vector256.LoadUnsafe(ref real[(d * Stride) + move]) + Vector256.Create(fields[d].Real);
            Vector256<double> y =
                Vector256.LoadUnsafe(ref imaginary[(d * Stride) + move]) + Vector256.Create(fields[d].Imaginary);
            return (x * x) + (y * y);
        }

        Vector256<double> total = Vector256.LoadUnsafe(ref powers[move]) + Vector256.Create(power);
        Vector256<double> weakest = Power(0);
        for (int k = 1; k < beam.Signals; k++)
            weakest = Vector256.MinNative(weakest, Power(k));
        if (rival > 0 && Vector256.LessThanOrEqualAll(weakest, total * (rival * rival)))
            return default;
        Vector256<double> inverse = Vector256<double>.One / total;
        Vector256<double> field = Vector256.Sqrt(weakest * inverse);
        Vector256<double> merits = field;
        for (int l = 0; l < beam.Limits.Length && Vector256.GreaterThanAny(merits, Vector256.Create(rival)); l++)
        {
            Vector256<double> over =
                Vector256.Sqrt(Power(beam.Signals + l) * inverse)
                - Vector256.Create(beam.Limits[l] * (1 - CapMarginShare));
            merits =
                penalty < StiffPenalty
                    ? merits - (Vector256.MaxNative(over, default) * penalty)
                    : Vector256.MinNative(merits, field - (over * (penalty * beam.Limits[0] / beam.Limits[l])));
        }

        return merits;
    }

    // A long array offers a random run of its elements and rotators.
    private void ListMoves()
    {
        count = 1;
        for (int i = 0, start = rng.Below(beam.Rotators.Length); i < beam.Rotators.Length && count < MaxMoves / 3; i++)
        {
            int r = (start + i) % beam.Rotators.Length;
            for (int j = 0; j < 4 && beam.Rotators[r].Moves; j++)
            {
                Rotator rotator = beam.Rotators[r];
                double byDeg = rotator.Glides ? Math.Exp(rng.Uniform(-2, 2.5)) : rotator.StepDeg * (1 + (j / 2));
                Add(beam.Turning(r, j % 2 == 0 ? byDeg : -byDeg));
            }
        }

        for (
            int i = 0, start = rng.Below(beam.Books.Length);
            i < beam.Books.Length && count + MovesPerChannel <= MaxMoves;
            i++
        )
        {
            int n = (start + i) % beam.Books.Length;
            CodeBook book = beam.Books[n];
            Code now = beam.Codes[n];
            int reach =
                book.Levels == 1 ? 3
                : beam.Books.Length <= ShortArrayElements ? 2
                : 1;
            int depth = book.Phases == 1 ? 3 : 1;
            for (
                int level = Math.Max(now.Level - depth, 0);
                level <= Math.Min(now.Level + depth, book.Levels - 1);
                level++
            )
            {
                Code centre = level == now.Level ? now : book.AtLevel(now, level);
                for (
                    int turn = -Math.Min(reach, (book.Phases - 1) / 2);
                    turn <= Math.Min(reach, book.Phases / 2);
                    turn++
                )
                {
                    if (turn != 0 || level != now.Level)
                        Add(beam.Setting(n, book.Turned(centre, turn)));
                }
            }
        }
    }

    private void Add(in Move move)
    {
        moves[count] = move;
        powers[count] = beam.Effect(move, fields);
        for (int d = 0; d < fields.Length; d++)
        {
            real[(d * Stride) + count] = fields[d].Real;
            imaginary[(d * Stride) + count] = fields[d].Imaginary;
        }
        count++;
    }
}
