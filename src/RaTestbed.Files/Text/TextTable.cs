using System.Text.RegularExpressions;

namespace RaTestbed.Files;

/// <summary>
/// A table of numbers as it was found in a file: under any titles, with any separator, with or without a header.
/// </summary>
internal sealed partial class TextTable
{
    private const int MaxTitleRows = 300;
    private const int MaxHeadingLength = 400;
    private const int MaxValues = 5_000_000;

    private readonly string separator;
    private readonly List<TextRow> all;
    private readonly Dictionary<int, string> topLines;
    private readonly int firstNumeric;

    public TextTable(TextFile file)
    {
        File = file;
        separator = TextRows.SeparatorOf(file);
        if (
            file.Text.AsSpan().Count('\n') + (separator == TextRows.Blanks ? 0 : file.Text.AsSpan().Count(separator[0]))
            > MaxValues
        )
        {
            throw file.Error(
                $"it passes the limit of {MaxValues / 1_000_000} million values. Export only what is needed."
            );
        }
        all = [.. TextRows.Split(file, separator)];
        firstNumeric = Enumerable
            .Range(0, Math.Min(all.Count, MaxTitleRows))
            .FirstOrDefault(StartsNumbers, Math.Min(all.Count, MaxTitleRows));
        topLines = file
            .Lines.Take(firstNumeric > 0 ? all[firstNumeric - 1].Line : 0)
            .ToDictionary(line => line.Number, line => line.Text);
    }

    public TextFile File { get; }

    /// <summary>The row just above the numbers, if it looks like a header, whatever it says.</summary>
    public TextRow? RowAbove =>
        firstNumeric > 0
        && HasNumbers
        && all[firstNumeric - 1] is { IsComment: false, Numbers: 0 } row
        && row.Cells.Length == all[firstNumeric].Cells.Length
        && !row.Cells[0].EndsWith(':')
            ? row
            : null;

    private bool HasNumbers => firstNumeric < all.Count && StartsNumbers(firstNumeric);

    /// <summary>
    /// The table under the lowest row above the numbers that <paramref name="isHeader"/> accepts, or null.
    /// </summary>
    public Columns? Under(Func<IReadOnlyList<Heading>, bool> isHeader)
    {
        int width = HasNumbers ? all[firstNumeric].Cells.Length : 0;

        // Titles and comments use the same words as headers, so a row with a title for every column goes first.
        foreach (
            int top in Enumerable
                .Range(0, firstNumeric)
                .Reverse()
                .OrderBy(top => (Titles(all[top], width).Length != width, IsUnits(top)))
        )
        {
            string[] titles = Titles(all[top], width);
            bool hasUnits = top + 1 < firstNumeric && IsUnits(top + 1);
            if (
                titles.Length < 2
                || titles.Any(title => title.Length > MaxHeadingLength)
                || (titles.Length != width && (all[top].IsComment || separator == TextRows.Blanks))
            )
            {
                continue;
            }

            Heading[] headings =
            [
                .. titles.Select(
                    (title, column) =>
                        new Heading(
                            column,
                            hasUnits && all[top + 1][column].Trim('[', ']', '(', ')', '-') is { Length: > 0 } unit
                                ? $"{title} [{unit}]"
                                : title
                        )
                ),
            ];
            if (isHeader(headings))
                return Body(headings, top + (hasUnits ? 2 : 1), all[top]);
        }

        return null;

        bool IsUnits(int index) => all[index].Cells.All(Heading.IsUnit);
    }

    /// <summary>The numbers alone, with columns named by their place. Null where there are none.</summary>
    public Columns? WithoutHeader()
    {
        if (!HasNumbers)
            return null;

        // A first row with a bad value is still a row, and must not pass for a title.
        int top = firstNumeric;
        int width = all[firstNumeric].Cells.Length;
        while (
            top > 0
            && all[top - 1] is { IsComment: false } above
            && above.Cells.Length <= width
            && (
                Numerals.Parse(above[0]) is not null
                || (above.Numbers > 0 && (above[0].Length <= 4 || above[0].Any(char.IsDigit)))
            )
        )
        {
            top--;
        }

        return Body(
            [.. Enumerable.Range(0, width).Select(column => new Heading(column, $"column {column + 1}"))],
            top,
            null
        );
    }

    /// <summary>
    /// Two numbers or more, in the same columns as on the next row. A title or a header with numbers in it is not like
    /// that.
    /// </summary>
    private bool StartsNumbers(int index)
    {
        TextRow row = all[index];
        TextRow? next = all.Skip(index + 1).FirstOrDefault(other => !other.IsComment);
        return !row.IsComment
            && row.Numbers >= 2
            && (
                row.Numbers == row.Cells.Length
                || next is null
                || row.Cells.Select(IsNumber).SequenceEqual(next.Cells.Select(IsNumber))
            );

        static bool IsNumber(string cell) => Numerals.Parse(cell) is not null;
    }

    private string[] Titles(TextRow row, int width)
    {
        if (separator != TextRows.Blanks && row.Cells.Length > 1)
            return [row.Cells[0].TrimStart(TextRow.CommentMarks).Trim(), .. row.Cells[1..]];

        // Between blanks, a title keeps its brackets, which may hold blanks too: Abs(Phi  )[dBi   ].
        string line = topLines[row.Line].TrimStart().TrimStart(TextRow.CommentMarks);
        string[] words =
            line.Length > MaxHeadingLength * 10
                ? []
                : [.. Title().Matches(line).Select(match => match.Value.Trim('"'))];
        return words.Length == width
            ? words
            : line.Replace("\t", "  ", StringComparison.Ordinal)
                .Split("  ", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }

    private Columns Body(Heading[] headings, int top, TextRow? header)
    {
        List<TextRow> rows =
        [
            .. all.Skip(top).Where(row => !row.IsComment && header?.Cells.SequenceEqual(row.Cells) != true),
        ];
        while (rows.Count > 0 && !rows[^1].Cells.Any(cell => cell.Any(char.IsDigit)))
            rows.RemoveAt(rows.Count - 1);
        if (rows.Count == 0)
            throw File.Error(header?.Line ?? 1, "there are no numbers under this header. Export the table again.");
        if (rows.FirstOrDefault(row => row.Cells.Length > headings.Length) is { } wide)
        {
            string cure =
                separator == ","
                    ? "If the numbers have decimal commas, save the file with semicolons between them."
                    : "Give every column a title.";
            throw File.Error(
                wide.Line,
                $"this row has {wide.Cells.Length} values for {headings.Length} columns. {cure}"
            );
        }

        return new(File, headings, rows);
    }

    [GeneratedRegex(
        """
            "[^"]*"|[^\s,;>\[(]+(\s*(\([^()]*\)|\[[^\[\]]*\]))*
            """,
        RegexOptions.NonBacktracking
    )]
    private static partial Regex Title();
}
