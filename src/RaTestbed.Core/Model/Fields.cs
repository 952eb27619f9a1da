using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>Sums over the elements of an array.</summary>
internal static class Fields
{
    /// <summary>The table with each phase, counted from one state's, of the other sign.</summary>
    public static StateTable Mirrored(StateTable table, int about) =>
        new([.. table.Transfers.Select(transfer => table[about] * Complex.Conjugate(transfer / table[about]))])
        {
            Bits = table.Bits,
            Controls = table.Controls,
        };

    /// <summary>The array's output: each response times its channel's transfer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Sum(ReadOnlySpan<Complex> responses, ReadOnlySpan<Complex> transfers)
    {
        Complex sum = 0;
        for (int n = 0; n < responses.Length; n++)
            sum += responses[n] * transfers[n];
        return sum;
    }

    /// <summary>The output's power averaged over all phases.</summary>
    public static double Incoherent(ReadOnlySpan<Complex> responses, ReadOnlySpan<Complex> transfers)
    {
        double sum = 0;
        for (int n = 0; n < responses.Length; n++)
            sum += Units.Power(responses[n] * transfers[n]);
        return sum;
    }

    /// <summary>The rms difference between two sets of responses, as a share of the second's rms response.</summary>
    public static double Apart(Complex[] responses, Complex[] reference) =>
        Math.Sqrt(responses.Zip(reference, Complex.Subtract).Sum(Units.Power) / reference.Sum(Units.Power));

    /// <summary>
    /// Power cannot show a phase common to all elements. This picks the one that brings them nearest to a model.
    /// </summary>
    public static Complex[] Aligned(IReadOnlyList<Complex> responses, IReadOnlyList<Complex> model)
    {
        Complex overlap = responses.Zip(model, (own, other) => Complex.Conjugate(own) * other).Aggregate(Complex.Add);
        Complex turn = Complex.FromPolarCoordinates(1, overlap.Phase);
        return [.. responses.Select(response => response * turn)];
    }
}
