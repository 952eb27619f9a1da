namespace RaTestbed.Core;

/// <summary>
/// Levenberg-Marquardt with iterative reweighting, on the sum of rho(r_i(x)) plus |x|^2. Callers scale residuals by
/// their noise and unknowns by their prior spread, so the least point is the most probable one. The loss is r^2 up to
/// a knee k, and k^2 (1 + 2 ln |r / k|) beyond it, so the further off a bad reading is, the less it pulls.
/// </summary>
/// <param name="model">Gives the residuals and their derivatives.</param>
/// <param name="rows">The number of residuals.</param>
/// <param name="knee">In standard deviations. Infinity gives plain least squares.</param>
internal sealed class LeastSquares(LeastSquares.Model model, int rows, double knee = LeastSquares.UsualKnee)
{
    /// <summary>
    /// Normal noise passes this once in 370 readings, so the fit loses next to nothing on clean data.
    /// </summary>
    public const double UsualKnee = 3;

    // Marquardt's schedule: the damping falls after a step that gains, and rises until one does.
    private const double LeastDamping = 1e-4;
    private const double MostDamping = 1e4;
    private const double DampingRise = 8;
    private const double DampingFall = 5;

    // A step that gains less than this moves the point by about a tenth of its uncertainty.
    private const double SmallGain = 0.01;
    private const double SmallGainShare = 2e-4;

    /// <summary>
    /// Fills the residuals and, where it is given, the Jacobian: one array of derivatives for each unknown, all zero.
    /// </summary>
    public delegate void Model(double[] unknowns, double[] residuals, double[][]? jacobian);

    /// <summary>
    /// Weights on the first unknowns' squares, for priors narrower than they are scaled by. Any others have one.
    /// </summary>
    public double[] PriorPrecisions { get; init; } = [];

    /// <summary>What a row is scaled by, so that its square pulls as its loss does.</summary>
    public static double Weight(double residual, double knee = UsualKnee) =>
        Math.Abs(residual) > knee ? knee / Math.Abs(residual) : 1;

    public static double Loss(double residual, double knee = UsualKnee) =>
        Math.Abs(residual) <= knee
            ? residual * residual
            : knee * knee * (1 + (2 * Math.Log(Math.Abs(residual) / knee)));

    public double[] Minimize(double[] start, int mostSteps, CancellationToken cancellation)
    {
        double[] x = start;
        double[] residuals = new double[rows];
        double[][] jacobian = [.. start.Select(_ => new double[rows])];
        double damping = 0;
        for (int step = 0; step < mostSteps; step++)
        {
            double[] weighted = Evaluate(x, residuals, jacobian);
            double cost = Cost(x, residuals);
            double[][] normal = Normal(jacobian, cancellation);
            double[] gradient =
            [
                .. jacobian.Select((column, i) => Kernels.Dot(column, weighted) + (Precision(i) * x[i])),
            ];
            double gain;
            while (true)
            {
                var damped = Cholesky.Of(x.Length, (i, j) => i == j ? (1 + damping) * normal[i][i] : normal[i][j]);
                double[] trial = [.. x.Zip(damped.Solve(gradient), (value, change) => value - change)];
                model(trial, residuals, null);
                gain = cost - Cost(trial, residuals);
                if (gain > 0)
                {
                    x = trial;
                    damping /= DampingFall;
                    break;
                }

                if (!(damping < MostDamping))
                    return x;
                damping = Math.Max(DampingRise * damping, LeastDamping);
            }

            if (gain < SmallGain + (SmallGainShare * cost))
                break;
        }

        return x;
    }

    /// <param name="unknowns">The least point.</param>
    /// <param name="pinned">One more row of the Jacobian, to fix a gauge. It may be shorter than the unknowns.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Posterior PosteriorAt(double[] unknowns, double[] pinned, CancellationToken cancellation)
    {
        double[] residuals = new double[rows];
        double[][] jacobian = [.. unknowns.Select(_ => new double[rows])];
        Evaluate(unknowns, residuals, jacobian);
        double[][] normal = Normal(jacobian, cancellation);
        var precision = Cholesky.Of(unknowns.Length, (i, j) =>
            normal[i][j] + (i < pinned.Length ? pinned[i] * pinned[j] : 0)
        );
        return new Posterior(precision, jacobian, residuals, Misfit(residuals));
    }

    private double Precision(int unknown) => unknown < PriorPrecisions.Length ? PriorPrecisions[unknown] : 1;

    private double[][] Normal(double[][] jacobian, CancellationToken cancellation)
    {
        double[][] normal = new double[jacobian.Length][];
        for (int i = 0; i < jacobian.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            normal[i] = new double[i + 1];
            for (int j = 0; j <= i; j++)
                normal[i][j] = Kernels.Dot(jacobian[i], jacobian[j]);
            normal[i][i] += Precision(i);
        }

        return normal;
    }

    /// <summary>Scales the rows beyond the knee in the Jacobian, and returns the residuals scaled alike.</summary>
    private double[] Evaluate(double[] x, double[] residuals, double[][] jacobian)
    {
        foreach (double[] column in jacobian)
            Array.Clear(column);
        model(x, residuals, jacobian);
        double[] weighted = [.. residuals];
        for (int row = 0; row < rows; row++)
        {
            double weight = Weight(residuals[row], knee);
            if (weight == 1)
                continue;
            weighted[row] *= weight;
            foreach (double[] column in jacobian)
                column[row] *= weight;
        }

        return weighted;
    }

    private double Misfit(double[] residuals) => residuals.Sum(residual => Loss(residual, knee));

    private double Cost(double[] x, double[] residuals) =>
        x.Select((value, i) => Precision(i) * value * value).Sum() + Misfit(residuals);
}
