namespace RaTestbed.Core;

/// <summary>One point of a receiver's law.</summary>
/// <param name="ShownDbm">What the receiver shows.</param>
/// <param name="ErrorDb">How much higher that is than a linear receiver's reading.</param>
/// <param name="UncertaintyDb">The standard uncertainty of that error.</param>
internal readonly record struct LawPoint(double ShownDbm, double ErrorDb, double UncertaintyDb);

/// <summary>How a receiver's readings depart from linear. Beyond its points, the nearest holds.</summary>
/// <param name="AnchorDbm">The level that reads truly by definition. Only ratios of levels can be measured.</param>
/// <param name="LowestDbm">The weakest level that was read to measure the law.</param>
/// <param name="HighestDbm">The strongest. Outside the two, the law is extrapolated and its uncertainty grows.</param>
/// <param name="Points">By rising level.</param>
internal sealed record DetectorLaw(
    double AnchorDbm,
    double LowestDbm,
    double HighestDbm,
    IReadOnlyList<LawPoint> Points
)
{
    /// <summary>What a linear receiver would have read.</summary>
    public double LinearDbm(double shownDbm) => shownDbm - At(shownDbm).ErrorDb;

    public LawPoint At(double shownDbm)
    {
        int above = 1;
        while (above < Points.Count - 1 && Points[above].ShownDbm < shownDbm)
            above++;
        LawPoint low = Points[above - 1];
        LawPoint high = Points[above];
        double share = Math.Clamp((shownDbm - low.ShownDbm) / (high.ShownDbm - low.ShownDbm), 0, 1);
        return new(
            shownDbm,
            double.Lerp(low.ErrorDb, high.ErrorDb, share),
            double.Lerp(low.UncertaintyDb, high.UncertaintyDb, share)
        );
    }
}
