using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// Samples as rows of a least-squares problem, each over its standard deviation. A power gives one row, |F| - a. A
/// reading with a phase gives two: the parts of F exp(j phi) - y along and across y, where phi is the unknown common
/// phase of its group. Those phases are the problem's last unknowns.
/// </summary>
internal sealed class Observations
{
    /// <summary>The prior spread of a common phase, in radians: wide enough to say nothing.</summary>
    private const double CommonPhaseSpread = 2;

    private readonly Row[] rows;

    /// <param name="samples">What was read.</param>
    /// <param name="expected">The field of each sample as it is now believed, which starts each common phase.</param>
    /// <param name="scatters">How each sample scatters.</param>
    public Observations(IReadOnlyList<Sample> samples, IReadOnlyList<Complex> expected, IReadOnlyList<Scatter> scatters)
    {
        List<int> groups = [.. samples.Select(sample => sample.Phase?.Group).OfType<int>().Distinct()];
        var overlaps = new Complex[groups.Count];
        for (int i = 0; i < samples.Count; i++)
        {
            if (samples[i].Phase is { } phase)
            {
                Complex read = Complex.FromPolarCoordinates(samples[i].Amplitude, phase.Radians);
                overlaps[groups.IndexOf(phase.Group)] += read * Complex.Conjugate(expected[i]) / scatters[i].Across;
            }
        }

        CommonPhases = groups.Count;
        rows = [.. samples.SelectMany(RowsOf)];

        IEnumerable<Row> RowsOf(Sample sample, int i)
        {
            var along = new Row(i, 1 / Math.Sqrt(scatters[i].Along), sample.Amplitude, scatters[i].Pedestal);
            if (sample.Phase is not { } phase)
                return [along];
            int group = groups.IndexOf(phase.Group);
            along = along with
            {
                Group = group,
                Turn = Complex.FromPolarCoordinates(1, overlaps[group].Phase - phase.Radians),
            };
            return
            [
                along,
                along with
                {
                    Weight = 1 / Math.Sqrt(scatters[i].Across),
                    Value = 0,
                    Turn = -Complex.ImaginaryOne * along.Turn,
                },
            ];
        }
    }

    public int Rows => rows.Length;

    /// <summary>How many unknowns these samples add to a problem.</summary>
    public int CommonPhases { get; }

    public int SampleOf(int row) => rows[row].Sample;

    public double Deviation(int row) => 1 / rows[row].Weight;

    /// <summary>
    /// Fills one row's residual, and its derivative by its common phase. Returns the slope s with which any other
    /// unknown acts: d residual = Re(s d field).
    /// </summary>
    public Complex Compare(int index, Complex field, double[] unknowns, double[] residuals, double[][]? jacobian)
    {
        ref readonly Row row = ref rows[index];
        if (row.Group is not { } group)
        {
            double amplitude = Math.Sqrt(Units.Power(field) + row.Pedestal);
            residuals[index] = row.Weight * (amplitude - row.Value);
            return Complex.Conjugate(field) * (row.Weight / amplitude);
        }

        int unknown = unknowns.Length - CommonPhases + group;
        Complex slope = row.Turn * Complex.FromPolarCoordinates(row.Weight, CommonPhaseSpread * unknowns[unknown]);
        Complex turned = slope * field;
        residuals[index] = turned.Real - (row.Weight * row.Value);
        jacobian?[unknown][index] = -CommonPhaseSpread * turned.Imaginary;
        return slope;
    }

    /// <summary>For each sample, the largest of a figure over its rows.</summary>
    public double[] BySample(Func<int, double> ofRow) =>
        [.. Enumerable.Range(0, Rows).GroupBy(SampleOf).Select(sample => sample.Max(ofRow))];

    private readonly record struct Row(int Sample, double Weight, double Value, double Pedestal)
    {
        public int? Group { get; init; }

        /// <summary>Turns a field so that this row is its real part.</summary>
        public Complex Turn { get; init; }
    }
}
