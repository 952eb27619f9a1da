using System.Text.RegularExpressions;

namespace RaTestbed.Files;

/// <summary>MSI/Planet: a few keywords, then a horizontal and a vertical cut as loss below GAIN.</summary>
internal static partial class MsiFormat
{
    private const int MostRows = 100_000;

    // Rounding leaves some files with a loss just under zero.
    private const double SlackDb = 0.5;

    /// <summary>
    /// A cut's name with its count, or after a GAIN line. The word alone may be the title of a table.
    /// </summary>
    public static bool Recognises(TextFile file)
    {
        string[][] lines =
        [
            .. file.Lines.Take(500).Where(line => line.Text.Length < 100).Select(line => Numerals.Fields(line.Text)),
        ];
        return lines.Any(line =>
                line is [string word, string count] && IsCutName(word) && Numerals.Parse(count) is not null
            )
            || lines
                .SkipWhile(line =>
                    !(line is [string word, _, ..] && word.Equals("GAIN", StringComparison.OrdinalIgnoreCase))
                )
                .Any(line => line is [string word] && IsCutName(word));
    }

    public static PatternFile Read(TextFile file)
    {
        double? gainDbi = null;
        double? frequencyHz = null;
        List<CutBlock> blocks = [];
        foreach ((int number, string line) in file.Lines)
        {
            if (Numerals.Fields(line) is not [string word, .. string[] rest] || TextRow.CommentMarks.Contains(word[0]))
                continue;
            string keyword = word.TrimEnd(':', '=').ToLowerInvariant();
            if (blocks.Count > 0 && blocks[^1].Points.Count > MostRows)
                throw file.Error(number, $"this cut passes the limit of {MostRows} rows. Export it in coarser steps.");
            if (blocks.Exists(block => block.Name == keyword))
                throw file.Error(number, $"there is a second {keyword} cut. Keep one antenna in each file.");
            if (IsCutName(word))
                blocks.Add(new(keyword, number, rest is [string count] ? Numerals.Parse(count) : null, []));
            else if (keyword == "gain" && rest.Length > 0)
                gainDbi = Gain(file, number, string.Join(' ', rest));
            else if (keyword == "frequency")
                frequencyHz = Numerals.Frequency(string.Join(' ', rest), 1e6);
            else if (blocks.Count > 0 && Numerals.Row(line) is [double angle, double loss])
                blocks[^1].Points.Add(new(number, angle, -loss));
            else if (blocks.Count > 0 && !char.IsLetter(word[0]))
                throw file.Error(number, $"{TextFile.Quote(line)} is not an angle and a loss. Correct it.");
        }

        foreach ((string name, int line, double? count, List<CutPoint> points) in blocks)
        {
            // Some files repeat 0 as 360 without counting it.
            if (count is not null && points.Count != count && points.Count != count + 1)
            {
                throw file.Error(
                    line,
                    Invariant(
                        $"the {name} cut should have {count} rows and has {points.Count}. "
                            + $"The file is damaged: get it again."
                    )
                );
            }
        }

        double[] levels = [.. blocks.SelectMany(block => block.Points).Select(point => point.Db)];
        if (levels.Length == 0)
            throw file.Error(blocks[0].Line, "no angles follow. The file is damaged: get it again.");
        bool negated = levels.Max() > SlackDb;
        if (negated && levels.Min() < -SlackDb)
        {
            throw file.Error(
                "its values have both signs, so they are not loss below GAIN, as MSI asks. "
                    + "If they are gains in dBi, save one cut as CSV."
            );
        }

        double top = gainDbi ?? 0;
        double sign = negated ? -1 : 1;
        Cut[] cuts =
        [
            .. blocks
                .Where(block => block.Points.Count > 0)
                .OrderBy(block => block.Name, StringComparer.Ordinal)
                .Select(block => new Cut(
                    block.Name,
                    block.Name == "vertical" ? "downward from the horizon" : "clockwise seen from above",
                    [.. block.Points.Select(point => point with { Db = top + (sign * point.Db) })]
                )
                {
                    Clockwise = true,
                }),
        ];
        return new(
            "MSI/Planet",
            [
                new("loss below GAIN", frequencyHz, gainDbi is null ? LevelBasis.Relative : LevelBasis.Dbi, top, () =>
                    cuts
                ),
            ]
        )
        {
            IsOriented = true,
            Warnings = negated
                ? ["its values are negative, so they are taken as gain relative to GAIN and not as loss."]
                : [],
        };
    }

    private static bool IsCutName(string word) => word.TrimEnd(':').ToUpperInvariant() is "HORIZONTAL" or "VERTICAL";

    /// <summary>"13.6", "13.6 dBd", "15.75dBi" or "(dBi) 15.75". It is in dBd unless marked.</summary>
    private static double Gain(TextFile file, int line, string text) =>
        (
            Numerals.Parse(GainUnit().Replace(text, ""))
            ?? throw file.Error(line, $"{TextFile.Quote(text)} is not a gain. Write it as GAIN 15.5 dBi.")
        ) + (text.Contains("dBi", StringComparison.OrdinalIgnoreCase) ? 0 : PatternFile.DipoleDbi);

    [GeneratedRegex(@"[(\[]?db(ic|i|d)?[)\]]?|[:=]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex GainUnit();

    private readonly record struct CutBlock(string Name, int Line, double? Count, List<CutPoint> Points);
}
