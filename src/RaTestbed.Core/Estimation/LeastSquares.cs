namespace RaTestbed.Core;

/// <summary>
/// Levenberg-Marquardt on |r(x)|^2 + |x|^2. Callers scale residuals by their noise and unknowns by their prior spread,
/// so the least point is the most probable one, and (J^T J + I)^-1 there is its covariance.
/// </summary>
internal static class LeastSquares
{
    /// <summary>
    /// Fills the residuals and, where it is given, the Jacobian: one array of derivatives for each unknown.
    /// </summary>
    public delegate void Model(double[] unknowns, double[] residuals, double[][]? jacobian);

    public static double[] Minimize(
        Model model,
        int rows,
        double[] start,
        int mostSteps,
        CancellationToken cancellation
    )
    {
        double[] x = start;
        double[] residuals = new double[rows];
        double[] trialResiduals = new double[rows];
        double[][] jacobian = [.. start.Select(_ => new double[rows])];
        double damping = 0;
        for (int step = 0; step < mostSteps; step++)
        {
            model(x, residuals, jacobian);
            double cost = Cost(x, residuals);
            double gain;
            double[][] normal = Normal(jacobian, cancellation);
            double[] gradient = [.. jacobian.Select((column, i) => Kernels.Dot(column, residuals) + x[i])];
            while (true)
            {
                double[] move = Cholesky
                    .Of(x.Length, (i, j) => i == j ? (1 + damping) * normal[i][i] : normal[i][j])
                    .Solve(gradient);
                double[] trial = [.. x.Zip(move, (value, change) => value - change)];
                model(trial, trialResiduals, null);
                gain = cost - Cost(trial, trialResiduals);
                if (gain > 0)
                {
                    x = trial;
                    damping = damping / 5;
                    break;
                }

                if (!(damping < 1e4))
                    return x;
                damping = Math.Max(8 * damping, 1e-4);
            }

            if (gain < 0.01 + (2e-4 * cost))
                break;
        }

        return x;
    }

    /// <summary>
    /// J^T J + I at a point, and the residuals there. <paramref name="pinned"/> is one more row of J, to fix a gauge.
    /// </summary>
    public static (Cholesky Precision, double[] Residuals) Linearize(
        Model model,
        int rows,
        double[] unknowns,
        double[] pinned,
        CancellationToken cancellation
    )
    {
        double[] residuals = new double[rows];
        double[][] jacobian = [.. unknowns.Select(_ => new double[rows])];
        model(unknowns, residuals, jacobian);
        double[][] normal = Normal(jacobian, cancellation);
        return (Cholesky.Of(unknowns.Length, (i, j) => normal[i][j] + (pinned[i] * pinned[j])), residuals);
    }

    private static double Cost(double[] x, double[] residuals) => Kernels.Dot(x, x) + Kernels.Dot(residuals, residuals);

    private static double[][] Normal(double[][] jacobian, CancellationToken cancellation)
    {
        double[][] normal = new double[jacobian.Length][];
        for (int i = 0; i < jacobian.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            normal[i] = new double[i + 1];
            for (int j = 0; j <= i; j++)
                normal[i][j] = Kernels.Dot(jacobian[i], jacobian[j]);
            normal[i][i]++;
        }

        return normal;
    }
}
