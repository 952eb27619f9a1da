using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>Records keep standard uncertainties. Reports show 95% intervals.</summary>
internal static class Intervals
{
    public static double HalfWidth(this Estimate estimate) => Estimate.Coverage95 * estimate.Uncertainty;

    /// <summary>
    /// What was not read, or was stored without its uncertainty, is not a number, and so is not drawn.
    /// </summary>
    public static Estimate Measured(this PatternPoint point) =>
        new(point.MeasuredDb ?? double.NaN, point.UncertaintyDb ?? double.NaN);

    /// <summary>With a hyphen for the minus sign, which every terminal has.</summary>
    public static string TerminalForm(this Estimate estimate, int decimals) =>
        estimate.Text(decimals).Replace('\u2212', '-');

    /// <summary>
    /// The half width is rounded up, so that no interval looks tighter than it is. A value that was given has none.
    /// </summary>
    public static string Text(this Estimate estimate, int decimals) =>
        double.IsFinite(estimate.Value) && estimate.Uncertainty != 0
            ? $"{Numbers.Fixed(estimate.Value, decimals)} ± {Up(estimate.HalfWidth(), decimals)}"
            : Numbers.Fixed(estimate.Value, decimals);

    public static Series Series(string name, IEnumerable<(double X, Estimate Y)> estimates)
    {
        (double X, Estimate Y)[] all = [.. estimates];
        return new(name, [.. all.Select(one => one.X)], [.. all.Select(one => one.Y.Value)], Drawn.Markers)
        {
            Errors = [.. all.Select(one => one.Y.HalfWidth())],
        };
    }

    private static string Up(double halfWidth, int decimals) =>
        double.IsFinite(halfWidth)
            ? Numbers.Fixed(Math.Round(halfWidth, decimals, MidpointRounding.ToPositiveInfinity), decimals)
            : "unknown";
}
