using System.Text.RegularExpressions;

namespace RaTestbed.Files;

/// <summary>The title of a column, taken apart. All but <see cref="Text"/> is in small letters.</summary>
internal sealed partial class Heading
{
    private static readonly string[] Units =
    [
        "deg",
        "degs",
        "degree",
        "degrees",
        "grad",
        "rad",
        "radian",
        "radians",
        "db",
        "dbi",
        "dbic",
        "dbil",
        "dbd",
        "dbm",
        "dbw",
        "dbuv",
        "dbmv",
        "dbfs",
        "hz",
        "khz",
        "mhz",
        "ghz",
        "thz",
        "v",
        "mv",
        "uv",
        "volt",
        "volts",
        "v/m",
        "w",
        "mw",
        "uw",
        "nw",
        "pw",
        "lin",
        "linear",
    ];

    public Heading(int index, string text)
    {
        Index = index;
        Text = text.Trim();

        // HFSS adds the values that hold for a whole column: dB(GainTotal) [] - Freq='2.4GHz' Phi='0deg'.
        Match held = HeldValues().Match(Text);
        Title = held.Success ? Renumbered().Replace(Text[..held.Index], ")") : Text;
        Held =
        [
            .. OneHeldValue()
                .Matches(held.Value)
                .Select(match => new HeldValue(match.Groups[1].Value, match.Groups[2].Value)),
        ];

        string name = Folded(Title)
            .Replace("°", " deg", StringComparison.Ordinal)
            .Replace("º", " deg", StringComparison.Ordinal)
            .Replace("θ", "theta", StringComparison.Ordinal)
            .Replace("φ", "phi", StringComparison.Ordinal);
        name = SParameter().Replace(name, " s$1$2 ");
        Match bracket = Bracket().Match(name);
        name = bracket.Success ? name.Remove(bracket.Index, bracket.Length) : name;
        Words = [.. Word().Matches(name).Select(match => match.Value)];
        Unit = bracket.Success
            ? bracket.Groups[1].Value.Trim(' ', '.')
            : Words
                .Where(Units.Contains)
                .OrderBy(word => word.StartsWith("db", StringComparison.Ordinal))
                .LastOrDefault();
        if (Words is ["db" or "db10" or "db20" or "db10normalize" or "db20normalize", ..] && Unit is null or "")
            Unit = "db";
    }

    public int Index { get; }

    public string Text { get; }

    /// <summary>The text without the values that HFSS adds.</summary>
    public string Title { get; }

    public string Quoted => Text.Length > 0 ? TextFile.Quote(Text) : $"column {Index + 1}";

    /// <summary>The frequency that the title gives, as in "Gain at 2.4 GHz".</summary>
    public double? TitleHz => Numerals.FrequencyIn(Title);

    public IReadOnlyList<HeldValue> Held { get; }

    public IReadOnlyList<string> Words { get; }

    /// <summary>Null where none is given. Empty where the brackets are: a pure ratio.</summary>
    public string? Unit { get; }

    public bool IsDecibels => Unit?.StartsWith("db", StringComparison.Ordinal) == true;

    public bool IsAngular => Unit is "deg" or "degs" or "degree" or "degrees" or "grad" || IsRadians;

    public double DegreesPerUnit => IsRadians ? 180 / Math.PI : 1;

    private bool IsRadians => Unit is "rad" or "radian" or "radians";

    public static bool IsUnit(string text) =>
        Folded(text.Trim(' ', '[', ']', '(', ')', '.')) is var unit
        && (unit is "" or "°" or "-" || Units.Contains(unit));

    /// <summary>A number with its unit, such as "-45.2 dBm".</summary>
    public static bool IsQuantity(string cell) =>
        cell.AsSpan().LastIndexOfAnyInRange('0', '9') + 1 is > 0 and int end
        && Units.Contains(Folded(cell[end..].Trim()))
        && Numerals.Parse(cell[..end]) is not null;

    public bool Has(params string[] words) => Words.Intersect(words).Any();

    public bool Starts(params string[] stems) =>
        Words.Any(word => stems.Any(stem => word.StartsWith(stem, StringComparison.Ordinal)));

    /// <summary>For scripts that put no blanks between words, and for compounds.</summary>
    public bool Mentions(params string[] parts) =>
        Words.Any(word => parts.Any(part => word.Contains(part, StringComparison.Ordinal)));

    /// <summary>Whether a user means this column by a title, with or without its unit.</summary>
    public bool IsCalled(string title) =>
        new[] { Text, Title, Title.Split('[')[0] }.Any(own => own.Length > 0 && Compact(own) == Compact(title));

    /// <summary>What is left of the name without these words and without units.</summary>
    public string Without(params string[] words) =>
        string.Concat(Words.Where(word => !words.Contains(word) && !Units.Contains(word)));

    /// <summary>Small letters, with u for the micro sign and for the Greek letter that looks like it.</summary>
    private static string Folded(string text) => text.ToLowerInvariant().Replace('\u00B5', 'u').Replace('\u03BC', 'u');

    private static string Compact(string title) => title.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant();

    // S(2,1) in HFSS and ADS, S2,1 in CST, S_21, and dBS21 or S21dB in scripts.
    [GeneratedRegex(@"(?<=^|\P{L}|db|mag|phase|re|im)s[ _(\[{]{0,2}([1-4])[,_ ]?([1-4])(?!\d)[\]}]?")]
    private static partial Regex SParameter();

    [GeneratedRegex(@"\s+-\s+[$\w]+='.*", RegexOptions.NonBacktracking)]
    private static partial Regex HeldValues();

    // HFSS tells traces of one quantity apart as dB(GainTotal)_1.
    [GeneratedRegex(@"\)_\d+")]
    private static partial Regex Renumbered();

    [GeneratedRegex(@"([$\w]+)='([^']*)'", RegexOptions.NonBacktracking)]
    private static partial Regex OneHeldValue();

    [GeneratedRegex(@"\[([^\[\]]*)\]", RegexOptions.NonBacktracking)]
    private static partial Regex Bracket();

    [GeneratedRegex(@"v/m|\p{L}[\p{L}\d]*|\d+")]
    private static partial Regex Word();
}

/// <summary>A value that holds for a whole column, such as Phi='0deg'.</summary>
internal sealed record HeldValue(string Name, string Value);
