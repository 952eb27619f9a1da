namespace RaTestbed.Files;

/// <summary>What a reader has to tell the user beside the values.</summary>
internal sealed class Findings
{
    /// <summary>What the file cannot tell. A reading shows one possible answer.</summary>
    public List<string> Questions { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>What releases assumed in the place of a question. Only a rig uses them.</summary>
    public List<Fallback> Fallbacks { get; } = [];

    /// <summary>Where version 0.1 read the file otherwise. Only a rig says so.</summary>
    public List<Change> Changes { get; } = [];

    /// <summary>"a", "b" and so on, up to a dozen.</summary>
    public static string Listed(IEnumerable<string> texts) => Dozen(texts.Distinct().Select(TextFile.Quote));

    /// <summary>2 ("Gain"), 4 ("Gain") and so on, for columns that their titles do not tell apart.</summary>
    public static string Numbered(IEnumerable<(int Number, string Title)> columns) =>
        Dozen(columns.Select(column => $"{column.Number} ({TextFile.Quote(column.Title)})"));

    /// <summary>"line 3", or "lines 3, 4" and so on, up to five.</summary>
    public static string Lines(IEnumerable<int> lines)
    {
        const int Most = 5;
        int[] first = [.. lines.Take(Most + 1)];
        return $"line{(first.Length > 1 ? "s" : "")} {string.Join(", ", first.Take(Most))}"
            + (first.Length > Most ? " and more" : "");
    }

    /// <summary>
    /// The place of the sheet that the user names by title or number. Without one, several are a question.
    /// </summary>
    public int ChooseSheet(TextFile file, IReadOnlyList<string> names, string? wanted, string option)
    {
        if (wanted is null)
        {
            if (names.Count > 1)
            {
                Questions.Add(
                    $"it has several sets of data: {Listed(names)}. Choose one, by name or number, with {option}."
                );
            }
            return 0;
        }

        int named = names
            .ToList()
            .FindIndex(name => name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase));
        return named >= 0 ? named
            : Numerals.Parse(wanted) is >= 1 and double number && double.IsInteger(number) && number <= names.Count
                ? (int)number - 1
            : throw file.Ask(
                $"it has no set of data {TextFile.Quote(wanted)}. It has {names.Count}: {Listed(names)}. "
                    + $"Choose one with {option}."
            );
    }

    private static string Dozen(IEnumerable<string> items)
    {
        const int Most = 12;
        string[] first = [.. items.Take(Most + 1)];
        return string.Join(", ", first.Take(Most)) + (first.Length > Most ? " and more" : "");
    }
}

/// <summary>What a rig assumes in the place of a refusal, because version 0.1 loaded it.</summary>
/// <param name="Option">Such as "phase_unit".</param>
/// <param name="Value">As in a rig key. Empty to leave the option out.</param>
internal sealed record Fallback(string Option, string Value)
{
    /// <summary>Version 0.2 loaded it too, with its further options and its workbooks.</summary>
    public bool UntilSecondRelease { get; init; }

    /// <summary>The release's reading was not plausible, and this is another.</summary>
    public bool Corrects { get; init; }
}

/// <param name="Did">Completes "Version 0.1 ...".</param>
/// <param name="Option">The option that says which reading is meant.</param>
internal sealed record Change(string Did, string Option);
