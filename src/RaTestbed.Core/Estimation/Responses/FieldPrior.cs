using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// The fields of some readings, before they are read. Each is linear in unknowns that are circular normal and
/// unrelated. An unknown belongs to a term of the model, and has that term's size as its rms value.
/// </summary>
internal sealed class FieldPrior(int terms)
{
    private readonly List<int> termOf = [];
    private readonly List<LinearField> fields = [];

    // For each term and field, its covariance with the fields up to itself at a size of one. Leading zeros are left
    // out.
    private readonly List<Complex[]>[] covariances = [.. Enumerable.Range(0, terms).Select(_ => new List<Complex[]>())];

    public IReadOnlyList<LinearField> Fields => fields;

    public int Unknowns => termOf.Count;

    /// <summary>Returns the new unknown's place.</summary>
    public int AddUnknown(int term)
    {
        termOf.Add(term);
        return termOf.Count - 1;
    }

    [MethodImpl(Kernels.Hot)]
    public void Add(LinearField field)
    {
        fields.Add(field);
        var own = new Complex[Unknowns];
        for (int k = 0; k < field.Unknowns.Length; k++)
            own[field.Unknowns[k]] = field.Slopes[k];
        Complex[][] rows = [.. covariances.Select(_ => new Complex[fields.Count])];
        for (int j = 0; j < fields.Count; j++)
        {
            (_, int[] unknowns, Complex[] slopes) = fields[j];
            for (int k = 0; k < unknowns.Length; k++)
                rows[termOf[unknowns[k]]][j] += own[unknowns[k]] * Complex.Conjugate(slopes[k]);
        }

        for (int term = 0; term < terms; term++)
            covariances[term].Add([.. rows[term].SkipWhile(entry => entry == 0)]);
    }

    /// <summary>The rows of the fields' covariance, each up to its diagonal.</summary>
    public Complex[][] Covariance(double[] sizes)
    {
        var rows = new Complex[fields.Count][];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = new Complex[i + 1];
            for (int term = 0; term < terms; term++)
            {
                Complex[] tail = covariances[term][i];
                Kernels.AddScaled(
                    Kernels.Reals(rows[i].AsSpan(i + 1 - tail.Length)),
                    sizes[term] * sizes[term],
                    Kernels.Reals(tail)
                );
            }
        }

        return rows;
    }

    public Complex[] Draw(double[] sizes, Rng rng) => [.. termOf.Select(term => sizes[term] * rng.ComplexNormal())];

    /// <summary>The likeliest change of the unknowns that changes the fields by their covariance times this.</summary>
    [MethodImpl(Kernels.Hot)]
    public Complex[] Explain(Complex[] pulls, double[] sizes)
    {
        var change = new Complex[Unknowns];
        for (int i = 0; i < pulls.Length; i++)
        {
            (_, int[] unknowns, Complex[] slopes) = fields[i];
            for (int k = 0; k < unknowns.Length; k++)
                change[unknowns[k]] += Complex.Conjugate(slopes[k]) * pulls[i];
        }

        for (int k = 0; k < change.Length; k++)
            change[k] *= sizes[termOf[k]] * sizes[termOf[k]];
        return change;
    }
}
