using System.Globalization;

namespace RaTestbed.Core;

/// <summary>
/// Reads numbers and lists as people type and paste them: with units, spaces and typographic signs. The decimal mark is
/// a point.
/// </summary>
internal static class NumberText
{
    private const int MaxItems = 4096;
    private const int MaxItemLength = 200;

    // A message quotes at most this many characters.
    private const int MostShown = 40;

    /// <summary>One number.</summary>
    /// <param name="text">Such as "−10 dB".</param>
    /// <param name="what">The option or field, for the message.</param>
    /// <param name="unit">A unit that may follow the number.</param>
    public static double Parse(string text, string what, string unit = "") =>
        TryParse(text, unit.Length == 0 ? [] : [unit], out double value)
            ? value
            : throw NotA("number", text, what, "-10 or 2.5");

    public static double ParseAngle(string text, string what) =>
        TryParse(text, ["°", "º", "˚", "degrees", "deg"], out double value)
            ? value
            : throw NotA("number of degrees", text, what, "60 or 57.5");

    /// <summary>Angles apart by commas, semicolons or spaces.</summary>
    public static double[] ParseAngles(string text, string what) =>
        [.. Items(text, what).ConvertAll(item => ParseAngle(item, what))];

    public static double[] ParseNumbers(string text, string what) =>
        [.. Items(text, what).ConvertAll(item => Parse(item, what))];

    /// <summary>Angles and ranges, such as "20, 150..165".</summary>
    public static Sector[] ParseSectors(string text, string what)
    {
        List<string> items = Items(text, what);
        var sectors = new Sector[items.Count];
        for (int i = 0; i < items.Count; i++)
        {
            string[] ends = items[i].Split("..");
            if (
                ends.Length > 2
                || ends[0].Length == 0
                || ends[^1].Length == 0
                || items[i].Contains("...", StringComparison.Ordinal)
                || (ends.Length == 1 && items[i].IndexOf('-', 1) > 0 && !TryParse(items[i], [], out _))
            )
            {
                throw NotA("direction or sector", items[i], what, "20 or 150..165");
            }

            sectors[i] = new Sector(ParseAngle(ends[0], what), ParseAngle(ends[^1], what));
        }

        return sectors;
    }

    // A space parts two items only where a new number follows a finished one.
    private static List<string> Items(string text, string what)
    {
        var items = new List<string>();
        string plain = Plain(text).Replace("…", "..", StringComparison.Ordinal);
        if (plain.Contains(';') && plain.Contains(','))
        {
            throw new InputException(
                $"{what}: '{Shown(text)}' has both commas and semicolons. Write decimals with a point, as in 55.5,60."
            );
        }
        foreach (string part in plain.Split([',', ';']))
        {
            bool open = false;
            foreach (string word in part.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            {
                bool starts =
                    (char.IsAsciiDigit(word[0]) || word[0] is '-' or '+' or '.')
                    && !word.StartsWith("..", StringComparison.Ordinal);
                if (
                    open
                    && (
                        !starts
                        || word is "-"
                        || items[^1][^1] is '-' or '+'
                        || items[^1].EndsWith("..", StringComparison.Ordinal)
                    )
                )
                {
                    items[^1] += word;
                }
                else
                {
                    items.Add(word);
                }
                open = true;
                if (items.Count > MaxItems || items[^1].Length > MaxItemLength)
                {
                    throw new InputException(
                        $"{what}: '{Shown(text)}' is too long. A list has at most {MaxItems} numbers."
                    );
                }
            }
        }

        return items;
    }

    private static bool TryParse(string text, ReadOnlySpan<string> units, out double value)
    {
        string number = Plain(text).Trim();
        foreach (string unit in units)
        {
            if (number.EndsWith(unit, StringComparison.OrdinalIgnoreCase))
            {
                number = number[..^unit.Length].TrimEnd();
                break;
            }
        }

        if (number.Length > 1 && number[0] is '-' or '+')
            number = number[0] + number[1..].TrimStart();
        return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }

    private static string Plain(string text) =>
        text.Replace('−', '-').Replace('–', '-').Replace('—', '-').Replace('‐', '-').Replace('‑', '-');

    private static string Shown(string text) =>
        string.Concat(text.Take(MostShown).Select(letter => char.IsControl(letter) ? ' ' : letter))
        + (text.Length > MostShown ? "…" : "");

    private static InputException NotA(string kind, string text, string what, string example) =>
        new($"{what}: '{Shown(text)}' is not a {kind}. Write it like {example}.");
}
