using System.Globalization;
using System.Text;

namespace RaTestbed.Records;

/// <summary>
/// Writes RFC 4180 CSV, with numbers that read back exactly, and text that no spreadsheet takes for a formula.
/// </summary>
internal static class Csv
{
    /// <summary>The header, then a line for each row. Null and numbers that are not finite are empty cells.</summary>
    public static void Write<T>(Stream output, IEnumerable<T> rows, params CsvColumn<T>[] columns)
    {
        using var writer = new StreamWriter(output, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\r\n" };
        writer.WriteLine(string.Join(',', columns.Select(column => Cell(column.Name))));
        foreach (T row in rows)
            writer.WriteLine(string.Join(',', columns.Select(column => Cell(column.Value(row)))));
    }

    private static string Cell(object? value) =>
        value switch
        {
            null => "",
            double number when !double.IsFinite(number) => "",
            bool yes => yes ? "1" : "0",
            DateTimeOffset time => time.UtcDateTime.ToString(
                "yyyy-MM-dd'T'HH:mm:ss.fff'Z'",
                CultureInfo.InvariantCulture
            ),
            string text => Quoted(text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    // A semicolon is quoted too, because spreadsheets in many countries split at it.
    private static string Quoted(string text) =>
        text.AsSpan().ContainsAny(",;\"\r\n") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
}

internal sealed record CsvColumn<T>(string Name, Func<T, object?> Value);
