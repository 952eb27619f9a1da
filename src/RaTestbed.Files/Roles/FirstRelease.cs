using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// The columns that version 0.1 took, by its own few words for titles. Rig files of that time must still load, so these
/// rules never change.
/// </summary>
internal static partial class FirstRelease
{
    /// <summary>The column for each role that it was sure of. Null where it took none.</summary>
    public static Dictionary<ColumnRole, Heading?> OfPattern(ColumnRoles roles)
    {
        Columns table = roles.Table;
        IReadOnlyList<Heading> all = table.Headings;
        Dictionary<ColumnRole, Heading?> took = new() { [ColumnRole.Frequency] = all.FirstOrDefault(IsFrequency) };
        if (all.Any(title => title.Held.Count > 0))
            return took;
        Heading[] angles = [.. all.Where(IsAngle)];
        Heading? Titled(params string[] words) => angles.FirstOrDefault(angle => angle.Has(words));
        bool Varies(Heading? angle) => angle is not null && table.NumbersIn(angle).Distinct().Skip(1).Any();
        bool isGrid = Varies(Titled("az", "azimuth")) && Varies(Titled("el", "elevation"));
        (Heading? theta, Heading? phi) = (Titled("theta"), Titled("phi"));
        bool isSphere = theta is not null && phi is not null && table.NumbersIn(theta).Any(angle => angle != 0);
        bool hasNumberTitles = all.Any(title => Numerals.Parse(title.Text) is not null);
        if (!isGrid && isSphere)
            (took[ColumnRole.Theta], took[ColumnRole.Phi]) = (theta, phi);
        else if (!isGrid && angles.Length > 0)
            took[ColumnRole.Angle] = angles.FirstOrDefault(Varies, angles[0]);
        else if (hasNumberTitles && angles.Length == 0 && roles.Options.Column is not null)
            took[ColumnRole.Angle] = all[0];

        Heading[] levels = [.. all.Where(IsPatternLevel)];
        Heading? level = roles.Named(ColumnRole.Level)
            ?? (levels is [Heading only] && !all.Any(title => title.IsImaginary()) ? only : null);
        if (level is not null && angles.Length > 0)
        {
            Heading[] phases = [.. all.Where(Titles.SaysPhase)];
            took[ColumnRole.Level] = level;
            took[ColumnRole.Phase] = phases.FirstOrDefault(phase => phase.Stem() == level.Stem())
                ?? (phases.Length == 1 && levels.Length <= 1 ? phases[0] : null);
        }

        return took;
    }

    public static Dictionary<ColumnRole, Heading?> OfStates(ColumnRoles roles)
    {
        IReadOnlyList<Heading> all = roles.Table.Headings;
        Dictionary<ColumnRole, Heading[]> found = new()
        {
            [ColumnRole.Frequency] = Measured(IsFrequency),
            [ColumnRole.Phase] = Measured(title =>
                IsEffect(title) && (title.SaysPhase() || (title.IsAngular && title.Has("s21", "shift", "measured")))
            ),
            [ColumnRole.Level] = Measured(title =>
                IsEffect(title)
                && !(title.SaysPhase() || title.IsAngular || title.IsReal() || title.IsImaginary())
                && (IsDecibels(title) || title.SaysLoss() || title.Starts("gain", "mag", "ampl"))
            ),
        };
        return found.Values.Any(titles => titles.Length > 1) || all.Any(title => title.IsImaginary())
            ? []
            : found.ToDictionary(role => role.Key, role => role.Value.FirstOrDefault());

        Heading[] Measured(Func<Heading, bool> fits) =>
            all.Where(title => fits(title) && !title.Starts("nominal", "ideal", "target", "set")).ToArray()
                is [_, ..] measured
                ? measured
                : [.. all.Where(fits)];

        static bool IsEffect(Heading title) =>
            !title.IsCode()
            && !title.Starts("err", "return", "rms", "std", "uncert")
            && !title.Has("s11", "s22", "s12");
    }

    /// <summary>Reads a table, and notes each column that is taken otherwise, or is asked about.</summary>
    public static T Compare<T>(ColumnRoles roles, Dictionary<ColumnRole, Heading?> took, Func<T> read)
    {
        bool isRead = false;
        try
        {
            T reading = read();
            isRead = true;
            return reading;
        }
        finally
        {
            foreach ((ColumnRole role, Heading? then) in took.Where(role => roles.Options.ColumnFor(role.Key) is null))
            {
                Heading[] now = [.. roles.Table.Headings.Where(title => roles.Uses[title.Index].Role == role)];
                bool isSame = now.SequenceEqual(then is null ? [] : [then]) || (isRead && role == ColumnRole.Frequency);
                if (isSame && !roles.Asked.Contains(role))
                    continue;

                string option = TableOptions.OptionFor(role);
                string did = $"took {then?.Quoted ?? "no column"} as the {role.ToString().ToLowerInvariant()}";
                if (!isSame)
                {
                    roles.Findings.Changes.Add(
                        new($"{did}, and here it is {now.FirstOrDefault()?.Quoted ?? "none"}", option)
                    );
                }

                // A reflection or an error was never the signal, unless the table has nothing else.
                if (then?.Aside() is null || (now.Length == 0 && role != ColumnRole.Phase))
                    roles.Findings.Fallbacks.Add(new(option, then is null ? TableOptions.None : $"{then.Index + 1}"));
            }
        }
    }

    /// <summary>For levels that it took as dBi, and whose title shows them to be relative.</summary>
    public static void KeepPeak(ColumnRoles roles, Heading level, Scale scale)
    {
        double peak = roles.Table.NumbersIn(level).DefaultIfEmpty().Max();
        double peakDbi = scale == Scale.Db ? peak : Units.Db(scale == Scale.Field ? peak * peak : peak);
        if (peakDbi is > 0 and <= 30)
        {
            roles.Findings.Fallbacks.Add(
                new("peak_gain_dbi", Invariant($"{peakDbi:0.###}")) { Corrects = level.IsLoss() }
            );
        }
    }

    private static bool IsDecibels(Heading title) =>
        title.IsDecibels
        && (title.Unit is not ("dbfs" or "dbmv") || title.Text.Contains('[', StringComparison.Ordinal));

    private static bool IsFrequency(Heading title) =>
        title.Words is [string first, ..]
        && (first == "f" || first.StartsWith("freq", StringComparison.Ordinal))
        && !title.IsDecibels;

    private static bool IsPatternLevel(Heading title) =>
        !(title.SaysPhase() || title.IsAngular || IsFrequency(title))
        && !title.Starts("ax", "ratio", "vswr", "return", "err", "uncert", "std", "angle")
        && !title.Has("s11", "s22", "ar")
        && (
            IsDecibels(title) || title.SaysLoss() || title.Unit is "v/m" or "mw" || title.Words.Any(LevelWord().IsMatch)
        );

    private static bool IsAngle(Heading title) =>
        !(IsPatternLevel(title) || title.SaysPhase() || title.Has("re", "real") || title.IsImaginary())
        && !title.Title.Contains('=', StringComparison.Ordinal)
        && !title.Starts("temp", "tilt")
        && ((title.IsAngular && !title.Has("c", "f")) || title.Words.Any(AngleWord().IsMatch));

    [GeneratedRegex(
        "gain|gewinn|^(level|power|pwr|pegel|rssi|s21|s12|field|signal|ampl|rx|receiv)"
            + "|^(grlz|dir(ectivity|total|theta|phi|[lr]hcp|l3[xy])?|e|retotal|r?e(theta|phi)|abs|mag|magnitude"
            + "|pattern|plane|value|measured|simulated|horizontal|vertical)$"
    )]
    private static partial Regex LevelWord();

    [GeneratedRegex("^(angle|angul|ángul|winkel|azimut|elevation|bearing)|^(theta|phi|psi|az|el|ang|direction)$")]
    private static partial Regex AngleWord();
}
