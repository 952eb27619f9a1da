using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// A table of numbers as it was found in a file: under any titles, with any separator, with or without a header.
/// </summary>
internal sealed partial class TextTable
{
    public const int MaxTitleRows = 300;

    /// <summary>A list of settings above a table can have numbers too, but no more rows than this.</summary>
    public const int MaxSettingRows = 8;

    private const int MaxHeadingLength = 400;

    private readonly IEnumerable<TextRow> rows;
    private readonly string separator;

    // The first rows, among which the header is looked for. The others are not kept as text.
    private readonly List<TextRow> head;
    private readonly Dictionary<int, string> topLines;
    private readonly int firstNumeric;

    /// <summary>Takes some of a file's rows, which must be able to be listed again.</summary>
    public TextTable(TextFile file, string separator, IEnumerable<TextRow> rows)
    {
        File = file;
        this.separator = separator;
        this.rows = rows;
        head = [.. rows.Take(MaxTitleRows + MaxSettingRows)];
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
    public TableBody? Under(Func<IReadOnlyList<Heading>, bool> isHeader)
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
                || (titles[0].EndsWith(':') && !titles[^1].EndsWith(':') && head[top].Numbers > 0)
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
    public TableBody? UnderAnyTitles() =>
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

    /// <summary>The refusal where most rows are too long because their cells have been split. Otherwise null.</summary>
    public InputException? HasSplitCells(IReadOnlyList<TextRow> sample, int width)
    {
        TextRow[] split = [.. sample.Where(row => row.Cells.Length > width && SplitCellCure(row, width) is not null)];
        return 2 * split.Length > sample.Count ? TooLong(split[0], width) : null;
    }

    /// <summary>Commas and blanks also occur inside cells, so a number too many may have moved the others.</summary>
    public bool MayBeShifted(TextRow row, int width) =>
        separator is "," or TextRows.Blanks && row.Cells.Length > width && Numerals.Parse(row[width]) is not null;

    /// <summary>A remark beside the table does no harm. A further number may have shifted the others.</summary>
    public TextRow Fitting(TextRow row, int width)
    {
        bool isRemark =
            separator == ","
                ? row[width].Length == 0
                : separator != TextRows.Blanks && Numerals.Parse(row[width]) is null;
        return row.Cells.Length <= width || isRemark || !row.HasDigit ? row : throw TooLong(row, width);
    }

    /// <summary>The numbers alone, with columns named by their place. Null where there are none.</summary>
    /// <param name="firstLine">Where the user says that they begin.</param>
    public TableBody? WithoutHeader(int? firstLine)
    {
        if (!HasNumbers)
            return null;
        int width = head[firstNumeric].Cells.Length;
        int top = firstNumeric;
        while (top > 0 && (firstLine is null ? IsDamagedRow(head[top - 1]) : head[top - 1].Line >= firstLine))
            top--;
        return Body(
            [.. Enumerable.Range(0, width).Select(column => new Heading(column, $"column {column + 1}"))],
            top,
            null
        ) with
        {
            RowAbove = top > 0 && head[top - 1] is { IsComment: false } above && above.Numbers >= width ? above : null,
        };

        // A first row with a bad value is still a row, and must not pass for a title. A setting is neither.
        bool IsDamagedRow(TextRow row) =>
            !row.IsComment
            && row.Cells.Length <= width
            && !row.Cells.Any(cell => cell is [.., ':' or '='])
            && (
                Numerals.Parse(row[0]) is not null
                || (2 * row.Numbers >= row.Cells.Length && (row[0].Length <= 4 || row[0].Any(char.IsDigit)))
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
            return [row.Cells[0].TrimStart(TextRow.CommentMarks).Trim(' ', '"'), .. row.Cells[1..]];

        // Between blanks, a title keeps its brackets, which may hold blanks too: Abs(Phi  )[dBi   ].
        string line = topLines[row.Line].TrimStart().TrimStart(TextRow.CommentMarks);
        string[] words = [.. Title().Matches(line).Select(match => match.Value.Trim('"'))];
        return words.Length == width
            ? words
            : line.Replace("\t", "  ", StringComparison.Ordinal)
                .Split("  ", StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }

    private TableBody Body(Heading[] headings, int top, TextRow? header) =>
        new(
            headings,
            header,
            rows.Skip(top).Where(row => !row.IsComment && header?.Cells.SequenceEqual(row.Cells) != true)
        );

    /// <summary>For a row that is too long because its cells hold the separator. Null for any other.</summary>
    private string? SplitCellCure(TextRow row, int width) =>
        separator == "," && row.Numbers > width && !row.Cells.Any(cell => cell.Contains('.', StringComparison.Ordinal))
            ? "If the numbers have decimal commas, save the file with semicolons between them."
        : separator != TextRows.Blanks ? null
        : row.Cells.Take(row.Cells.Length - width + 1).All(cell => cell is "0" or "1")
            ? "If it begins with the bits of a code, write them without blanks, as in 0101."
        : row.Numbers > 0 && row.Cells.Any(cell => cell.Any(char.IsLetter) && Heading.IsUnit(cell)) ? Columns.UnitCure
        : null;

    /// <summary>No option joins cells that have been split.</summary>
    private InputException TooLong(TextRow row, int width)
    {
        string fault = $"this row has {row.Cells.Length} values for {width} columns.";
        return SplitCellCure(row, width) is { } cure
            ? File.Error(row.Line, $"{fault} {cure}").Complete()
            : File.Error(row.Line, $"{fault} It begins {TextFile.Quote(string.Join(' ', row.Cells.Take(6)))}.");
    }

    [GeneratedRegex(
        """
            "[^"]*"|[^\s,;>\[(]+(\s*(\([^()]*\)|\[[^\[\]]*\]))*
            """,
        RegexOptions.NonBacktracking
    )]
    private static partial Regex Title();
}

/// <summary>A table's titles, the line that has them, and the lines under it that are no comments.</summary>
internal sealed record TableBody(IReadOnlyList<Heading> Headings, TextRow? Header, IEnumerable<TextRow> Rows)
{
    /// <summary>A line just above that has as many numbers as a row, and is not taken for one.</summary>
    public TextRow? RowAbove { get; init; }
}
