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

    /// <summary>The cell in a column, empty where the row ends before it.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Splits a file into rows and cells, at the separator that leaves the most numbers whole.</summary>
internal static class TextRows
{
    public const string Blanks = " ";

    private const int SniffedLines = 300;
    private const int MaxColumns = 4096;
    private const int MaxBreaksInRow = 20;
    private const int MaxLineLength = 1 << 20;

    public static string SeparatorOf(TextFile file)
    {
        string[] lines =
        [
            .. file
                .Lines.Select(line => line.Text)
                .Where(line => line.Length is > 0 and < MaxLineLength)
                .Take(SniffedLines),
        ];
        return new[] { ";", "\t", ",", "|", Blanks }.MaxBy(separator =>
            lines.Sum(line =>
            {
                char[] marks = separator == Blanks ? [' ', '\t'] : [separator[0]];
                string[] cells = line.Replace('"', ' ')
                    .Split(marks, 32, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
                int numbers = cells.Count(cell => Numerals.Parse(cell) is not null);
                return cells.Length < 2 ? 0 : (double)numbers / cells.Length;
            })
        )!;
    }

    /// <summary>The rows that hold something. A rule of dashes holds nothing.</summary>
    public static IEnumerable<TextRow> Split(TextFile file, string separator)
    {
        if (file.Lines.FirstOrDefault(line => line.Text.Length >= MaxLineLength) is { Number: > 0 } endless)
        {
            throw file.Error(
                endless.Number,
                "this line is over a million characters long. A table has one row on each line."
            );
        }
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
                );
            }
            if (row.Cells.Any(cell => cell.AsSpan().ContainsAnyExcept("-=_: ")))
                yield return filled == row.Cells.Length ? row : row with { Cells = row.Cells[..filled] };
        }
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
        using var reader = CsvReader.FromText(file.Text, dialect);
        while (reader.Read())
        {
            // Without this, every row after a stray quote would vanish into one cell.
            int breaks = reader.RawRecord.Count((byte)'\n');
            if (breaks > MaxBreaksInRow || (breaks > 0 && reader.RawRecord.Count((byte)'"') % 2 == 1))
            {
                throw file.Error(
                    (int)reader.LineNumber,
                    "a quote opens here and never closes. Remove it, or close it."
                );
            }
            yield return new((int)reader.LineNumber, [.. reader.Current.ToArray().Select(cell => cell.Trim())]);
        }
    }
}
