using System.Globalization;
using System.Text.RegularExpressions;

namespace RaTestbed.Files;

/// <summary>Numbers as people and programs write them. A comma is a decimal mark, never a mark of thousands.</summary>
internal static partial class Numerals
{
    /// <summary>A file's frequency may be this far from the rig's, as a share, before that is doubted.</summary>
    public const double FrequencyTolerance = 0.05;

    private static readonly char[] Blanks = [' ', '\t', '\u00A0', ';'];

    /// <summary>
    /// A finite number, or null. A typographic minus, full-width digits and a degree sign are understood.
    /// </summary>
    public static double? Parse(string text)
    {
        if (text.Length > 64)
            return null;
        Span<char> plain = stackalloc char[text.Length];
        for (int i = 0; i < text.Length; i++)
        {
            char letter = text[i] is >= '\uFF01' and <= '\uFF5E' ? (char)(text[i] - 0xFEE0) : text[i];
            plain[i] = letter switch
            {
                '\u2212' or (>= '\u2010' and <= '\u2014') => '-',
                ',' when i + 1 < text.Length && char.IsDigit(text[i + 1]) => '.',
                _ => letter,
            };
        }

        return
            double.TryParse(
                plain.Trim().TrimEnd("°º").TrimEnd(),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out double number
            ) && double.IsFinite(number)
            ? number
            : null;
    }

    /// <summary>Bits with blanks between them, such as "0 1 1 0" or "0110 0001".</summary>
    public static bool IsSpacedBits(string text) =>
        text.Contains(' ', StringComparison.Ordinal) && !text.AsSpan().ContainsAnyExcept("01 ");

    /// <summary>The words of a line whose fields are set apart by blanks or semicolons, or else by commas.</summary>
    public static string[] Fields(string line)
    {
        string[] words =
        [
            .. line.Split(Blanks, StringSplitOptions.RemoveEmptyEntries)
                .Select(word => word.Trim(',', '"'))
                .Where(word => word.Length > 0),
        ];
        return words is [string only] ? only.Split(',', StringSplitOptions.RemoveEmptyEntries) : words;
    }

    /// <summary>Every field of a line as a number, or null where one is not.</summary>
    public static double[]? Row(string line)
    {
        double[] numbers = [.. Fields(line).Select(field => Parse(field) ?? double.NaN)];
        return numbers.All(double.IsFinite) ? numbers : null;
    }

    /// <summary>How many hertz a unit is, or null where it is no unit of frequency.</summary>
    public static double? HertzIn(string unit) =>
        unit.ToUpperInvariant() switch
        {
            "HZ" => 1,
            "KHZ" => 1e3,
            "MHZ" => 1e6,
            "GHZ" => 1e9,
            "THZ" => 1e12,
            _ => null,
        };

    /// <summary>
    /// A positive frequency such as "5.8 GHz", in hertz. A number alone counts in <paramref name="bareUnitHz"/>.
    /// </summary>
    public static double? Frequency(string text, double bareUnitHz = 1)
    {
        Match unit = FrequencyUnit().Match(text);
        double? hertz = unit.Success
            ? Parse(text[..unit.Index]) * HertzIn(unit.Value.Trim())
            : Parse(text) * bareUnitHz;
        return hertz is > 0 and < 1e15 ? hertz : null;
    }

    /// <summary>The one frequency with a unit that stands among other words, in hertz.</summary>
    public static double? FrequencyIn(string text) =>
        FrequencyWithUnit().Matches(text) is [Match only]
            ? Frequency(only.Value.Replace('p', '.').Replace('_', ' '))
            : null;

    public static string ShowFrequency(double hertz) =>
        hertz switch
        {
            >= 1e9 => Invariant($"{hertz / 1e9:0.######} GHz"),
            >= 1e6 => Invariant($"{hertz / 1e6:0.######} MHz"),
            _ => Invariant($"{hertz:0.###} Hz"),
        };

    [GeneratedRegex(
        @"\d+([.,p]\d+)?(e\+?\d+)?[ _]*[kmgt]?hz",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.NonBacktracking
    )]
    private static partial Regex FrequencyWithUnit();

    [GeneratedRegex(@"[kmgt]?hz\s*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex FrequencyUnit();
}
