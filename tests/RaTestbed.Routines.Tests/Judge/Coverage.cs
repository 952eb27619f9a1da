using MathNet.Numerics.Statistics;

namespace RaTestbed.Routines.Tests;

/// <summary>Sets true errors beside the standard uncertainties that were stated for them.</summary>
internal static class Coverage
{
    /// <summary>The share inside their 95% intervals.</summary>
    public static double Of(IEnumerable<Estimate> errors) =>
        errors.Average(error => Math.Abs(error.Value) <= 1.96 * error.Uncertainty ? 1.0 : 0);

    /// <summary>
    /// The rms of error over uncertainty. It is one where both agree, and less where intervals are too wide.
    /// </summary>
    public static double Ratio(IEnumerable<Estimate> errors) =>
        errors.Select(error => error.Value / error.Uncertainty).RootMeanSquare();
}
