using CsvHelper;

namespace RaTestbed.Files;

/// <summary>One row of a table, without the empty cells at its end.</summary>
/// <param name="Line">Where it starts, from 1.</param>
/// <param name="Cells">Trimmed, and without their quotes.</param>
internal sealed record TextRow(int Line, string[] Cells)
{
    public static readonly char[] CommentMarks = ['#', '!', '%', '/', '*', '`'];

    /// <summary>A spreadsheet's error, such as #N/A, is a bad value and no comment.</summary>
    public bool IsComment =>
        Cells[0] is [char first, ..]
        && CommentMarks.Contains(first)
        && !(first == '#' && Cells[0] is [.., '!'] or "#N/A" or "#NV");

    public int Numbers => Cells.Count(cell => Numerals.Parse(cell) is not null);

    public bool HasDigit => Cells.Any(cell => cell.Any(char.IsDigit));

    /// <summary>The cell in a column, empty where the row ends before it.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Splits a file into rows and cells, at the separator that leaves the most numbers whole.</summary>
internal static class TextRows
{
    public const string Blanks = " ";

    public const int MaxColumns = 4096;

    private const int SniffedLines = 300;
    private const int SniffedLength = 4096;
    private const int MaxBreaksInRow = 20;
    private const int MaxRowLength = 4 << 20;
    private const string OpenQuote = "a quote opens here and never closes. Remove it, or close it.";

    private static readonly string[] Separators = [";", "\t", ",", "|", Blanks];

    public static string SeparatorOf(TextFile file)
    {
        string[] lines =
        [
            .. file
                .Lines.Where(line => line.Text.Length > 0)
                .Select(line => line.Text[..Math.Min(line.Text.Length, SniffedLength)])
                .Select(WithoutQuotedWords)
                .Take(SniffedLines),
        ];
        string best = file.Separator ?? Separators.MaxBy(NumbersLeftWhole)!;
        if (best == Blanks && HasEmptyCells(lines))
            return "\t";

        // Without any numbers, the header shows it.
        return file.Separator is not null || NumbersLeftWhole(best) > 0
            ? best
            : Separators.FirstOrDefault(
                separator => lines.Any(line => line.Contains(separator, StringComparison.Ordinal)),
                best
            );

        double NumbersLeftWhole(string separator) =>
            lines.Sum(line =>
            {
                char[] marks = separator == Blanks ? [' ', '\t'] : [separator[0]];
                string[] cells = line.Replace('"', ' ')
                    .Split(marks, 32, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
                int numbers = cells.Count(cell =>
                    Numerals.Parse(cell) is not null
                    || (
                        cell.Contains(' ', StringComparison.Ordinal)
                        && (Numerals.IsSpacedBits(cell) || Heading.IsQuantity(cell))
                    )
                );
                return cells.Length < 2 ? 0 : (double)numbers / cells.Length;
            });
    }

    /// <summary>The rows that hold something. A rule of dashes holds nothing.</summary>
    public static IEnumerable<TextRow> Split(TextFile file, string separator)
    {
        IEnumerable<TextRow> rows =
            separator == Blanks
                ? file.Lines.Select(line => new TextRow(
                    line.Number,
                    line.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                ))
                : Delimited(file, separator);
        foreach (TextRow row in rows)
        {
            int filled = Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;
            if (filled > MaxColumns)
            {
                throw file.Error(
                        row.Line,
                        $"this row passes the limit of {MaxColumns} columns. Export only what is needed."
                    )
                    .Complete();
            }
            if (row.Cells.Any(cell => cell.AsSpan().ContainsAnyExcept("-=_: ")))
                yield return filled == row.Cells.Length ? row : row with { Cells = row.Cells[..filled] };
        }
    }

    /// <summary>Numbers and blanks in a quoted remark say nothing of the separator.</summary>
    private static string WithoutQuotedWords(string line) =>
        string.Join(
            '"',
            line.Split('"')
                .Select(
                    (part, i) => i % 2 == 1 && part.Any(char.IsLetter) && Numerals.Parse(part) is null ? "words" : part
                )
        );

    /// <summary>Tabs alone part the numbers, and some rows leave out cells, which blanks would close up.</summary>
    private static bool HasEmptyCells(string[] lines)
    {
        string[][] rows =
        [
            .. lines
                .Select(line => line.TrimEnd().Split('\t'))
                .Where(cells => cells.Count(cell => Numerals.Parse(cell) is not null) >= 2),
        ];
        return 2 * rows.Length > lines.Length
            && rows.Any(cells => cells.Contains(""))
            && rows.DistinctBy(cells => cells.Count(cell => cell.Length > 0)).Count() > 1;
    }

    private static IEnumerable<TextRow> Delimited(TextFile file, string separator)
    {
        var dialect = new CsvReaderOptions
        {
            Separator = separator[0],
            HasHeader = false,
            TrackLineNumbers = true,
            TrimWhitespace = true,
        };
        using var feed = new LineFeed(file);
        using var reader = CsvReader.Create(feed, dialect, true);
        while (reader.Read())
        {
            // Without this, every row after a stray quote would vanish into one cell.
            int breaks = reader.RawRecord.Count((byte)'\n');
            if (breaks > MaxBreaksInRow || (breaks > 0 && reader.RawRecord.Count((byte)'"') % 2 == 1))
                throw file.Error((int)reader.LineNumber, OpenQuote).Complete();
            feed.StartRow((int)reader.LineNumber + breaks + 1);
            yield return new((int)reader.LineNumber, [.. reader.Current.ToArray().Select(cell => cell.Trim())]);
        }
    }

    /// <summary>
    /// Hands a file's lines to the CSV reader, and stops it from gathering the whole file in one row.
    /// </summary>
    private sealed class LineFeed(TextFile file) : TextReader
    {
        private readonly IEnumerator<NumberedLine> lines = file.Lines.GetEnumerator();
        private ReadOnlyMemory<char> rest;
        private int rowLine = 1;
        private int rowLength;

        public void StartRow(int line)
        {
            rowLine = line;
            rowLength = 0;
        }

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            int filled = 0;
            while (filled < buffer.Length && (!rest.IsEmpty || lines.MoveNext()))
            {
                rest = rest.IsEmpty ? (lines.Current.Text + "\n").AsMemory() : rest;
                int count = Math.Min(rest.Length, buffer.Length - filled);
                rest.Span[..count].CopyTo(buffer[filled..]);
                rowLength += rest.Length > 1 ? count : 0;
                rest = rest[count..];
                filled += count;
            }

            return rowLength <= MaxRowLength ? filled : throw file.Error(rowLine, OpenQuote).Complete();
        }

        protected override void Dispose(bool disposing)
        {
            lines.Dispose();
            base.Dispose(disposing);
        }
    }
}
