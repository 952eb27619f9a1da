namespace RaTestbed.Files;

/// <summary>One of the tables that stand under each other in a file, as the curves of a plot do.</summary>
internal sealed class Curve
{
    private const int MaxCurves = 1000;

    // Over a gap, a sweep goes on if it moves the same way, by less than so many of its steps.
    private const double MostSteps = 3;

    private TextRow last;
    private int? swept;
    private double step;

    private Curve(IEnumerable<TextRow> above, TextRow first)
    {
        Above = [.. above];
        First = last = first;
    }

    /// <summary>What marks the start of a curve.</summary>
    public enum Start
    {
        OtherTitles,
        AnyTitles,
        NewSweep,
    }

    /// <summary>The lines in which to look for its header.</summary>
    public IReadOnlyList<TextRow> Above { get; }

    public TextRow First { get; }

    public int LastLine => last.Line;

    public int Rows { get; private set; } = 1;

    public static List<Curve> In(IEnumerable<TextRow> rows, Start start)
    {
        List<Curve> curves = [];
        List<TextRow> gap = [];
        foreach ((TextRow row, bool isData) in Marked(rows))
        {
            if (!isData)
            {
                gap.Add(row);
                if (gap.Count > TextTable.MaxTitleRows / (curves.Count > 0 ? 10 : 1))
                    gap.RemoveAt(0);
                continue;
            }

            if (curves is not [.., Curve curve])
                curves.Add(new(gap, row));
            else if (curves.Count < MaxCurves && curve.EndsBefore(row, gap, start))
                curves.Add(new(start == Start.NewSweep ? curves[0].Above : gap, row));
            else
                curve.Add(row);
            gap.Clear();
        }

        return curves;
    }

    public static bool GoesOn(double leap, double step) => leap / step is >= 0 and < MostSteps;

    /// <summary>A row of data has two numbers or more, which begin in the same column as a neighbour's.</summary>
    private static IEnumerable<(TextRow Row, bool IsData)> Marked(IEnumerable<TextRow> rows)
    {
        (TextRow? Row, int Column) held = (null, -1);
        int usual = -1;
        foreach (TextRow? row in rows.Append(null))
        {
            int first = row?.IsComment == false ? Array.FindIndex(row.Cells, IsNumber) : -1;
            int column = first >= 0 && Array.FindIndex(row!.Cells, first + 1, IsNumber) > 0 ? first : -1;
            bool isData = held.Column >= 0 && (held.Column == usual || held.Column == column);
            usual = isData ? held.Column : usual;
            if (held.Row is not null)
                yield return (held.Row, isData);
            held = (row, column);
        }
    }

    private static bool IsNumber(string cell) => Numerals.Parse(cell) is not null;

    private static bool NamesSweep(TextRow row) => row.Cells.Any(cell => new Heading(0, cell).IsSwept());

    /// <summary>A setting is no header, and a comment is one only if it names an angle or a code.</summary>
    private static bool AreTitles(TextRow row) =>
        row is { Numbers: 0, Cells: [not [.., ':'], _, ..] }
        && (row.IsComment ? NamesSweep(row) : !row.Cells.All(Columns.IsReading));

    private bool EndsBefore(TextRow row, List<TextRow> gap, Start start) =>
        start switch
        {
            Start.OtherTitles => gap.Exists(line =>
                AreTitles(line)
                && !Above.Any(above => above.Cells.SequenceEqual(line.Cells))
                && (NamesSweep(line) || !GoesOn(row))
            ),
            Start.AnyTitles => gap.Exists(AreTitles),
            _ when swept is null => false,
            _ when row.Line > LastLine + 1 => !GoesOn(row),
            _ => Swept(row) == Swept(First) && Swept(row) != Swept(last),
        };

    private bool GoesOn(TextRow row) => swept is not null && GoesOn(Swept(row) - Swept(last), step);

    private double Swept(TextRow row) => Numerals.Parse(row[swept!.Value]) ?? double.NaN;

    private void Add(TextRow row)
    {
        for (int column = 0; swept is null && column < row.Cells.Length; column++)
        {
            step = Numerals.Parse(row[column]) - Numerals.Parse(last[column]) ?? 0;
            swept = step == 0 ? null : column;
        }

        last = row;
        Rows++;
    }
}
