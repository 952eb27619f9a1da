using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// The Cholesky factorization A = L L^T of a positive definite A, on one thread and in storage that can be used again.
/// docs/architecture.md sets its speed beside MathNet's.
/// </summary>
/// <param name="capacity">The most rows that a matrix may have.</param>
internal sealed class Cholesky(int capacity)
{
    // A pivot under this share of its diagonal entry is only rounding error: doubles have about 16 digits.
    private const double LeastPivotShare = 1e-15;

    // The rows of L, each up to its diagonal, one after another.
    private readonly double[] lower = new double[StartOf(capacity)];
    private readonly double[] inverseDiagonal = new double[capacity];

    public int Size { get; private set; }

    public double LogDeterminant => -2 * inverseDiagonal.Take(Size).Sum(Math.Log);

    /// <summary>
    /// Factors a matrix that is positive definite in theory, such as a covariance. A pivot that rounding has eaten is
    /// given the size of that rounding. Only the entries on and below the diagonal are asked for.
    /// </summary>
    public static Cholesky Of(int size, Func<int, int, double> entry)
    {
        var factor = new Cholesky(size);
        for (int i = 0; i < size; i++)
        {
            Span<double> row = factor.NextRow();
            for (int j = 0; j < i; j++)
                row[j] = entry(i, j);
            double diagonal = entry(i, i);
            factor.AddPivot(Math.Max(factor.Eliminate(row, diagonal), LeastPivotShare * diagonal));
        }

        return factor;
    }

    /// <summary>Factors the leading block of a lower triangle. False where it is not positive definite.</summary>
    [MethodImpl(Kernels.Hot)]
    public bool TryFactor(ReadOnlySpan<double> matrix, int stride, int order, ReadOnlySpan<double> addedDiagonal)
    {
        Size = 0;
        for (int i = 0; i < order; i++)
        {
            Span<double> row = NextRow();
            matrix.Slice(i * stride, i).CopyTo(row);
            double pivot = Eliminate(row, matrix[(i * stride) + i] + addedDiagonal[i]);
            if (!(pivot > 0))
                return false;
            AddPivot(pivot);
        }

        return true;
    }

    /// <summary>Row i of L, up to its diagonal.</summary>
    public ReadOnlySpan<double> Row(int i) => lower.AsSpan(StartOf(i), i + 1);

    /// <summary>Forward substitution: x = L^-1 x.</summary>
    [MethodImpl(Kernels.Hot)]
    public void ForwardInPlace(Span<double> x, int leadingZeros = 0)
    {
        Span<double> rest = x[leadingZeros..];
        for (int i = leadingZeros; i < Size; i++)
        {
            ReadOnlySpan<double> row = lower.AsSpan(StartOf(i) + leadingZeros, i - leadingZeros);
            x[i] = (x[i] - Kernels.Dot(row, rest)) * inverseDiagonal[i];
        }
    }

    /// <summary>Back substitution: x = L^-T x.</summary>
    [MethodImpl(Kernels.Hot)]
    public void BackInPlace(Span<double> x)
    {
        for (int i = Size - 1; i >= 0; i--)
        {
            x[i] *= inverseDiagonal[i];
            Kernels.AddScaled(x, -x[i], lower.AsSpan(StartOf(i), i));
        }
    }

    /// <summary>L^-1 b. The product of two such results is a^T A^-1 b.</summary>
    public double[] Forward(ReadOnlySpan<double> b)
    {
        double[] x = b[..Size].ToArray();
        ForwardInPlace(x, Math.Max(x.AsSpan().IndexOfAnyExcept(0), 0));
        return x;
    }

    /// <summary>L^-T y. Of white noise it makes noise with covariance A^-1.</summary>
    public double[] Backward(ReadOnlySpan<double> y)
    {
        double[] x = y.ToArray();
        BackInPlace(x);
        return x;
    }

    /// <summary>A^-1 b.</summary>
    public double[] Solve(ReadOnlySpan<double> b) => Backward(Forward(b));

    /// <summary>b^T A^-1 b.</summary>
    public double InverseForm(ReadOnlySpan<double> b)
    {
        double[] y = Forward(b);
        return Kernels.Dot(y, y);
    }

    private static int StartOf(int row) => (row * (row + 1)) >> 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> NextRow() => lower.AsSpan(StartOf(Size), Size);

    // Turns a row of A into that of L, and returns the square of its diagonal entry.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Eliminate(Span<double> row, double diagonal)
    {
        ForwardInPlace(row);
        return diagonal - Kernels.Dot(row, row);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPivot(double pivot)
    {
        double root = Math.Sqrt(pivot);
        lower[StartOf(Size) + Size] = root;
        inverseDiagonal[Size++] = 1 / root;
    }
}
