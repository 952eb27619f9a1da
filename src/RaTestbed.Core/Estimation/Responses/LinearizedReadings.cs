using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// The likelihood of some samples, made linear about a guess of their fields. Each row says
/// Re(slope x field) + turn x common phase + noise = value. A row beyond the knee of <see cref="LeastSquares"/> gets as
/// much more noise as makes its pull that of the heavy tail.
/// </summary>
internal sealed class LinearizedReadings
{
    private readonly Row[] rows;

    public LinearizedReadings(IReadOnlyList<Sample> samples, NoiseModel noise, Complex[] fields)
    {
        var observations = new Observations(
            samples,
            fields,
            [.. samples.Select(sample => noise.OfReceiver(sample.Power, sample.Repeats))]
        );
        double[] residuals = new double[observations.Rows];
        double[] phases = new double[observations.CommonPhases];

        // A row has one common phase at the most, so their derivatives can share an array.
        double[] turns = new double[observations.Rows];
        double[][] byPhase = [.. phases.Select(_ => turns)];
        rows = new Row[observations.Rows];
        for (int r = 0; r < rows.Length; r++)
        {
            int i = observations.SampleOf(r);
            Complex slope = observations.Compare(r, fields[i], phases, residuals, byPhase);
            double weight = LeastSquares.Weight(residuals[r]);
            rows[r] = new(
                i,
                weight * slope,
                weight * turns[r],
                samples[i].Phase?.Group ?? 0,
                weight * ((slope * fields[i]).Real - residuals[r])
            );
        }

        Misfit = residuals.Sum(residual => LeastSquares.Loss(residual));
    }

    /// <summary>-2 ln(likelihood) at the guess, less a constant. On clean data it is chi squared.</summary>
    public double Misfit { get; }

    public int Rows => rows.Length;

    public int SampleOf(int row) => rows[row].Sample;

    /// <summary>What each row reads beyond these fields.</summary>
    public double[] Innovations(Complex[] fields) =>
        Array.ConvertAll(rows, row => row.Value - (row.Slope * fields[row.Sample]).Real);

    /// <summary>The factored covariance of the innovations, for fields with this covariance.</summary>
    [MethodImpl(Kernels.Hot)]
    public Cholesky Factor(Complex[][] covariance) => Cholesky.Of(rows.Length, (r, s) =>
        {
            ref readonly Row one = ref rows[r];
            ref readonly Row other = ref rows[s];
            return (Kernels.Dot(other.Slope, one.Slope * covariance[one.Sample][other.Sample]) / 2)
                + (one.Group == other.Group ? one.Turn * other.Turn : 0)
                + (r == s ? 1 : 0);
        });

    /// <summary>
    /// Gathers a solution's rows by sample, so that the fields change by their covariance times this.
    /// </summary>
    public Complex[] Pulls(double[] solution)
    {
        var pulls = new Complex[rows.Length == 0 ? 0 : rows[^1].Sample + 1];
        for (int r = 0; r < rows.Length; r++)
            pulls[rows[r].Sample] += Complex.Conjugate(rows[r].Slope) * solution[r] / 2;
        return pulls;
    }

    private readonly record struct Row(int Sample, Complex Slope, double Turn, int Group, double Value);
}
