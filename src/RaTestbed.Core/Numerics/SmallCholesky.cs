using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// A = L L^T in storage that is used again and again. The optimizer factors a 7 by 7 matrix about once a microsecond.
/// </summary>
internal sealed class SmallCholesky(int capacity)
{
    // The diagonal holds reciprocals.
    private readonly double[] factor = new double[capacity * capacity];
    private int size;

    /// <summary>Factors the leading block of a lower triangle. False where it is not positive definite.</summary>
    [MethodImpl(Kernels.Hot)]
    public bool Factor(ReadOnlySpan<double> matrix, int stride, int order, ReadOnlySpan<double> addedDiagonal)
    {
        for (int i = 0; i < order; i++)
        {
            Span<double> row = factor.AsSpan(i * capacity, i);
            matrix.Slice(i * stride, i).CopyTo(row);
            size = i;
            Forward(row);
            double pivot = matrix[(i * stride) + i] + addedDiagonal[i] - Kernels.Dot(row, row);
            if (!(pivot > 0))
                return false;
            factor[(i * capacity) + i] = 1 / Math.Sqrt(pivot);
        }

        size = order;
        return true;
    }

    /// <summary>x = L^-1 x.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Forward(Span<double> x)
    {
        for (int i = 0; i < size; i++)
            x[i] = (x[i] - Kernels.Dot(factor.AsSpan(i * capacity, i), x)) * factor[(i * capacity) + i];
    }

    /// <summary>x = L^-T x.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Back(Span<double> x)
    {
        for (int i = size - 1; i >= 0; i--)
        {
            x[i] *= factor[(i * capacity) + i];
            Kernels.AddScaled(x, -x[i], factor.AsSpan(i * capacity, i));
        }
    }
}
