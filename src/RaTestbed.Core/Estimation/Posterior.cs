namespace RaTestbed.Core;

/// <summary>Laplace's approximation at a fit's least point: the unknowns have the covariance (J^T J + I)^-1.</summary>
internal sealed class Posterior(Cholesky precision, double[][] jacobian, double[] residuals, double misfit)
{
    /// <summary>A row that the fit follows more closely than this has no other to be checked against.</summary>
    private const double MostLeverage = 0.999;

    public Cholesky Precision => precision;

    /// <summary>The sum of the rows' losses, which on clean data is chi squared.</summary>
    public double Misfit => misfit;

    public double Residual(int row) => residuals[row];

    /// <summary>The share of a row's own error that the fit follows, and so hides.</summary>
    public double Leverage(int row) =>
        Math.Min(precision.InverseForm([.. jacobian.Select(column => column[row])]), MostLeverage);

    /// <summary>
    /// The size of a row's studentized residual: how many standard deviations it lies from all the others.
    /// </summary>
    public double Surprise(int row) => Math.Abs(residuals[row]) / Math.Sqrt(1 - Leverage(row));

    /// <summary>The covariance of some unknowns that stand side by side.</summary>
    public double[][] Covariance(int first, int count)
    {
        double[][] roots = [.. Enumerable.Range(first, count).Select(Root)];
        return [.. roots.Select(one => roots.Select(other => Kernels.Dot(one, other)).ToArray())];

        double[] Root(int unknown)
        {
            double[] unit = new double[precision.Size];
            unit[unknown] = 1;
            return precision.Forward(unit);
        }
    }
}
