namespace RaTestbed.Files;

/// <summary>
/// Picks the rows of one measurement from a table that has several, such as one for each polarisation.
/// </summary>
internal static class RowSelection
{
    private const int MostSelectors = 3;
    private const int MostColumnsTried = 24;

    // A column tells measurements apart if with it there are at least this many times as many different rows.
    private const double LeastGain = 1.5;

    /// <summary>The rows that the user has asked for. Their columns get their role.</summary>
    public static int[] Wanted(ColumnRoles roles)
    {
        Columns table = roles.Table;
        string option = roles.Options.Name("where");
        int[] rows = [.. table.Rows];
        foreach (string condition in roles.Options.Where?.Split(';', StringSplitOptions.RemoveEmptyEntries) ?? [])
        {
            int sign = condition.LastIndexOf('=');
            if (sign < 1)
            {
                throw table.File.Ask(
                    $"{TextFile.Quote(condition)} names no column and value. Set {option} as in \"Pol=V\"."
                );
            }
            Heading heading = roles.Find(condition[..sign].Trim(), option);
            string value = condition[(sign + 1)..].Trim();
            double? number = Numerals.Parse(value);
            int[] kept =
            [
                .. rows.Where(row =>
                    number is null
                        ? table.Label(row, heading).Equals(value, StringComparison.OrdinalIgnoreCase)
                        : table[row, heading] == number
                ),
            ];
            rows =
                kept.Length > 0
                    ? kept
                    : throw table.File.Ask(
                        $"no row has {TextFile.Quote(value)} in {heading.Quoted}. "
                            + $"Set {option} to one of its values: {Values(table, rows, heading)}."
                    );
            if (roles.IsFree(heading) && heading.AxisOf() is null && !heading.IsFrequency())
                roles.Give(heading, ColumnRole.Selector, $"rows with {TextFile.Quote(value)}");
        }

        return rows;
    }

    /// <summary>
    /// Where rows repeat their <paramref name="key"/> and a spare column tells them apart, asks which are meant, and
    /// gives the first of them.
    /// </summary>
    /// <remarks>Version 0.1 took the first, where all had the same <paramref name="levelDb"/>.</remarks>
    public static int[] OneMeasurement(
        ColumnRoles roles,
        int[] rows,
        Func<int, int> key,
        Func<int, double>? levelDb = null
    )
    {
        Columns table = roles.Table;
        for (int round = 0; round < MostSelectors; round++)
        {
            int different = CountDifferent(rows, key);
            Heading? selector =
                different * LeastGain > rows.Length
                    ? null
                    : table
                        .Headings.Where(heading => roles.IsFree(heading) && !heading.IsLevel() && !heading.IsPhase())
                        .Take(MostColumnsTried)
                        .FirstOrDefault(heading =>
                            CountDifferent(rows, row => Hash(row, heading)) is var values
                            && values * different <= 2 * rows.Length
                            && CountDifferent(rows, row => HashCode.Combine(key(row), Hash(row, heading)))
                                >= different * LeastGain
                        );
            if (selector is null)
                break;
            string first = table.Label(rows[0], selector);
            string example = TextFile.Quote(
                $"{(selector.Title.Length is > 0 and < 30 ? selector.Title : selector.Index + 1)}={first}"
            );
            roles.Findings.Questions.Add(
                $"it has a measurement for each {selector.Quoted}: {Values(table, rows, selector)}. "
                    + $"Choose one with {roles.Options.Name("where")}, as in {example}."
            );
            if (levelDb is not null && Agree(rows, key, levelDb))
                roles.Findings.Fallbacks.Add(new("where", $"{selector.Index + 1}={first}"));
            roles.Give(selector, ColumnRole.Selector, $"rows with {TextFile.Quote(first)}");
            rows = [.. rows.Where(row => table.Label(row, selector) == first)];
        }

        return rows;

        int Hash(int row, Heading heading) =>
            double.IsNaN(table[row, heading])
                ? table.Label(row, heading).GetHashCode(StringComparison.Ordinal)
                : table[row, heading].GetHashCode();
    }

    /// <summary>The rows that have a reading. The others are named in a warning.</summary>
    public static int[] WithReadings(
        ColumnRoles roles,
        IReadOnlyList<int> rows,
        Func<int, bool> isMissed,
        List<string> warnings
    )
    {
        int[] kept = [.. rows.Where(row => !isMissed(row))];
        int missed = rows.Count - kept.Length;
        if (missed > 0)
        {
            string lines = Findings.Lines(rows.Where(isMissed).Select(roles.Table.LineOf));
            warnings.Add(
                missed == 1
                    ? $"{lines} has a missed reading, and is dropped."
                    : $"{missed} rows have a missed reading, and are dropped: {lines}."
            );
        }

        return kept;
    }

    /// <summary>By sorting, which takes a fifth of the memory of a set.</summary>
    public static int CountDifferent(IReadOnlyList<int> rows, Func<int, int> key)
    {
        int[] keys = [.. rows.Select(key)];
        Array.Sort(keys);
        return keys.Where((value, i) => i == 0 || value != keys[i - 1]).Count();
    }

    private static bool Agree(int[] rows, Func<int, int> key, Func<int, double> levelDb)
    {
        const double SameDb = 0.1;
        double deepDb = rows.Max(levelDb) - 40;
        Dictionary<int, double> firsts = [];
        return rows.All(row =>
            Math.Max(levelDb(row), deepDb) is var level
            && (firsts.TryAdd(key(row), level) || Math.Abs(firsts[key(row)] - level) <= SameDb)
        );
    }

    private static string Values(Columns table, int[] rows, Heading heading) =>
        Findings.Listed(rows.Select(row => table.Label(row, heading)));
}
