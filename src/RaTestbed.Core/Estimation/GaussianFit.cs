namespace RaTestbed.Core;

/// <summary>
/// Values that are jointly normal with mean zero, and what they say of anything else that is normal with them.
/// </summary>
internal sealed class GaussianFit
{
    private readonly Cholesky factor;
    private readonly double[] weights;

    public GaussianFit(double[] values, Func<int, int, double> covariance)
    {
        factor = Cholesky.Of(values.Length, covariance);
        weights = factor.Solve(values);
        Surprise = Kernels.Dot(values, weights) + factor.LogDeterminant;
    }

    /// <summary>-2 ln(likelihood), less a constant. Of two covariances, the values favour the one with less.</summary>
    public double Surprise { get; }

    /// <summary>The squared-exponential kernel, exp(-x^2 / 2), of a distance over its correlation length.</summary>
    public static double Bell(double distance) => Math.Exp(-0.5 * distance * distance);

    /// <summary>
    /// The mean and standard deviation of a quantity, given its covariance with each value and its own prior variance.
    /// </summary>
    public Inference Infer(Func<int, double> covarianceWith, double variance)
    {
        double[] cross = [.. Enumerable.Range(0, weights.Length).Select(covarianceWith)];
        return new(Kernels.Dot(cross, weights), Math.Sqrt(Math.Max(variance - factor.InverseForm(cross), 0)));
    }
}

internal readonly record struct Inference(double Mean, double Deviation);
