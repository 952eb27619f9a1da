using System.Globalization;
using System.Text.RegularExpressions;

namespace RaTestbed.Files;

/// <summary>
/// Reads codes and voltages as people write them, in a column or in files' names. These reach the hardware.
/// </summary>
internal static partial class ControlValues
{
    private const int MostDigits = 30;

    /// <summary>The value of each text, or null for one that has none.</summary>
    /// <param name="texts">One for each state.</param>
    /// <param name="title">The column's title, if they come from one.</param>
    /// <param name="options">What the user has said.</param>
    /// <param name="findings">Gets a question where they can be read in two ways.</param>
    public static double?[] Read(IReadOnlyList<string> texts, Heading? title, TableOptions options, Findings findings)
    {
        string? format = options.ControlFormat ?? FormatOf(texts, title, options, findings);
        if (format is "binary" or "hex")
            return [.. texts.Select(text => Whole(text, format == "binary" ? 2 : 16))];

        // Where all have one unit, the driver is sent the numbers as they stand.
        Match[] quantities = [.. texts.Select(text => WithUnit().Match(text))];
        bool isMixed =
            quantities
                .Where((_, i) => Numerals.Parse(texts[i]) != 0)
                .Select(match => match.Groups["prefix"].Value.ToUpperInvariant())
                .Distinct()
                .Count() > 1;
        if (isMixed)
        {
            findings.Warnings.Add("its control values have several units, and all are converted to volts.");
            findings.Changes.Add(new("ignored the units of the control values", "control_format"));
        }

        return [.. texts.Zip(quantities, (text, match) => Marked().Match(text) is { Success: true } marked
                    ? Whole(text, marked.Groups["binary"].Success ? 2 : 16)
                : !match.Success ? Numerals.Parse(text)
                : Numerals.Parse(match.Groups["number"].Value)
                    / (isMixed && match.Groups["prefix"].Length > 0 ? 1000 : 1))];
    }

    /// <summary>A row of bits for each state, all of one length.</summary>
    public static bool AreBits(IReadOnlyList<string> texts) =>
        texts.Count > 2 && texts.All(text => text.Length == texts[0].Length && IsBinary(text));

    private static bool IsBinary(string text) =>
        text.Length is > 0 and <= MostDigits && !text.AsSpan().ContainsAnyExcept('0', '1');

    private static string? FormatOf(
        IReadOnlyList<string> texts,
        Heading? title,
        TableOptions options,
        Findings findings
    )
    {
        if (title?.Starts("hex") == true)
            return Now("hex", "as its title says", certain: true);
        if (AreBits(texts))
            return "binary";
        bool isVoltage = title is not null && !title.IsCode() && title.IsVoltage();
        if (isVoltage || texts.All(text => Marked().IsMatch(text)))
            return null;

        // A spreadsheet strips 000101 to 101.
        if (texts.All(IsBinary) && texts.Any(text => text.TrimStart('0').Length > 1))
        {
            bool isWhole = texts.Count >= 8 && Steps(2) is [1];
            return Now(
                "binary",
                "as they have only the digits 0 and 1",
                isWhole || title?.Starts("bin", "bit") == true
            );
        }

        if (!texts.All(text => text.Length is > 0 and < 8 && text.All(char.IsAsciiHexDigit)))
            return null;
        if (texts.Any(text => text.Any(char.IsLetter)) && texts.Any(text => text.Any(char.IsDigit)))
        {
            return Now(
                "hex",
                "as some have the digits A to F",
                Steps(16).Length == 1 || texts.All(text => text.Length == texts[0].Length)
            );
        }

        // Steps of 8, or single bits, show no letter in hexadecimal: 00 08 10 18, or 01 02 04 08 10 20.
        bool areSingleBits =
            texts.Count >= 6
            && texts.All(text => Whole(text, 16) is 0 || double.IsPow2(Whole(text, 16)!.Value))
            && texts.Any(text => Whole(text, 16) > 16);
        return
            texts.All(text => text.All(char.IsDigit))
            && (areSingleBits || (texts.Count >= 4 && Steps(16).Length == 1 && Steps(10).Length > 1))
            ? Now("hex", "as only then are their steps regular", certain: false)
            : null;

        double[] Steps(int radix)
        {
            double[] values =
            [
                .. texts.Select(text => radix == 10 ? Numerals.Parse(text) ?? 0 : Whole(text, radix) ?? 0).Order(),
            ];
            return [.. values.Zip(values.Skip(1), (low, high) => high - low).Distinct()];
        }

        string Now(string format, string reason, bool certain)
        {
            string name = format == "hex" ? "hexadecimal" : format;
            string? example = texts.LastOrDefault(text =>
                !Marked().IsMatch(text) && Whole(text, format == "hex" ? 16 : 2) != Numerals.Parse(text)
            );
            if (example is null)
                return format;
            (certain ? findings.Warnings : findings.Questions).Add(
                $"its control values, such as {TextFile.Quote(example)}, "
                    + $"{(certain ? "are read as" : "may be")} {name}, {reason}. "
                    + $"To settle it, set {options.Name("control_format")} to {format} or decimal."
            );
            if (certain)
                findings.Changes.Add(new($"did not read its control values as {name}", "control_format"));
            else
                findings.Fallbacks.Add(new("control_format", "decimal"));
            return format;
        }
    }

    private static double? Whole(string text, int radix)
    {
        string digits = (radix == 2 ? BinaryMarks() : HexMarks()).Replace(text, "");
        return
            digits.Length <= MostDigits
            && uint.TryParse(
                digits,
                radix == 2 ? NumberStyles.BinaryNumber : NumberStyles.HexNumber,
                CultureInfo.InvariantCulture,
                out uint code
            )
            ? code
            : null;
    }

    [GeneratedRegex(
        @"^((?<binary>0b[01_]{2,}|'[01]+)|(0x|\$|&h)[0-9a-f]+|[0-9a-f]+h)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Marked();

    [GeneratedRegex("^(0b|')|[ _]|b$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BinaryMarks();

    [GeneratedRegex(@"^(0x|\$|&h)|h$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HexMarks();

    [GeneratedRegex(@"^(?<number>.*\d)\s*(?<prefix>m)?v$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex WithUnit();
}
