namespace RaTestbed.Core;

/// <summary>A point of the search. The level is the log of the weakest signal's field.</summary>
internal sealed record SearchPoint(double Level, double[] AnglesDeg, double[] Phases, double[] Multipliers)
{
    /// <summary>Levels closer than this are taken for the same local optimum.</summary>
    public const double SameLevel = 2e-5;

    public static SearchPoint Of(Dual dual) =>
        new(
            dual.Level,
            dual is TurningDual turning ? [.. turning.AnglesDeg] : [],
            [.. dual.Phases],
            [.. dual.Multipliers]
        );

    /// <summary>The highest distinct ones, best first.</summary>
    public static List<SearchPoint> Best(IEnumerable<SearchPoint?> points, int most)
    {
        var best = new List<SearchPoint>();
        foreach (SearchPoint? point in points)
        {
            if (point is null || best.Exists(other => Math.Abs(other.Level - point.Level) < SameLevel))
                continue;
            int place = best.FindIndex(other => other.Level < point.Level);
            best.Insert(place < 0 ? best.Count : place, point);
        }

        return best.GetRange(0, Math.Min(most, best.Count));
    }

    public void LoadInto(Dual dual, double smoothing)
    {
        Phases.CopyTo(dual.Phases, 0);
        Multipliers.CopyTo(dual.Multipliers, 0);
        if (dual is TurningDual turning)
            AnglesDeg.CopyTo(turning.AnglesDeg, 0);
        dual.Restart(smoothing);
        dual.Prepare();
    }
}
