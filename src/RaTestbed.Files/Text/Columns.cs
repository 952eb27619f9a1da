using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>The headings and cells of a table. Cells are kept as numbers, at ten bytes each.</summary>
internal sealed partial class Columns
{
    public const int MaxValues = 10_000_000;
    public const int MaxRows = 2_500_000;
    public const string UnitCure = "Put the unit in the column's title, and leave only numbers under it.";

    // What SCPI instruments answer for an overload (9.9e37) or for no result (9.91e37).
    private const double ScpiInfinity = 9.9e37;
    private const int LongestWord = 64;

    private readonly IEnumerable<TextRow> source;
    private readonly BlockList<int> lines = [];
    private readonly BlockList<double> numbers = [];

    // For each cell that is no number, the place of its text in `words`. The first stands for all that did not fit.
    private readonly BlockList<ushort> wordPlaces = [];
    private readonly OrderedDictionary<string, bool> words = new() { ["..."] = false };
    private readonly bool[] hasPoint;
    private readonly int?[] rowWithThousands;

    /// <summary>Reads the rows, which must be able to be listed again.</summary>
    public Columns(TextFile file, IReadOnlyList<Heading> headings, IEnumerable<TextRow> rows)
    {
        File = file;
        Headings = headings;
        source = rows;
        hasPoint = new bool[headings.Count];
        rowWithThousands = new int?[headings.Count];
        foreach (TextRow row in rows)
        {
            if (lines.Count == MaxRows || numbers.Count + headings.Count > MaxValues)
            {
                throw file.Error(
                        row.Line,
                        Invariant(
                            $"here it passes the limit of {MaxRows / 1e6} million rows or {MaxValues / 1e6} "
                                + $"million values. "
                        ) + "Export only what is needed."
                    )
                    .Complete();
            }

            for (int column = 0; column < headings.Count; column++)
                Add(row[column], column);
            lines.Add(row.Line);

            // Words under the last number are a footer.
            if (row.HasDigit)
                Count = lines.Count;
        }
    }

    public TextFile File { get; }

    public IReadOnlyList<Heading> Headings { get; }

    public int Count { get; }

    public IEnumerable<int> Rows => Enumerable.Range(0, Count);

    /// <summary>The cell's number, or NaN.</summary>
    public double this[int row, Heading heading] => numbers[Place(row, heading)];

    /// <summary>A number, with or without a unit, or a way to say that there is none.</summary>
    public static bool IsReading(string cell) =>
        Numerals.Parse(cell) is not null || IsNoPower(cell) || NoReading().IsMatch(cell) || Heading.IsQuantity(cell);

    public int LineOf(int row) => lines[row];

    /// <summary>The cell's words, or its number in the shortest form.</summary>
    public string Label(int row, Heading heading) =>
        double.IsNaN(this[row, heading])
            ? words.GetAt(wordPlaces[Place(row, heading)]).Key
            : Invariant($"{this[row, heading] + 0.0}");

    /// <summary>The cell says that there was no reading.</summary>
    public bool IsMissed(int row, Heading heading) =>
        double.IsNaN(this[row, heading])
            ? words.GetAt(wordPlaces[Place(row, heading)]).Value
            : Math.Abs(this[row, heading]) is >= ScpiInfinity and < 1e38;

    /// <summary>The numbers that a column has, whatever else is in it.</summary>
    public IEnumerable<double> NumbersIn(Heading heading) =>
        Rows.Where(row => !IsMissed(row, heading)).Select(row => this[row, heading]).Where(double.IsFinite);

    /// <summary>A column's cells as they were written. This reads the file again.</summary>
    public IEnumerable<string> Texts(Heading heading) => source.Take(Count).Select(row => row[heading.Index]);

    /// <summary>
    /// Checks a column, and gives its value on each row: NaN where a reading was missed. In decibels, "-inf" is no
    /// power.
    /// </summary>
    public Func<int, double> Readings(Heading heading, bool decibels = false)
    {
        // Beside numbers with a decimal point, 1,234 may as well be a thousand and more.
        if (hasPoint[heading.Index] && rowWithThousands[heading.Index] is { } mixed)
        {
            throw Error(
                    mixed,
                    heading,
                    "has a comma, while other rows have a decimal point. Use one decimal mark, and none for thousands."
                )
                .Complete();
        }

        foreach (int row in Rows.Where(row => double.IsNaN(Reading(row)) && !IsMissed(row, heading)))
        {
            throw Heading.IsQuantity(Label(row, heading))
                ? Error(row, heading, $"has a unit. {UnitCure}").Complete()
                : Error(row, heading, "is not a number. Correct it, or remove the row.");
        }

        return Reading;

        double Reading(int row) =>
            IsMissed(row, heading) ? double.NaN
            : decibels && double.IsNaN(this[row, heading]) && IsNoPower(Label(row, heading)) ? Units.NoPowerDb
            : this[row, heading];
    }

    public InputException Error(int row, Heading heading, string problemAndCure)
    {
        string cell = Texts(heading).ElementAt(row);
        return File.Error(
            lines[row],
            $"{(cell.Length == 0 ? "an empty cell" : TextFile.Quote(cell))} in {heading.Quoted} {problemAndCure}"
        );
    }

    [GeneratedRegex(@"^\D?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(
        @"^([-–—?*.]*|[-+]?nan|n[/.]?a\.?|n\.?d\.?|null|none|nil|missing|missed"
            + @"|skip(ped)?|time[d ]*out|err(or)?|fail(ed)?|invalid"
            + @"|no (data|reading|signal)|over(load|range)|under ?range|ovld|#n/a|#nv|#[\w/]+[!?])$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex NoReading();

    private static bool IsNoPower(string cell) => cell.ToUpperInvariant() is "-INF" or "-INFINITY";

    private int Place(int row, Heading heading) => (row * Headings.Count) + heading.Index;

    private void Add(string cell, int column)
    {
        double? number = Numerals.Parse(cell);
        hasPoint[column] |= cell.Contains('.', StringComparison.Ordinal);
        if (rowWithThousands[column] is null && cell is [.., ',', _, _, _] && Thousands().IsMatch(cell))
            rowWithThousands[column] = lines.Count;
        int place = number is null && cell.Length <= LongestWord ? words.IndexOf(cell) : 0;
        if (place < 0)
        {
            // A log's time stamps fill the list, which must not hide a missed reading further down.
            bool isMissed = NoReading().IsMatch(cell);
            int room = isMissed || cell.StartsWith('-') ? ushort.MaxValue : ushort.MaxValue / 2;
            place = words.Count < room && words.TryAdd(cell, isMissed) ? words.Count - 1 : 0;
        }

        numbers.Add(number ?? double.NaN);
        wordPlaces.Add((ushort)place);
    }
}
