namespace RaTestbed.Files;

/// <summary>A positioner that logs where it really is never holds an angle exactly.</summary>
internal static class Jitter
{
    /// <summary>The widest scatter that still counts as one angle.</summary>
    public const double WidestDeg = 3;

    // Angles further apart than this were meant to differ.
    private const double GapDeg = 1.5;

    /// <summary>The round angle that readings between these two were aimed at.</summary>
    public static double Aim(double lowDeg, double highDeg)
    {
        const double SlackDeg = 0.25;
        double middle = (lowDeg + highDeg) / 2;
        return lowDeg == highDeg
            ? lowDeg
            : new[] { 5, 1, 0.5 }
                .Select(step => (Math.Round(middle / step) * step) + 0.0)
                .FirstOrDefault(round => round >= lowDeg - SlackDeg && round <= highDeg + SlackDeg, middle);
    }

    /// <summary>Maps each angle to its aim, where all lie in narrow clusters. Otherwise it changes none.</summary>
    /// <param name="sorted">The different angles, rising.</param>
    public static Func<double, double> Aims(double[] sorted)
    {
        List<double> lows = [sorted[0]];
        List<double> aims = [];
        for (int i = 0; i < sorted.Length; i++)
        {
            if (sorted[i] - lows[^1] > WidestDeg)
                return angle => angle;
            if (i + 1 < sorted.Length && sorted[i + 1] - sorted[i] <= GapDeg)
                continue;
            aims.Add(Aim(lows[^1], sorted[i]));
            if (i + 1 < sorted.Length)
                lows.Add(sorted[i + 1]);
        }

        return angle => aims[lows.BinarySearch(angle) is var found && found >= 0 ? found : ~found - 1];
    }
}
