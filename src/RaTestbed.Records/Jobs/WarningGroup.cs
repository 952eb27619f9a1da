using System.Globalization;
using System.Text.RegularExpressions;

namespace RaTestbed.Records;

internal sealed record JobWarning(string JobId, string Text);

/// <summary>Warnings of several jobs that differ in their figures alone, and so are one piece of news.</summary>
internal sealed partial class WarningGroup
{
    /// <summary>
    /// Outliers are set aside and bend no result. Beyond this share, a repeat is too often struck as well to rely on
    /// that.
    /// </summary>
    private const double HarmlessOutlierShare = 0.1;

    private const string Number = @"-?\d+(?:\.\d+)?";

    private readonly JobWarning[] warnings;

    private WarningGroup(IEnumerable<JobWarning> alike) => warnings = [.. alike];

    public string[] JobIds => [.. warnings.Select(warning => warning.JobId).Distinct()];

    /// <summary>
    /// One sentence for them all. Outliers are added up, and any other figure is given with its range.
    /// </summary>
    public string Text
    {
        get
        {
            string[] texts = [.. warnings.Select(warning => warning.Text)];
            if (texts.Length > 1 && OutlierCount.In(texts[0]) is { } first)
            {
                OutlierCount[] counts = [.. texts.Select(text => OutlierCount.In(text)!)];
                return Invariant(
                    $"In all, {counts.Sum(one => one.Outliers)} of {counts.Sum(one => one.Readings)} "
                        + $"readings {first.Rest} "
                        + $"The most in one job is {100 * counts.Max(one => one.Share):0.0}%."
                );
            }

            string[][] figures =
            [
                .. texts.Select(text => Figures().Matches(text).Select(found => found.Value).ToArray()),
            ];
            int place = -1;
            return Figures()
                .Replace(texts[0], _ =>
                {
                    place++;
                    return Range([.. figures.Select(ofText => ofText[place]).Distinct()]);
                })
                .Replace("The report has the budget", "Each run's own report has its budget", StringComparison.Ordinal);
        }
    }

    /// <summary>In the order of their first appearance.</summary>
    public static WarningGroup[] Of(IEnumerable<JobWarning> warnings) =>
        [.. warnings.GroupBy(warning => KindOf(warning.Text)).Select(alike => new WarningGroup(alike))];

    /// <summary>The text without its figures. The numbers of elements and of jobs are names, and stay.</summary>
    public static string KindOf(string warning) => Figures().Replace(warning, "\0");

    /// <summary>False for the news that a few outliers were set aside.</summary>
    public static bool CastsDoubt(string warning) => OutlierCount.In(warning) is not { Share: <= HarmlessOutlierShare };

    private static string Range(string[] figures)
    {
        if (figures is [string only])
            return only;
        string[] rising =
        [
            .. figures
                .SelectMany(list => OneNumber().Matches(list), (_, number) => number.Value)
                .OrderBy(number => double.Parse(number, CultureInfo.InvariantCulture)),
        ];
        return $"between {rising[0]} and {rising[^1]}";
    }

    /// <summary>A number or a list of them, unless it is part of a word or follows "element".</summary>
    [GeneratedRegex(
        $@"(?<![\w.\[-]|[Ee]lements? (?:\d+(?:, | and ))*){Number}(?:(?:, | and ){Number})*",
        RegexOptions.ECMAScript
    )]
    private static partial Regex Figures();

    [GeneratedRegex(Number, RegexOptions.ECMAScript)]
    private static partial Regex OneNumber();

    [GeneratedRegex(@"^([0-9]{1,9}) of ([0-9]{1,9}) readings (.*\boutliers\b.*)$")]
    private static partial Regex OutlierNews();

    private sealed record OutlierCount(long Outliers, long Readings, string Rest)
    {
        public double Share => (double)Outliers / Readings;

        public static OutlierCount? In(string warning) =>
            OutlierNews().Match(warning) is { Success: true, Groups: var parts }
                ? new(
                    long.Parse(parts[1].Value, CultureInfo.InvariantCulture),
                    long.Parse(parts[2].Value, CultureInfo.InvariantCulture),
                    parts[3].Value
                )
                : null;
    }
}
