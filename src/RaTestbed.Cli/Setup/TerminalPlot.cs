using System.Text;
using RaTestbed.Records;

namespace RaTestbed.Cli;

/// <summary>Draws a chart's first series as text. A Braille character has two dots across and four down.</summary>
internal static class TerminalPlot
{
    private const int Rows = 13;
    private const int Ticks = 4;
    private const int Margin = 7;
    private const int BrailleBlank = 0x2800;

    // The bit of each dot in a Braille character, row by row.
    private static readonly int[] Dots = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

    public static IEnumerable<string> Draw(Chart chart, int width)
    {
        Series series = chart.Series[0];
        (double left, double right) = chart.XRange ?? new(series.X.Min(), series.X.Max());
        (double bottom, double top) = chart.YRange ?? new(series.Y.Min(), Math.Max(series.Y.Max(), series.Y.Min() + 1));
        int columns = width - (width % Ticks);
        int[,] cells = new int[Rows, columns + 1];

        // Ticks fall in the middle of their characters. Values under the axis are drawn on it.
        (double X, double Y)[] points =
        [
            .. series.X.Zip(series.Y, (x, y) =>
                (
                    0.5 + (2 * columns * (x - left) / (right - left)),
                    1.5 + (4 * (Rows - 1) * Math.Clamp((top - y) / (top - bottom), 0, 1))
                )
            ),
        ];
        foreach (((double X, double Y) from, (double X, double Y) to) in points.Zip(points.Skip(1)))
        {
            int steps = 1 + (int)Math.Max(Math.Abs(to.X - from.X), Math.Abs(to.Y - from.Y));
            for (int step = 0; step <= steps; step++)
            {
                int x = (int)Math.Round(double.Lerp(from.X, to.X, (double)step / steps));
                int y = (int)Math.Round(double.Lerp(from.Y, to.Y, (double)step / steps));
                cells[y / 4, x / 2] |= Dots[(2 * (y % 4)) + (x % 2)];
            }
        }

        bool unicode = Console.OutputEncoding.CodePage == Encoding.UTF8.CodePage;
        yield return chart.YLabel;
        for (int row = 0; row < Rows; row++)
        {
            string label =
                row % ((Rows - 1) / Ticks) == 0
                    ? $"{Tick(double.Lerp(top, bottom, row / (Rows - 1.0))), Margin - 1} +"
                    : $"{"", Margin}|";
            yield return (
                label
                + string.Concat(
                    Enumerable
                        .Range(0, columns + 1)
                        .Select(column =>
                            cells[row, column] == 0 ? ' '
                            : unicode ? (char)(BrailleBlank + cells[row, column])
                            : '*'
                        )
                )
            ).TrimEnd();
        }

        yield return $"{"", Margin + 1}{string.Concat(Enumerable.Repeat("+".PadRight(columns / Ticks, '-'), Ticks))}+";
        yield return Enumerable
            .Range(0, Ticks + 1)
            .Aggregate("", (line, tick) =>
            {
                string label = Tick(double.Lerp(left, right, (double)tick / Ticks));
                return $"{line} ".PadRight(Math.Max(0, Margin + 1 + (tick * columns / Ticks) - (label.Length / 2)))
                    + label;
            });
        yield return chart.XLabel.PadLeft(Margin + 1 + ((columns + chart.XLabel.Length) / 2));
    }

    private static string Tick(double value) => TerminalText.Short(Math.Round(value, Math.Abs(value) >= 100 ? 0 : 1));
}
