using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// A = L L^T for a positive definite A, on vector instructions. A calibration factors hundreds of unknowns many times.
/// </summary>
internal sealed class SymmetricFactor
{
    private readonly double[][] lower;

    /// <summary>Asks for the entries on and below the diagonal only.</summary>
    public SymmetricFactor(int size, Func<int, int, double> entry)
    {
        lower = new double[size][];
        for (int i = 0; i < size; i++)
        {
            double[] row = lower[i] = new double[i + 1];
            for (int j = 0; j < i; j++)
                row[j] = (entry(i, j) - Dot(row.AsSpan(0, j), lower[j])) / lower[j][j];

            // Rounding can eat a pivot that is tiny beside its entry. What is left of it then is the rounding error.
            double diagonal = entry(i, i);
            row[i] = Math.Sqrt(Math.Max(diagonal - Dot(row.AsSpan(0, i), row), 1e-15 * diagonal));
        }
    }

    public int Size => lower.Length;

    public double LogDeterminant => 2 * lower.Sum(row => Math.Log(row[^1]));

    /// <summary>Row i of L, up to its diagonal.</summary>
    public ReadOnlySpan<double> Row(int i) => lower[i];

    /// <summary>The sum of a_i b_i over the length of a.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> sums = Vector<double>.Zero;
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
            sums += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>L^-1 b. The product of two such results is a^T A^-1 b.</summary>
    public double[] Forward(ReadOnlySpan<double> b)
    {
        double[] y = new double[Size];
        int first = Math.Max(b.IndexOfAnyExcept(0), 0);
        for (int i = first; i < Size; i++)
            y[i] = (b[i] - Dot(lower[i].AsSpan(first..i), y.AsSpan(first))) / lower[i][i];
        return y;
    }

    /// <summary>L^-T y. Of white noise it makes noise with covariance A^-1.</summary>
    public double[] Backward(ReadOnlySpan<double> y)
    {
        double[] x = y.ToArray();
        for (int i = Size - 1; i >= 0; i--)
        {
            double[] row = lower[i];
            double value = x[i] /= row[i];
            for (int j = 0; j < i; j++)
                x[j] -= value * row[j];
        }

        return x;
    }

    /// <summary>A^-1 b.</summary>
    public double[] Solve(ReadOnlySpan<double> b) => Backward(Forward(b));

    /// <summary>b^T A^-1 b.</summary>
    public double InverseForm(ReadOnlySpan<double> b)
    {
        double[] y = Forward(b);
        return Dot(y, y);
    }
}
