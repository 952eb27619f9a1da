using MathNet.Numerics.Statistics;

namespace RaTestbed.Core;

/// <summary>
/// Empirical Bayes for a family of like unknowns, such as one bit's loss in every attenuator. Fitted under a wide
/// prior, each is as noisy as its readings. A search for the best codes would then pick the states whose noise happens
/// to flatter them, and predict too much gain. Under the spread that the family really has, it does not.
/// </summary>
internal static class Shrinkage
{
    /// <summary>A member this many deviations from zero is no ordinary one, and keeps its wide prior.</summary>
    private const double Extraordinary = 3.5;

    /// <summary>A few noisy members cannot show a variance under this share of their own.</summary>
    private const double LeastShare = 0.25;
    private const int FewestMembers = 4;

    /// <summary>Each member's prior precision, from the estimates under a precision of one.</summary>
    public static double[] Precisions(IReadOnlyList<Inference> members)
    {
        if (members.Count < FewestMembers)
            return [.. members.Select(_ => 1.0)];
        double typical = Robust.Deviation(members.Select(member => member.Mean));
        Inference[] ordinary = [.. members.Where(IsOrdinary)];
        double noise = ordinary.Select(member => member.Deviation).RootMeanSquare();
        double variance = Math.Max(
            ordinary.Average(member => member.Mean * member.Mean) - (noise * noise),
            LeastShare * noise * noise
        );
        return [.. members.Select(member => IsOrdinary(member) ? Math.Max(1 / variance, 1) : 1)];

        bool IsOrdinary(Inference member) =>
            Math.Abs(member.Mean) <= Extraordinary * Math.Max(typical, member.Deviation);
    }
}
