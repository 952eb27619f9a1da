using System.Numerics;
using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// HFSS .ffd: the theta and phi grids as start, stop and count, then E_theta and E_phi as complex numbers, phi fastest.
/// </summary>
internal static partial class FfdFormat
{
    public static bool Recognises(TextFile file) =>
        Body(file).Take(3).Select(line => line.Text).ToArray() is [string theta, string phi, string third]
        && Numerals.Row(theta) is { Length: 3 }
        && Numerals.Row(phi) is { Length: 3 }
        && (
            third.TrimStart().StartsWith("Freq", StringComparison.OrdinalIgnoreCase)
            || (third.AsSpan().ContainsAny(" \t;.") && Numerals.Row(third) is { Length: 4 })
        );

    public static PatternFile Read(TextFile file)
    {
        Grid[] grids = [.. Body(file).Take(2).Select(line => GridOn(file, line))];
        var store = new SampleStore(file);
        double? promised = null;
        foreach ((int number, string line) in Body(file).Skip(2))
        {
            if (Keyword().Match(line) is { Success: true } keyword)
            {
                // Other programs shorten both keywords to Freq. A count comes first, and is too small for a frequency.
                string value = keyword.Groups["value"].Value;
                bool isCount =
                    keyword.Groups["plural"].Success
                    || (
                        store.Blocks.Count == 0
                        && Numerals.Parse(value) < 1e5
                        && Keyword().IsMatch(Body(file).ElementAtOrDefault(3).Text ?? "")
                    );
                if (isCount)
                {
                    promised = Numerals.Parse(value);
                }
                else
                {
                    store.Begin(
                        number,
                        Numerals.Frequency(value)
                            ?? throw file.Error(number, $"{TextFile.Quote(line)} gives no frequency.")
                    );
                }
                continue;
            }

            if (Numerals.Row(line) is not [double a, double b, double c, double d])
            {
                throw file.Error(
                    number,
                    $"{TextFile.Quote(line)} is not the four numbers of a field. Export the file again."
                );
            }
            SampleBlock block = store.Blocks.Count > 0 ? store.Blocks[^1] : store.Begin(number, null);
            var field = new FarField(new Complex(a, b), new Complex(c, d));
            int place = block.Points.Count;
            store.Add(
                block,
                new(
                    number,
                    grids[0].At(place / grids[1].Count),
                    grids[1].At(place % grids[1].Count),
                    Units.Db(field.Power),
                    field
                )
            );
        }

        if (store.Blocks.Count == 0 || store.Blocks.Count != (promised ?? store.Blocks.Count))
        {
            throw file.Error(
                $"it holds fields for {store.Blocks.Count} frequencies, which is not what its header says. "
                    + "Export the file again."
            );
        }

        foreach (SampleBlock block in store.Blocks)
            store.Expect(block, (double)grids[0].Count * grids[1].Count);
        return new(
            "HFSS far-field data (.ffd)",
            [.. store.Blocks.Select(block => block.Sheet("field strength", LevelBasis.Relative))]
        );
    }

    private static IEnumerable<NumberedLine> Body(TextFile file) =>
        file
            .Lines.Where(line => line.Text.Trim() is [char first, ..] && !TextRow.CommentMarks.Contains(first))
            .SkipWhile(line => line.Number < 100 && Numerals.Row(line.Text) is null);

    private static Grid GridOn(TextFile file, NumberedLine line) =>
        Numerals.Row(line.Text) is [double start, double stop, >= 1 and <= Columns.MaxRows and double count]
        && double.IsInteger(count)
        && Math.Max(Math.Abs(start), Math.Abs(stop)) <= 720
            ? new(start, stop, (int)count)
            : throw file.Error(
                line.Number,
                $"{TextFile.Quote(line.Text)} is not the start, stop and count of the angles. Export again."
            );

    [GeneratedRegex(
        @"^\s*freq(?:(?<plural>uencies|s)|uency)?\b[\s:=,;]*(?<value>.*)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Keyword();

    private sealed record Grid(double StartDeg, double StopDeg, int Count)
    {
        public double At(int step) =>
            StartDeg + ((StopDeg - StartDeg) * Math.Min(step, Count - 1) / Math.Max(Count - 1, 1));
    }
}
