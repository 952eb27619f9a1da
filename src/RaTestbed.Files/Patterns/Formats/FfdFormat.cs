using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// HFSS .ffd: the theta and phi grids as start, stop and count, then E_theta and E_phi as complex numbers, phi fastest.
/// </summary>
internal static class FfdFormat
{
    public static bool Recognises(TextFile file) =>
        Body(file).Take(3).Select(line => line.Text).ToArray() is [string theta, string phi, string third]
        && Numerals.Row(theta) is { Length: 3 }
        && Numerals.Row(phi) is { Length: 3 }
        && (
            third.TrimStart().StartsWith("Frequenc", StringComparison.OrdinalIgnoreCase)
            || (third.AsSpan().ContainsAny(" \t;") && Numerals.Row(third) is { Length: 4 })
        );

    public static PatternFile Read(TextFile file)
    {
        NumberedLine[] lines = [.. Body(file)];
        double[] thetas = Grid(file, lines[0], lines.Length);
        double[] phis = Grid(file, lines[1], lines.Length);
        double? promised = null;
        List<FrequencyBlock> blocks = [];
        foreach ((int number, string line) in lines.Skip(2))
        {
            switch (Numerals.Fields(line))
            {
                case [string word, string count] when word.Equals("Frequencies", StringComparison.OrdinalIgnoreCase):
                    promised = Numerals.Parse(count);
                    break;
                case [string word, .. string[] rest] when word.Equals("Frequency", StringComparison.OrdinalIgnoreCase):
                    double? hertz = Numerals.Frequency(string.Concat(rest));
                    blocks.Add(
                        new(
                            number,
                            hertz ?? throw file.Error(number, $"{TextFile.Quote(line)} gives no frequency."),
                            []
                        )
                    );
                    break;
                default:
                    if (Numerals.Row(line) is not [double a, double b, double c, double d])
                    {
                        throw file.Error(
                            number,
                            $"{TextFile.Quote(line)} is not the four numbers of a field. Export the file again."
                        );
                    }
                    if (blocks.Count == 0)
                        blocks.Add(new(number, null, []));
                    blocks[^1].Rows.Add(new(number, new Field(new Complex(a, b), new Complex(c, d))));
                    break;
            }
        }

        if (blocks.Count == 0 || blocks.Count != (promised ?? blocks.Count))
        {
            throw file.Error(
                $"it holds fields for {blocks.Count} frequencies, which is not what its header says. "
                    + "Export the file again."
            );
        }
        long expected = (long)thetas.Length * phis.Length;
        return new(
            "HFSS far-field data (.ffd)",
            [
                .. blocks.Select(block =>
                    block.Rows.Count != expected
                        ? throw file.Error(
                            block.Line,
                            $"{block.Rows.Count} rows follow, and the grid in the header needs {expected}. "
                                + "Export the file again."
                        )
                        : Sphere.Sheet(
                            "field strength",
                            block.Hertz,
                            Level.Relative,
                            [
                                .. block.Rows.Select(
                                    (row, i) =>
                                        new SpherePoint(
                                            row.Line,
                                            thetas[i / phis.Length],
                                            phis[i % phis.Length],
                                            Units.Db(row.Field.Power),
                                            row.Field
                                        )
                                ),
                            ]
                        )
                ),
            ]
        );
    }

    private static IEnumerable<NumberedLine> Body(TextFile file) =>
        file
            .Lines.Where(line => line.Text.Trim() is [char first, ..] && !TextRow.CommentMarks.Contains(first))
            .SkipWhile(line => line.Number < 100 && Numerals.Row(line.Text) is null);

    private static double[] Grid(TextFile file, NumberedLine line, int most) =>
        Numerals.Row(line.Text) is [double start, double stop, >= 1 and double count]
        && double.IsInteger(count)
        && count <= most
        && Math.Max(Math.Abs(start), Math.Abs(stop)) <= 720
            ? [.. Enumerable.Range(0, (int)count).Select(i => start + ((stop - start) * i / Math.Max(count - 1, 1)))]
            : throw file.Error(
                line.Number,
                $"{TextFile.Quote(line.Text)} is not the start, stop and count of the angles. Export again."
            );

    private readonly record struct FieldRow(int Line, Field Field);

    private readonly record struct FrequencyBlock(int Line, double? Hertz, List<FieldRow> Rows);
}
