using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>A rotator that the relaxation divides between angles, and their mean.</summary>
internal readonly record struct MixedRotator(int Rotator, double MeanDeg);

/// <summary>
/// The dual with every rotation left free. The Lagrangian splits by rotator, so the energy is the sum of each one's
/// highest share p(theta) over its grid. The maximum is smoothed to (sum p^m)^(1/m), which keeps the energy's root a
/// norm, and so convex.
/// </summary>
internal sealed class RelaxedDual : Dual
{
    private const int Columns = 128;

    // An angle whose share of the soft maximum is under e to this power is left out.
    private const double NegligibleLogShare = -12;

    // A mix whose variance, in square degrees, is under this is only rounding.
    private const double LeastVariance = 1e-6;

    // The step cost at which all of a rotator's angles are pooled into one, and the least share for any problem.
    private const double FullyPooledStepCost = 1e7;
    private const double SmallProblemShare = 0.002;

    private readonly Problem problem;
    private readonly AngleGrid grid;
    private readonly Complex[] coefficients;
    private readonly Complex[] turns;
    private readonly Complex[] responses;
    private readonly double[] powers;
    private readonly double[] shares;
    private readonly double[] energies;
    private readonly double[] columns;
    private readonly double[] mean;
    private readonly double[] pulls;
    private readonly double[] pooled;
    private readonly int[] counts;
    private readonly int[] points;

    // In the curvature, angles with less than this share are pooled: one stands for several. A large problem pools
    // more.
    private readonly double leastShare;
    private int filled;

    public RelaxedDual(Problem problem, AngleGrid grid)
        : base(problem.Signals, problem.Interferers)
    {
        this.problem = problem;
        this.grid = grid;
        int rotators = problem.Rotators.Length;
        int directions = problem.Directions;
        coefficients = new Complex[directions];
        turns = new Complex[directions];
        responses = new Complex[directions];
        powers = new double[rotators * grid.Width];
        shares = new double[rotators * grid.Width];
        points = new int[rotators * grid.Width];
        energies = new double[rotators];
        counts = new int[rotators];
        columns = new double[Order * Columns];
        mean = new double[Order];
        pulls = new double[Order * grid.Width];
        leastShare = Math.Clamp(problem.StepCost / FullyPooledStepCost, SmallProblemShare, 1);
        pooled = new double[grid.Width];
        Array.Fill(Offsets, problem.LeastOffset);
    }

    /// <summary>m = 2^Sharpness.</summary>
    public int Sharpness { get; set; }

    /// <summary>Confines each rotator that has one.</summary>
    public Window?[]? Windows { get; set; }

    /// <summary>The energy with the true maximum over each grid.</summary>
    public double PeakEnergy { get; private set; }

    public override void Prepare()
    {
        for (int d = 0; d < turns.Length; d++)
            turns[d] = d < Signals ? Complex.FromPolarCoordinates(1, Phases[d]) : Complex.One;
    }

    /// <summary>Draws an angle for each rotator, with the odds at which the relaxation mixes them.</summary>
    public void Draw(Rng rng, Span<double> anglesDeg)
    {
        for (int r = 0; r < anglesDeg.Length; r++)
        {
            int i = r * grid.Width;
            int last = i + counts[r] - 1;
            for (double left = rng.Uniform(); i < last && left >= shares[i]; i++)
                left -= shares[i];
            anglesDeg[r] = grid.AnglesDeg[r][points[i]];
        }
    }

    /// <summary>
    /// The rotator whose mix of angles is widest for its energy, and the mean of that mix. Null where none is mixed.
    /// </summary>
    public MixedRotator? MostMixed()
    {
        MixedRotator? most = null;
        double widest = 0;
        for (int r = 0; r < energies.Length; r++)
        {
            double meanDeg = 0;
            double square = 0;
            for (int i = r * grid.Width; i < (r * grid.Width) + counts[r]; i++)
            {
                double angleDeg = grid.AnglesDeg[r][points[i]];
                meanDeg = meanDeg + (shares[i] * angleDeg);
                square = square + (shares[i] * angleDeg * angleDeg);
            }

            double width = energies[r] * (square - (meanDeg * meanDeg) - LeastVariance);
            if (width > widest)
            {
                most = new MixedRotator(r, meanDeg);
                widest = width;
            }
        }

        return most;
    }

    [MethodImpl(Kernels.Hot)]
    protected override double Energy(ReadOnlySpan<double> multipliers)
    {
        Coefficients(multipliers, coefficients);
        double energy = 0;
        double exponent = 1 << Sharpness;
        double negligible = Math.Exp(NegligibleLogShare / exponent);
        PeakEnergy = 0;
        for (int r = 0; r < energies.Length; r++)
        {
            int first = r * grid.Width;
            int count = 0;
            Span<double> scan = powers.AsSpan(first, grid.Width);
            Span<double> odds = shares.AsSpan(first, grid.Width);
            double top = grid.Scan(r, coefficients, scan, Windows?[r]);
            double sum = 0;
            double least = top * negligible;
            for (int j = 0, length = grid.AnglesDeg[r].Length; j < length; j++)
            {
                if (scan[j] <= least)
                    continue;
                double share = scan[j] / top;
                for (int i = 0; i < Sharpness; i++)
                    share *= share;
                points[first + count] = j;
                odds[count] = share;
                sum += share;
                count++;
            }

            for (int i = 0; i < count; i++)
                odds[i] /= sum;
            counts[r] = count;
            if (count == 0)
                points[first] = 0;
            energy += energies[r] = count > 1 ? top * Math.Exp(Math.Log(sum) / exponent) : top;
            PeakEnergy += top;
        }

        return energy;
    }

    // With shares s_j and pulls u_j = grad p_j / (2 p_j), a rotator of energy q adds q mean(u) to the slope, and q
    // (mean(hess p_j / (2 p_j)) + 2 (m - 1) cov(u)) to the curvature. Both parts of that are sums of squares of
    // columns.
    [MethodImpl(Kernels.Hot)]
    protected override void Differentiate()
    {
        Array.Clear(Slope);
        Array.Clear(Curvature);
        double pool = 0;
        for (int r = 0; r < energies.Length; r++)
        {
            int first = r * grid.Width;
            Array.Clear(mean);
            for (int i = 0; i < counts[r]; i++)
            {
                Span<double> pull = pulls.AsSpan(i * Order, Order);
                double share = shares[first + i];
                pooled[i] =
                    share >= leastShare ? share
                    : (pool += share) >= leastShare ? leastShare
                    : 0;
                pool -= pool >= leastShare ? leastShare : 0;
                Pull(r, points[first + i], pooled[i], pull);
                Kernels.AddScaled(mean, share, pull);
            }

            Kernels.AddScaled(Slope, energies[r], mean);
            for (int i = 0; i < counts[r] && counts[r] > 1; i++)
            {
                if (pooled[i] == 0)
                    continue;
                double weight = Math.Sqrt(2 * ((1 << Sharpness) - 1) * energies[r] * pooled[i]);
                int column = Reserve(1);
                for (int a = 0; a < Order; a++)
                    columns[(a * Columns) + column] = weight * (pulls[(i * Order) + a] - mean[a]);
            }
        }

        Flush();
    }

    [MethodImpl(Kernels.Hot)]
    private void Pull(int rotator, int point, double share, Span<double> pull)
    {
        double inverse = 1 / powers[(rotator * grid.Width) + point];
        double weight = Math.Sqrt(energies[rotator] * share * inverse);
        pull.Clear();
        foreach (int n in problem.Rotators[rotator].Members)
        {
            PatternTable table = grid.TableOf(n);
            Complex field = 0;
            for (int d = 0; d < responses.Length; d++)
            {
                responses[d] = problem.Steering[(n * responses.Length) + d] * table.At(d, point);
                field += coefficients[d] * responses[d];
            }

            field *= inverse;
            int column = share == 0 ? -1 : Reserve(2);
            for (int d = 0; d < responses.Length; d++)
            {
                (int real, int imaginary) = Coordinates(d);
                Complex row = turns[d] * responses[d];
                pull[real] += Kernels.Dot(field, row);
                pull[imaginary] += Kernels.Dot(field, Kernels.TimesJ(row));
                if (column < 0)
                    continue;
                columns[(real * Columns) + column] = columns[(imaginary * Columns) + column + 1] = weight * row.Real;
                columns[(imaginary * Columns) + column] = -(
                    columns[(real * Columns) + column + 1] = weight * row.Imaginary
                );
            }
        }
    }

    private int Reserve(int count)
    {
        if (filled + count > Columns)
            Flush();
        return (filled += count) - count;
    }

    private void Flush()
    {
        Kernels.AddGram(Curvature, Order, columns, Columns, filled);
        filled = 0;
    }
}
