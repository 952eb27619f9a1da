namespace RaTestbed.Core;

/// <summary>
/// A low-discrepancy (Kronecker) sequence of beam phases, which covers their torus evenly however many are taken.
/// <code>
///   phase_k = 2 pi frac(index / g^k),  where g^K = g + 1 for K signals: the generalized golden ratio
/// </code>
/// </summary>
internal static class PhaseStarts
{
    // The fixed-point iteration for g starts near its value, and these steps settle it.
    private const double FirstRatio = 1.5;
    private const int RatioSteps = 12;

    public static int Count(int signals) =>
        signals switch
        {
            1 => 1,
            2 => 6,
            3 => 16,
            _ => 32,
        };

    /// <summary>The first phase is always zero, since only differences matter.</summary>
    public static void Fill(int index, Span<double> phases)
    {
        double ratio = FirstRatio;
        for (int i = 0; i < RatioSteps && phases.Length > 1; i++)
            ratio = Math.Pow(1 + ratio, 1.0 / phases.Length);
        double stride = 1;
        for (int k = 0; k < phases.Length; k++, stride /= ratio)
            phases[k] = 2 * Math.PI * (index * stride % 1);
    }
}
