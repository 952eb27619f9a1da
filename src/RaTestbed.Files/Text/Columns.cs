using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>The headings and rows of a table.</summary>
internal sealed partial record Columns(TextFile File, IReadOnlyList<Heading> Headings, IReadOnlyList<TextRow> Rows)
{
    /// <summary>A column's values. In decibels, "-inf" is no power at all.</summary>
    public double[] Numbers(Heading heading, bool decibels = false)
    {
        // Beside numbers with a decimal point, 1,234 may as well be a thousand and more.
        if (
            Rows.Any(row => row[heading.Index].Contains('.', StringComparison.Ordinal))
            && Rows.FirstOrDefault(row => Thousands().IsMatch(row[heading.Index])) is { } mixed
        )
        {
            throw Error(
                mixed,
                heading,
                "has a comma, while other rows have a decimal point. Use one decimal mark, and none for thousands."
            );
        }

        return
        [
            .. Rows.Select(row =>
                Numerals.Parse(row[heading.Index])
                ?? (
                    decibels && row[heading.Index].ToUpperInvariant() is "-INF" or "-INFINITY"
                        ? Units.NoPowerDb
                        : throw Error(row, heading, "is not a number. Correct it, or remove the row.")
                )
            ),
        ];
    }

    /// <summary>A column of frequencies, in hertz.</summary>
    public double[] Frequencies(Heading heading)
    {
        double? unit = Numerals.HertzIn(heading.Unit ?? "");
        double[] hertz =
        [
            .. Rows.Select(row =>
                Numerals.Frequency(row[heading.Index], unit ?? 1)
                ?? throw Error(row, heading, "is not a frequency. Correct it.")
            ),
        ];
        return unit is not null || hertz.Min() >= 1e5
            ? hertz
            : throw File.Error(
                $"{TextFile.Quote(heading.Text)} does not give its unit. Add it to the title, as in frequency_ghz."
            );
    }

    public InputException Error(TextRow row, Heading heading, string problemAndCure) =>
        File.Error(
            row.Line,
            $"{(row[heading.Index].Length == 0 ? "an empty cell" : TextFile.Quote(row[heading.Index]))} in "
                + $"{TextFile.Quote(heading.Text)} {problemAndCure}"
        );

    [GeneratedRegex(@"^\D?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();
}
