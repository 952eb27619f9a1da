namespace RaTestbed.Files;

/// <summary>What a reader has to tell the user beside the values.</summary>
internal sealed class Findings
{
    /// <summary>What the file cannot tell. A reading shows one possible answer, and a rig accepts none.</summary>
    public List<string> Questions { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>
    /// Where earlier versions read the file otherwise. Only a rig says so, since it may have been in use.
    /// </summary>
    public List<string> Changes { get; } = [];

    /// <summary>"a", "b" and so on, up to a dozen.</summary>
    public static string Listed(IEnumerable<string> texts)
    {
        const int Most = 12;
        string[] first = [.. texts.Distinct().Take(Most + 1)];
        return string.Join(", ", first.Take(Most).Select(TextFile.Quote)) + (first.Length > Most ? " and more" : "");
    }

    /// <summary>Completes "Earlier versions ...".</summary>
    public void Changed(string whatTheyDid) => Changes.Add($"Earlier versions {whatTheyDid}.");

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
            : throw file.Error($"it has no {TextFile.Quote(wanted)}. Set {option} to one of {Listed(names)}.");
    }
}
