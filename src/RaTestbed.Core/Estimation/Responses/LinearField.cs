using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>A field that is linear in a few of many complex unknowns: offset + sum of slope_k x unknown_k.</summary>
/// <param name="Offset">The field where all unknowns are zero.</param>
/// <param name="Unknowns">The places of those that it depends on.</param>
/// <param name="Slopes">One for each of them.</param>
internal sealed record LinearField(Complex Offset, int[] Unknowns, Complex[] Slopes)
{
    public static LinearField Of(int unknown, Complex slope) => new(0, [unknown], [slope]);

    public static LinearField Sum(IEnumerable<LinearField> fields)
    {
        Complex offset = 0;
        OrderedDictionary<int, Complex> slopes = [];
        foreach (LinearField field in fields)
        {
            offset += field.Offset;
            for (int k = 0; k < field.Unknowns.Length; k++)
                slopes[field.Unknowns[k]] = slopes.GetValueOrDefault(field.Unknowns[k]) + field.Slopes[k];
        }

        return new(offset, [.. slopes.Keys], [.. slopes.Values]);
    }

    public LinearField Times(Complex factor) =>
        new(Offset * factor, Unknowns, Array.ConvertAll(Slopes, slope => slope * factor));

    [MethodImpl(Kernels.Hot)]
    public Complex At(ReadOnlySpan<Complex> unknowns)
    {
        Complex field = Offset;
        for (int k = 0; k < Unknowns.Length; k++)
            field += Slopes[k] * unknowns[Unknowns[k]];
        return field;
    }
}
