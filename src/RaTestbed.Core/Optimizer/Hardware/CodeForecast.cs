namespace RaTestbed.Core;

/// <summary>What some codes are worth, in decibels of the weakest signal's gain.</summary>
/// <param name="GainDb">That gain.</param>
/// <param name="Chance">The probability that the interferers will pass their check.</param>
/// <param name="ExcessDb">How far the worst of them lies over what would pass. Zero where it does not.</param>
/// <param name="CeilingDb">The most gain that the cap allows. Missing the cap earns no credit for any more.</param>
internal readonly record struct CodeForecast(double GainDb, double Chance, double ExcessDb, double CeilingDb)
{
    /// <summary>The cap is a constraint, so meeting it outweighs any gain that codes can differ by.</summary>
    public const double PassDb = 10;

    /// <summary>
    /// Where it cannot be met, a null that is 10 dB deeper is worth 1 dB of gain. `JudgedRuns` measures what that costs
    /// under a cap of -45 dB.
    /// </summary>
    private const double DepthWorth = 0.1;

    /// <summary>Makes the logistic curve lie within 0.01 of the normal distribution.</summary>
    private const double Steepness = 1.7;

    /// <summary>The standard deviation of that excess, for codes that have not been read.</summary>
    public double ExcessSpreadDb { get; init; }

    public double WorthDb => (Chance * IfPassedDb) + ((1 - Chance) * IfMissedDb);

    public double IfMissedDb => Math.Min(GainDb, CeilingDb) - (DepthWorth * ExcessDb);

    private double IfPassedDb => GainDb + PassDb;

    /// <summary>
    /// The chance that a normal error stays under so many deviations, by the logistic curve.
    /// Its longer tail suits a spread that few draws gave.
    /// </summary>
    public static double ChanceUnder(double deviations) => 1 / (1 + Math.Exp(-Steepness * deviations));

    /// <summary>
    /// The expected improvement: what reading these codes would add, where so much can be had already.
    /// </summary>
    public double ImprovementOverDb(double worthDb) =>
        (Chance * Math.Max(IfPassedDb - worthDb, 0))
        + ((1 - Chance) * MeanAboveZero(IfMissedDb - worthDb, DepthWorth * ExcessSpreadDb));

    /// <summary>The mean of max(x, 0) where x has that distribution: the integral of its curve.</summary>
    private static double MeanAboveZero(double mean, double deviation)
    {
        double scale = (deviation / Steepness) + Units.Tiny;
        return Math.Max(mean, 0) + (scale * Math.Log(1 + Math.Exp(-Math.Abs(mean) / scale)));
    }
}
