namespace RaTestbed.Files;

/// <summary>Finds the curve, the lines and the header that the user means, for patterns and states alike.</summary>
internal sealed class TableFinder
{
    // So many times shorter than the longest table, a few rows are settings or a summary.
    private const int SummaryRatio = 4;
    private const int MostNamed = 8;

    private readonly DataFile file;
    private readonly TableOptions options;
    private readonly string separator;
    private readonly LineRanges? lines;
    private readonly TextTable text;
    private readonly Dictionary<int, Columns> tables = [];

    public TableFinder(DataFile file, TableOptions options)
    {
        this.file = file;
        this.options = options;
        separator = TextRows.SeparatorOf(File);
        if (options.Lines is { } given)
        {
            lines = LineRanges.Parse(given)
                ?? throw File.Ask(
                    $"{TextFile.Quote(given)} gives no lines. "
                        + $"Write as in \"2-\" or \"5-19,21-76\" for {options.Name("lines")}."
                );
        }

        text = new(File, separator, Wanted(TextRows.Split(File, separator)));
    }

    public TextFile File => file.Text;

    public bool IsEmpty => text.IsEmpty && lines is null;

    /// <summary>The table under the lowest row above the numbers that is accepted as its header, or null.</summary>
    public Columns? Under(Func<IReadOnlyList<Heading>, bool> isHeader) => Read(text.Under(isHeader));

    public Columns? UnderAnyTitles() => Read(text.UnderAnyTitles());

    public Columns? WithoutHeader() => Read(text.WithoutHeader(lines?.First));

    public void RefuseSplitCells() => text.RefuseSplitCells();

    private static List<Curve> WithoutSummaries(List<Curve> all)
    {
        int most = all.Select(curve => curve.Rows).DefaultIfEmpty().Max();
        return all.FindAll(curve => curve.Rows > TextTable.MaxSettingRows || curve.Rows * SummaryRatio > most);
    }

    private static string Place(Curve curve) => $"{curve.First.Line}-{curve.LastLine}";

    private Columns? Read(TableBody? body)
    {
        if (body is null)
            return null;
        body = lines is null ? body : body with { Rows = body.Rows.Where(row => lines.Contains(row.Line)) };
        int key = body.Header?.Line ?? 0;
        return tables.GetValueOrDefault(key)
            ?? (tables[key] = new TableRows(text, body, options, file.Findings).Read());
    }

    /// <summary>The rows of the table, and above them those in which its header may be.</summary>
    private IEnumerable<TextRow> Wanted(IEnumerable<TextRow> rows)
    {
        List<Curve> all = Curve.In(rows, file.Curve is null ? Curve.Start.OtherTitles : Curve.Start.AnyTitles);
        if (file.Curve is not null && all.Count < 2)
            all = Curve.In(rows, Curve.Start.NewSweep);
        Curve? curve =
            file.Curve is not null ? Named(WithoutSummaries(all))
            : lines is not null ? all.Find(one => one.LastLine >= lines.First) ?? all.LastOrDefault()
            : Likeliest(all);
        IEnumerable<TextRow> above = curve?.Above ?? rows.Take(TextTable.MaxTitleRows).Where(row => row.Numbers == 0);
        if (all.Count > 1 && curve is not null && (lines is null || file.Curve is not null))
        {
            int last = curve == all[^1] ? int.MaxValue : curve.LastLine;
            rows = above.Concat(rows.SkipWhile(row => row.Line < curve.First.Line).TakeWhile(row => row.Line <= last));
        }

        return lines is null
            ? rows
            : above.Where(row => row.Line < lines.First).Concat(rows.Where(row => lines.Contains(row.Line)));
    }

    private Curve? Named(List<Curve> curves)
    {
        string[] names = curves.Count > 0 ? [.. curves.Select(Name)] : ["the table"];
        string option = $"{options.Name("sheet")}, or give its rows with {options.Name("lines")}";
        return curves.ElementAtOrDefault(file.Findings.ChooseSheet(File, names, file.Curve, option));
    }

    /// <summary>The curve with the titles that the user has named, or else with an angle or a code.</summary>
    private Curve? Likeliest(List<Curve> all)
    {
        if (all.Count < 2)
            return all.FirstOrDefault();

        // Both releases read on past comments.
        bool wereOne = all.Skip(1).All(curve => curve.Above.All(row => row.IsComment));
        List<Curve> curves = wereOne ? all : WithoutSummaries(all);
        Func<IReadOnlyList<Heading>, bool>[] tests =
        [
            headings => ColumnRoles.HasNamedTitle(headings, options) && HasEveryNamedTitle(headings),
            headings => ColumnRoles.HasNamedTitle(headings, options),
            headings => !wereOne && headings.Any(Titles.IsSwept),
        ];
        List<Curve> offered = tests
            .Select(test => curves.FindAll(curve => Header(curve, test) is not null))
            .FirstOrDefault(found => found.Count > 0, curves);
        if (offered.Count > 1)
        {
            IEnumerable<string> each = offered
                .Take(MostNamed)
                .Select(curve => $"{TextFile.Quote(Name(curve))} on lines {Place(curve)}");
            file.Findings.Questions.Add(
                $"it has {offered.Count} tables, one under another: {string.Join(", ", each)}. "
                    + $"Give the rows to read with {options.Name("lines")}"
                    + (file.HasOneSheet ? $", or a table's name or number with {options.Name("sheet")}." : ".")
            );
            if (wereOne)
                file.Findings.Fallbacks.Add(new("lines", $"{all[0].First.Line}-") { UntilSecondRelease = true });
        }
        else if (Header(offered[0], tests[1]) is null && curves.Find(curve => curve != offered[0]) is { } other)
        {
            file.Findings.Warnings.Add(
                $"the table on lines {Place(offered[0])} is read, and not the one on lines {Place(other)}. "
                    + $"Confirm or change that with {options.Name("lines")}."
            );
        }

        return offered[0];
    }

    private bool HasEveryNamedTitle(IReadOnlyList<Heading> headings) =>
        options.NamedColumns.All(title =>
            Numerals.Parse(title) is not null || headings.Any(heading => heading.IsCalled(title))
        );

    private TableBody? Header(Curve curve, Func<IReadOnlyList<Heading>, bool> isHeader) =>
        new TextTable(File, separator, curve.Above.Append(curve.First)).Under(isHeader);

    /// <summary>A curve is called by the title of its second column.</summary>
    private string Name(Curve curve) => Header(curve, _ => true)?.Headings[1].Title.Split('[')[0].Trim() ?? "untitled";
}
