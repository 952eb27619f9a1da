using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RaTestbed.Core;

/// <summary>
/// One pattern toward each direction (a row) at each rotation of a grid (a column). Rows are padded with zeros to whole
/// vectors.
/// </summary>
internal sealed class PatternTable
{
    private readonly ElementPattern pattern;
    private readonly double[] directionsDeg;
    private readonly double[] real;

    // Null for a pattern without phase, which halves the work.
    private readonly double[]? imaginary;
    private double[]? strays;

    public PatternTable(ElementPattern pattern, double[] anglesDeg, double[] directionsDeg)
    {
        this.pattern = pattern;
        this.directionsDeg = directionsDeg;
        AnglesDeg = anglesDeg;
        Width = Kernels.Padded(anglesDeg.Length + 1);
        real = new double[directionsDeg.Length * Width];
        PeakField = Units.AmplitudeOfDb(pattern.PeakGainDbi);
        for (int d = 0; d < directionsDeg.Length; d++)
        {
            for (int j = 0; j < anglesDeg.Length; j++)
            {
                Complex response = pattern.Response(directionsDeg[d] - Units.BroadsideDeg - anglesDeg[j]);
                real[(d * Width) + j] = response.Real;
                if (response.Imaginary != 0)
                    (imaginary ??= new double[real.Length])[(d * Width) + j] = response.Imaginary;
            }
        }
    }

    public double[] AnglesDeg { get; }

    public int Width { get; }

    public double PeakField { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex At(int direction, int point) =>
        new(real[(direction * Width) + point], imaginary?[(direction * Width) + point] ?? 0);

    /// <summary>For each grid angle, the most that the pattern strays from the chord to the next.</summary>
    public ReadOnlySpan<double> Strays(int direction) => (strays ??= FindStrays()).AsSpan(direction * Width, Width);

    /// <summary>Adds factor times pattern to each direction's field, at a place between grid points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddBetween(double place, ReadOnlySpan<Complex> factors, Span<Complex> fields)
    {
        int i = (int)place;
        double share = place - i;
        for (int d = 0; d < factors.Length; d++, i += Width)
        {
            fields[d] += factors[d] * (real[i] + (share * (real[i + 1] - real[i])));
            if (imaginary is not null)
                fields[d] += Kernels.TimesJ(factors[d]) * (imaginary[i] + (share * (imaginary[i + 1] - imaginary[i])));
        }
    }

    /// <summary>|sum over directions of factor times pattern|^2, at one vector of grid points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Powers(ReadOnlySpan<Complex> factors, nuint point)
    {
        Vector256<double> x = default;
        Vector256<double> y = default;
        foreach (Complex factor in factors)
        {
            Vector256<double> inPhase = Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(real), point);
            x += inPhase * factor.Real;
            y += inPhase * factor.Imaginary;
            if (imaginary is not null)
            {
                Vector256<double> quadrature = Vector256.LoadUnsafe(
                    ref MemoryMarshal.GetArrayDataReference(imaginary),
                    point
                );
                x -= quadrature * factor.Imaginary;
                y += quadrature * factor.Real;
            }

            point += (nuint)Width;
        }

        return (x * x) + (y * y);
    }

    private double[] FindStrays()
    {
        double[] found = new double[real.Length];
        for (int d = 0; d < directionsDeg.Length; d++)
        {
            for (int j = 0; j + 1 < AnglesDeg.Length; j++)
            {
                found[(d * Width) + j] = pattern.ChordError(
                    directionsDeg[d] - Units.BroadsideDeg - AnglesDeg[j + 1],
                    directionsDeg[d] - Units.BroadsideDeg - AnglesDeg[j]
                );
            }
        }

        return found;
    }
}
