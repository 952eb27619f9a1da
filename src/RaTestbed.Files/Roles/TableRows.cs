using System.Text.RegularExpressions;

namespace RaTestbed.Files;

/// <summary>
/// Decides which lines under a header are rows. Left alone, a line that does not fit is refused. Once the user names
/// columns or lines, those are read whatever else the file holds, and a warning names any numbers that are passed over.
/// </summary>
internal sealed partial class TableRows
{
    private const int SampledRows = 300;
    private const int MostRemarks = 6;
    private const int MostTitleRows = 3;

    private readonly TextTable text;
    private readonly TableBody body;
    private readonly TableOptions options;
    private readonly Findings findings;
    private readonly bool isNamed;
    private readonly TextRow[] sample;
    private readonly Heading[] headings;

    // The angle or the control value: the one that is named, or all that may be.
    private readonly Heading[] swept;
    private readonly Heading[] named;
    private readonly bool sweepsControl;
    private readonly SortedSet<int> passedOver = [];
    private readonly SortedSet<int> overlong = [];

    public TableRows(TextTable text, TableBody body, TableOptions options, Findings findings)
    {
        this.text = text;
        this.body = body;
        this.options = options;
        this.findings = findings;
        isNamed = options.NamedColumns.Any() || options.Lines is not null;
        sample = [.. body.Rows.Take(SampledRows).Where(row => row.Numbers > 0)];
        headings = [.. body.Headings, .. isNamed ? Untitled() : []];
        swept =
            Called(options.SweptColumn) is { } column ? [column]
            : headings.Where(heading => heading.IsSwept() && HasNumbers(heading)).ToArray() is [_, ..] titled ? titled
            : [headings.FirstOrDefault(HasNumbers, headings[0])];
        named = [.. options.NamedColumns.Select(Called).OfType<Heading>().Where(heading => heading != swept[0])];
        sweepsControl = options.SweptColumn is null
            ? swept[0].IsSwept() && !swept[0].IsAngle()
            : options.ControlColumn is not null;

        bool HasNumbers(Heading heading) => sample.Any(row => Numerals.Parse(row[heading.Index]) is not null);
    }

    public Columns Read()
    {
        if (isNamed && body.Header is not null && text.HasSplitCells(sample, body.Headings.Count) is { } split)
            throw split;
        IEnumerable<TextRow> rows = isNamed
            ? body.Rows.Where(IsRow)
            : body.Rows.Select(row => text.Fitting(row, headings.Length));
        var table = new Columns(text.File, headings, rows);
        if (table.Count == 0)
        {
            if (!sweepsControl && TableShape.Fault(text.File) is { } misshapen)
                throw misshapen;
            int line = body.Header?.Line ?? 1;
            throw isNamed
                ? text.File.Error(line, "there are no rows of numbers in the columns and lines that are named.")
                : text
                    .File.Error(line, "there are no rows of numbers under this header. Export the table again.")
                    .Complete();
        }

        if (options.Lines is null && body.RowAbove is { } above)
            passedOver.Add(above.Line);
        Remark(passedOver, "numbers that make no row of the table are passed over on");
        Remark(overlong, "further numbers, which may have shifted the others, are left out on");
        return options.Lines is null ? WithoutStrays(table, rows) : table;
    }

    [GeneratedRegex(@"^(0[xb]|\$|&h|')?[0-9a-f_]+h?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Code();

    private void Remark(SortedSet<int> lines, string what)
    {
        string cure = $"Give the rows to read with {options.Name("lines")}.";
        if (lines.Count > 0)
            findings.Warnings.Add($"{what} {Findings.Lines(lines)}. {cure}");
    }

    /// <summary>Columns beyond the last title, which most rows have or the user has named.</summary>
    private IEnumerable<Heading> Untitled()
    {
        int[] widths =
        [
            .. sample
                .Select(row => Array.FindLastIndex(row.Cells, cell => Numerals.Parse(cell) is not null) + 1)
                .DefaultIfEmpty()
                .Order(),
        ];
        double width = options
            .NamedColumns.Select(column => Numerals.Parse(column) ?? 0)
            .Where(number => number <= widths[^1])
            .Append(widths[widths.Length / 2])
            .Max();
        return Enumerable
            .Range(0, (int)width)
            .Skip(body.Headings.Count)
            .Select(column => new Heading(column, $"column {column + 1}"));
    }

    private Heading? Called(string? wanted) =>
        wanted is null ? null
        : ColumnRoles.Matching(headings, wanted) is [Heading only] ? only
        : null;

    private bool IsRow(TextRow row)
    {
        bool isRow =
            row.Cells.Length > 1
            && swept.Any(heading => IsSweptValue(row[heading.Index]))
            && named.All(heading => swept.Contains(heading) || Columns.IsReading(row[heading.Index]));
        if (!isRow && passedOver.Count < MostRemarks && row.Numbers > 0)
        {
            // Beside a longer table, the named columns are simply empty.
            if (swept.Concat(named).Any(heading => row[heading.Index].Length > 0))
                passedOver.Add(row.Line);
        }
        else if (isRow && overlong.Count < MostRemarks && text.MayBeShifted(row, body.Headings.Count))
        {
            overlong.Add(row.Line);
        }

        return isRow;
    }

    private bool IsSweptValue(string cell) =>
        Numerals.Parse(cell) is not null
        || Heading.IsQuantity(cell)
        || (sweepsControl && (Numerals.IsSpacedBits(cell) || Code().IsMatch(cell)));

    /// <summary>Asks about first and last rows that may be none, and shows the likelier reading.</summary>
    private Columns WithoutStrays(Columns all, IEnumerable<TextRow> rows)
    {
        int footer = StrayRows.AtEnd(all, swept[0]);
        rows = rows.Take(all.Count - footer);
        Columns table = footer == 0 ? all : new(text.File, headings, rows);
        RowLook first = Look();
        for (int titles = 1; titles <= MostTitleRows && Look() == RowLook.Titles; titles++)
            table = new(text.File, headings, rows.Skip(titles));
        if (first == RowLook.Reading && footer == 0)
            return table;

        int top = all.LineOf(0);
        int start = first == RowLook.Doubtful ? all.LineOf(1) : table.LineOf(0);
        string doubt =
            first == RowLook.Reading
                ? $"what begins on line {all.LineOf(all.Count - footer)} stands apart from the rows above it."
                : $"line {top} does not fit the rows under it, so its numbers may be titles.";
        findings.Questions.Add(
            $"{doubt} Give \"{start}-{(footer == 0 ? "" : table.LineOf(table.Count - 1))}\" to leave it "
                + $"out, or \"{top}-\" to read it, with {options.Name("lines")}."
        );
        findings.Fallbacks.Add(
            new("lines", $"{table.LineOf(0)}-") { UntilSecondRelease = true, Corrects = first == RowLook.Titles }
        );
        return table;

        RowLook Look() => StrayRows.First(table, swept[0], named, sweepsControl, hasHeader: body.Header is not null);
    }
}
