using System.Text.RegularExpressions;

namespace RaTestbed.Files;

/// <summary>
/// A table of numbers as it was found in a file: under any titles, with any separator, with or without a header.
/// </summary>
internal sealed partial class TextTable
{
    private const int MaxTitleRows = 300;
    private const int MaxHeadingLength = 400;

    // A list of settings above a table can have numbers too, but no more rows than this.
    private const int MaxSettingRows = 8;

    private readonly string separator;

    // The first rows, among which the header is looked for. The others are not kept as text.
    private readonly List<TextRow> head;
    private readonly Dictionary<int, string> topLines;
    private readonly int firstNumeric;
    private readonly Dictionary<int, Columns> bodies = [];

    public TextTable(TextFile file)
    {
        File = file;
        separator = TextRows.SeparatorOf(file);
        head = [.. TextRows.Split(file, separator).Take(MaxTitleRows + MaxSettingRows)];
        firstNumeric = FirstNumeric();
        HashSet<int> above = [.. head.Take(firstNumeric).Select(row => row.Line)];
        topLines = file
            .Lines.Take(above.DefaultIfEmpty().Max())
            .Where(line => above.Contains(line.Number))
            .ToDictionary(line => line.Number, line => line.Text.Length > MaxHeadingLength * 10 ? "" : line.Text);
    }

    public TextFile File { get; }

    /// <summary>The row just above the numbers, if it looks like a header, whatever it says.</summary>
    private TextRow? RowAbove =>
        firstNumeric > 0
        && HasNumbers
        && head[firstNumeric - 1] is { IsComment: false, Numbers: 0 } row
        && row.Cells.Length == head[firstNumeric].Cells.Length
        && !row.Cells[0].EndsWith(':')
            ? row
            : null;

    public bool IsEmpty => head.Count == 0;

    /// <summary>
    /// A header such as "Position,2400,2450". With one number it could as well be a row with a bad value.
    /// </summary>
    private bool HasTitlesWithNumbers =>
        firstNumeric > 0
        && head[firstNumeric - 1] is { IsComment: false, Numbers: >= 2 } row
        && Numerals.Parse(row[0]) is null
        && !row[0].Any(char.IsDigit);

    private bool HasNumbers => firstNumeric < head.Count && StartsNumbers(firstNumeric);

    /// <summary>
    /// The table under the lowest row above the numbers that <paramref name="isHeader"/> accepts, or null.
    /// </summary>
    public Columns? Under(Func<IReadOnlyList<Heading>, bool> isHeader)
    {
        int width = HasNumbers ? head[firstNumeric].Cells.Length : 0;

        // Titles and comments use the same words as headers, so a row with a title for every column goes first.
        foreach (
            int top in Enumerable
                .Range(0, firstNumeric)
                .Reverse()
                .OrderBy(top => (Titles(head[top], width).Length != width, IsUnits(top)))
        )
        {
            string[] titles = Titles(head[top], width);
            bool hasUnits = top + 1 < firstNumeric && IsUnits(top + 1);
            if (
                titles.Length < 2
                || titles.Any(title => title.Length > MaxHeadingLength)
                || (titles.Length != width && (head[top].IsComment || separator == TextRows.Blanks))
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
                            hasUnits && head[top + 1][column].Trim('[', ']', '(', ')', '-') is { Length: > 0 } unit
                                ? $"{title} [{unit}]"
                                : title
                        )
                ),
            ];
            if (isHeader(headings))
                return Body(headings, top + (hasUnits ? 2 : 1), head[top]);
        }

        return null;

        bool IsUnits(int index) => head[index].Cells.All(Heading.IsUnit);
    }

    /// <summary>The table under whatever titles stand above its numbers, in any language. Null where none do.</summary>
    public Columns? UnderAnyTitles() =>
        HasNumbers && (RowAbove is not null || HasTitlesWithNumbers)
            ? Under(headings =>
                headings.Count == head[firstNumeric].Cells.Length
                && headings.Any(heading => Numerals.Parse(heading.Text) is null)
            )
            : null;

    /// <summary>Throws where blanks inside cells have left the rows with more values than there are titles.</summary>
    public void RefuseSplitCells()
    {
        if (
            HasNumbers
            && firstNumeric > 0
            && head[firstNumeric - 1] is { IsComment: false, Numbers: 0, Cells.Length: >= 2 and int width }
            && head.Skip(firstNumeric).All(row => row.Cells.Length > width && SplitCellCure(row, width) is not null)
        )
        {
            Fitting(head[firstNumeric], width);
        }
    }

    /// <summary>The numbers alone, with columns named by their place. Null where there are none.</summary>
    public Columns? WithoutHeader()
    {
        if (!HasNumbers)
            return null;

        // A first row with a bad value is still a row, and must not pass for a title.
        int top = firstNumeric;
        int width = head[firstNumeric].Cells.Length;
        while (
            top > 0
            && head[top - 1] is { IsComment: false } above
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
    /// Where the table's numbers begin. A few rows of numbers above a new header and a longer run are settings.
    /// </summary>
    private int FirstNumeric()
    {
        int end = Math.Min(head.Count, MaxTitleRows);
        int first = Enumerable.Range(0, end).FirstOrDefault(StartsNumbers, end);
        for (int next = first + 1, rows = 1; next < end && rows <= MaxSettingRows; next++)
        {
            TextRow above = head[next - 1];
            if (!StartsNumbers(next))
                continue;
            bool isNewHeader =
                above is { IsComment: false, Numbers: 0, Cells.Length: >= 2 }
                && !head.Take(first).Any(row => row.Cells.SequenceEqual(above.Cells));
            if (isNewHeader && head.Skip(next).TakeWhile(row => row.Numbers > 0).Count() > 2 * MaxSettingRows)
                return next;
            rows++;
        }

        return first;
    }

    /// <summary>
    /// Two numbers or more, in the same columns as on the next row. A title or a header with numbers in it is not like
    /// that.
    /// </summary>
    private bool StartsNumbers(int index)
    {
        TextRow row = head[index];
        TextRow? next = head.Skip(index + 1).FirstOrDefault(other => !other.IsComment);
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
        string[] words = [.. Title().Matches(line).Select(match => match.Value.Trim('"'))];
        return words.Length == width
            ? words
            : line.Replace("\t", "  ", StringComparison.Ordinal)
                .Split("  ", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }

    private Columns Body(Heading[] headings, int top, TextRow? header)
    {
        int key = header?.Line ?? 0;
        if (bodies.TryGetValue(key, out Columns? known))
            return known;
        IEnumerable<TextRow> rows = TextRows
            .Split(File, separator)
            .Skip(top)
            .Where(row => !row.IsComment && header?.Cells.SequenceEqual(row.Cells) != true)
            .Select(row => Fitting(row, headings.Length));
        var table = new Columns(File, headings, rows);
        return table.Count > 0
            ? bodies[key] = table
            : throw File.Error(
                header?.Line ?? 1,
                "there are no rows of numbers under this header. Export the table again."
            );
    }

    /// <summary>For a row that is too long because blanks set bits or units apart. Null for any other.</summary>
    private string? SplitCellCure(TextRow row, int width) =>
        separator != TextRows.Blanks ? null
        : row.Cells.Take(row.Cells.Length - width + 1).All(cell => cell is "0" or "1")
            ? "If it begins with the bits of a code, write them without blanks, as in 0101."
        : row.Numbers > 0 && row.Cells.Any(cell => cell.Any(char.IsLetter) && Heading.IsUnit(cell)) ? Columns.UnitCure
        : null;

    /// <summary>A remark beside the table does no harm. A further number may have shifted the others.</summary>
    private TextRow Fitting(TextRow row, int width)
    {
        bool isRemark =
            separator == ","
                ? row[width].Length == 0
                : separator != TextRows.Blanks && Numerals.Parse(row[width]) is null;
        if (row.Cells.Length <= width || isRemark || !row.HasDigit)
            return row;
        bool mayBeDecimalCommas =
            separator == ","
            && row.Numbers > width
            && !row.Cells.Any(cell => cell.Contains('.', StringComparison.Ordinal));
        string cure =
            mayBeDecimalCommas ? "If the numbers have decimal commas, save the file with semicolons between them."
            : SplitCellCure(row, width) is { } split ? split
            : row.Numbers == row.Cells.Length ? "Give every column a title, and keep one table in the file."
            : $"It begins {TextFile.Quote(string.Join(' ', row.Cells.Take(6)))}. Keep one table in the file.";
        throw File.Error(row.Line, $"this row has {row.Cells.Length} values for {width} columns. {cure}");
    }

    [GeneratedRegex(
        """
            "[^"]*"|[^\s,;>\[(]+(\s*(\([^()]*\)|\[[^\[\]]*\]))*
            """,
        RegexOptions.NonBacktracking
    )]
    private static partial Regex Title();
}
