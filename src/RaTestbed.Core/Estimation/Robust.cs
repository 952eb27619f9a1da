using MathNet.Numerics.Statistics;

namespace RaTestbed.Core;

internal static class Robust
{
    /// <summary>The median size of normal errors, times this, is their standard deviation.</summary>
    private const double DeviationsPerMedian = 1.4826;

    /// <summary>The standard deviation of errors about zero, which a minority of wild ones does not move.</summary>
    public static double Deviation(IEnumerable<double> errors) =>
        DeviationsPerMedian * errors.Select(Math.Abs).Median();
}
