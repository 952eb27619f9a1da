using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RaTestbed.Core;

/// <summary>
/// Inner loops on vectors. Vector256 is one AVX register on x64 and a pair of NEON or SSE registers elsewhere.
/// Unlike Vector&lt;T&gt; it has the same lanes on every machine, so sums round alike.
/// </summary>
internal static class Kernels
{
    public const int Lanes = 4;

    /// <summary>
    /// Marks an inner loop, to be compiled once and fully. ReadyToRun cannot inline Complex or precompile spans of it,
    /// and a solve is over before tiered compilation has replaced its slow first code.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public static int Padded(int length) => (length + Lanes - 1) / Lanes * Lanes;

    public static Span<double> Reals(Span<Complex> values) => MemoryMarshal.Cast<Complex, double>(values);

    /// <summary>The sum of a_i b_i over the length of a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double x = ref MemoryMarshal.GetReference(a);
        ref double y = ref MemoryMarshal.GetReference(b[..a.Length]);
        double sum = 0;
        int i = 0;
        if (a.Length >= 2 * Lanes)
        {
            Vector256<double> even = default;
            Vector256<double> odd = default;
            for (; i <= a.Length - (2 * Lanes); i += 2 * Lanes)
            {
                even += Vector256.LoadUnsafe(ref x, (nuint)i) * Vector256.LoadUnsafe(ref y, (nuint)i);
                odd += Vector256.LoadUnsafe(ref x, (nuint)i + Lanes) * Vector256.LoadUnsafe(ref y, (nuint)i + Lanes);
            }

            sum = Sum(even + odd);
        }

        for (; i < a.Length; i++)
            sum += Unsafe.Add(ref x, i) * Unsafe.Add(ref y, i);
        return sum;
    }

    /// <summary>sum += scale * values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> sum, double scale, ReadOnlySpan<double> values)
    {
        ref double x = ref MemoryMarshal.GetReference(values);
        ref double y = ref MemoryMarshal.GetReference(sum[..values.Length]);
        int i = 0;
        for (; i <= values.Length - Lanes; i += Lanes)
        {
            (Vector256.LoadUnsafe(ref y, (nuint)i) + (Vector256.LoadUnsafe(ref x, (nuint)i) * scale)).StoreUnsafe(
                ref y,
                (nuint)i
            );
        }
        for (; i < values.Length; i++)
            Unsafe.Add(ref y, i) += scale * Unsafe.Add(ref x, i);
    }

    /// <summary>
    /// Adds the products of the first <paramref name="length"/> entries of each two rows to a lower triangle.
    /// </summary>
    [MethodImpl(Hot)]
    public static void AddGram(Span<double> gram, int size, ReadOnlySpan<double> rows, int stride, int length)
    {
        for (int i = 0; i < size; i++)
        {
            ReadOnlySpan<double> row = rows.Slice(i * stride, length);
            for (int j = 0; j <= i; j++)
                gram[(i * size) + j] += Dot(row, rows.Slice(j * stride, length));
        }
    }

    /// <summary>The sum of conj(a_i) b_i, for a length that is a whole number of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Inner(ReadOnlySpan<double> a, ReadOnlySpan<double> jTimesA, ReadOnlySpan<double> b)
    {
        ref double x = ref MemoryMarshal.GetReference(a);
        ref double y = ref MemoryMarshal.GetReference(jTimesA[..a.Length]);
        ref double z = ref MemoryMarshal.GetReference(b[..a.Length]);
        Vector256<double> real = default;
        Vector256<double> imaginary = default;
        for (nuint i = 0; i + Lanes <= (nuint)a.Length; i += Lanes)
        {
            Vector256<double> other = Vector256.LoadUnsafe(ref z, i);
            real += Vector256.LoadUnsafe(ref x, i) * other;
            imaginary += Vector256.LoadUnsafe(ref y, i) * other;
        }

        return new Complex(Sum(real), Sum(imaginary));
    }

    /// <summary>Re(conj(a) b): the dot product of two complex numbers as plane vectors.</summary>
    public static double Dot(Complex a, Complex b) => (a.Real * b.Real) + (a.Imaginary * b.Imaginary);

    public static Complex TimesJ(Complex a) => new(-a.Imaginary, a.Real);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(Vector256<double> lanes)
    {
        Vector128<double> pair = lanes.GetLower() + lanes.GetUpper();
        return pair[0] + pair[1];
    }
}
