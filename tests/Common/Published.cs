using System.Globalization;
using System.Text.RegularExpressions;

namespace RaTestbed.Tests;

/// <summary>Holds the figures in the manual to what a check has just measured.</summary>
internal static class Published
{
    /// <summary>Another kind of processor rounds differently, which sends a few runs another way.</summary>
    private const double Share = 0.04;

    /// <param name="page">From the top of the repository.</param>
    /// <param name="words">The page's own words, with # in place of each figure.</param>
    /// <param name="measured">One for each #.</param>
    public static void Holds(string page, string words, params double[] measured)
    {
        string pattern = string.Join(@"(\d+(?:\.\d+)?)", words.Split('#').Select(Regex.Escape));
        Match found = Regex.Match(File.ReadAllText(Checkout.PathOf(page)).ReplaceLineEndings(" "), pattern);
        Assert.True(found.Success, $"{page} does not say: {words}");
        Assert.True(
            found.Groups.Values.Skip(1).Zip(measured, Agree).All(agree => agree),
            $"{page} says \"{found.Value}\", and these were measured: "
                + string.Join(", ", measured.Select(figure => figure.ToString("G3", CultureInfo.InvariantCulture)))
        );
    }

    private static bool Agree(Group said, double measured)
    {
        double rounding = 0.5 * Math.Pow(10, -(said.Value.Split('.').ElementAtOrDefault(1)?.Length ?? 0));
        return Math.Abs(double.Parse(said.Value, CultureInfo.InvariantCulture) - measured)
            <= rounding + (Share * measured);
    }
}
