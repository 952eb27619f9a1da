using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Explains a refusal that no option can mend, because the file has too few rows of two numbers to be a pattern. It
/// only words a refusal, and never decides how a file is read.
/// </summary>
internal static partial class TableShape
{
    public const int FewestAngles = 4;

    /// <summary>How to change the file, or null where its shape is not the cause.</summary>
    public static InputException? Fault(TextFile file)
    {
        IEnumerable<TextRow> rows = TextRows.Split(file, TextRows.SeparatorOf(file)).Where(row => !row.IsComment);
        TextRow[] numeric = [.. rows.Where(row => row.Numbers >= 2).Take(FewestAngles)];
        if (numeric.Length == FewestAngles)
            return null;
        if (numeric.Length > 1 && numeric.Min(row => row.Numbers) is > 2 * FewestAngles and int across)
        {
            return file.Error(
                    $"it has only {numeric.Length} rows, with {across} numbers across the page. "
                        + "A pattern has a row for each angle, so transpose it."
                )
                .Complete();
        }

        // A title above the table may have a unit too, so the row that is named is as wide as a later one.
        TextRow[] joined = [.. rows.Where(row => row.Numbers < 2 && row.Cells.Any(IsJoined)).Take(FewestAngles + 1)];
        if (joined.Length <= numeric.Length || joined.Length < 2)
            return null;
        TextRow first = Array.Find(joined, row => row.Cells.Length == joined[^1].Cells.Length)!;
        string cell = first.Cells.First(IsJoined);
        string fault = Heading.IsQuantity(cell)
            ? $"has a unit. {Columns.UnitCure}"
            : "has a label joined to its number. Put the labels in a header, and leave only numbers under it.";
        return file.Error(first.Line, $"{TextFile.Quote(cell)} {fault}").Complete();
    }

    /// <summary>A control voltage is read with its unit.</summary>
    private static bool IsJoined(string cell) =>
        Numerals.Parse(cell) is null
        && (Heading.IsQuantity(cell) ? cell is not [.., 'V' or 'v'] : Labelled().IsMatch(cell));

    [GeneratedRegex(@"\p{L}[=:][-+]?\d", RegexOptions.NonBacktracking)]
    private static partial Regex Labelled();
}
