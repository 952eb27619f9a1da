using System.Globalization;
using System.Numerics;

namespace RaTestbed.Simulation;

/// <summary>
/// The shell of a NanoVNA-H4, or of the original. It starts with a correction and a delay that its last user left, and
/// `data` prints the last sweep without measuring.
/// </summary>
internal sealed class VirtualNanoVna(VirtualLink link) : VirtualShell(LongestLine)
{
    /// <summary>Above this the family is of little use, and a LiteVNA is served in its place.</summary>
    public const double UsefulUpToHz = 1.5e9;

    private const int LongestLine = 63;
    private const int ScreenPoints = 101;

    private static readonly Complex Correction = Complex.FromPolarCoordinates(1.5, 1);
    private static readonly Complex Delay = Complex.FromPolarCoordinates(1, 0.5);

    private readonly AnalyserPort port = new(link.Array);
    private bool corrects = true;
    private bool delays = true;

    /// <summary>The original firmware, which ignores the bits of a scan's mask that ask for raw data.</summary>
    public bool IsOriginal { get; set; }

    public bool DecimalCommas { get; set; }

    public string Board { get; set; } = "NanoVNA-H 4";

    /// <summary>A scan stops the sweep on its screen.</summary>
    public bool Paused { get; private set; }

    /// <summary>The points of that sweep.</summary>
    public int Points { get; private set; } = ScreenPoints;

    public override void Reset()
    {
        corrects = true;
        delays = true;
        Paused = false;
        Points = ScreenPoints;
    }

    protected override string[] Obey(string[] words)
    {
        switch (words)
        {
            case []:
            case ["bandwidth", "1000" or "300" or "100" or "30" or "10"] when IsOriginal:
                return [];
            case ["bandwidth", ..]:
                return [IsOriginal ? "usage: bandwidth {1000|300|100|30|10}" : "bandwidth 3 (1000Hz)"];
            case ["info"]:
                return [IsOriginal ? Board : $"Board: {Board}", "Licensed under GPL."];
            case ["version"]:
                return [IsOriginal ? "0.8.0-virtual" : "1.2.40-virtual"];
            case ["cal", "on" or "off"]:
                corrects = words[1] == "on";
                return [];
            case ["edelay", string picoseconds]:
                // DiSlord's firmware has a delay for each port, and this sets that of S11.
                delays = !IsOriginal || picoseconds != "0";
                return [];
            case ["sweep"]:
                return [$"50000 900000000 {Points}"];
            case ["sweep", _, _, string count] when int.TryParse(count, out int points):
                Points = points;
                return [];
            case ["resume" or "pause"]:
                Paused = words[0] == "pause";
                return [];
            case ["data", "1"]:
                return [.. Enumerable.Repeat(Print(port.Latest, mask: 0), Points)];
            case ["scan", string start, string stop, string count, string bits]
                when uint.TryParse(start, out uint hertz)
                    && int.TryParse(count, out int points)
                    && int.TryParse(bits, out int mask):
                return points is >= 2 and <= ScreenPoints
                    ? Scan(hertz, isZeroSpan: start == stop, points, mask)
                    : [$"sweep points exceeds range {ScreenPoints}"];
            default:
                return [$"{words[0]}?"];
        }
    }

    private string[] Scan(uint hertz, bool isZeroSpan, int points, int mask)
    {
        Paused = true;
        Points = IsOriginal ? Points : points;
        return
        [
            .. port.Sweep(isZeroSpan ? hertz : 0, points)
                .Select(s21 =>
                    ((mask & 1) != 0 ? $"{hertz} " : "")
                    + ((mask & 2) != 0 ? $"{Print(0.1, mask)} " : "")
                    + ((mask & 4) != 0 ? $"{Print(s21, mask)} " : "")
                ),
        ];
    }

    private string Print(Complex raw, int mask)
    {
        int skipped = IsOriginal ? 0 : mask;
        Complex shown =
            raw * (corrects && (skipped & 8) == 0 ? Correction : 1) * (delays && (skipped & 16) == 0 ? Delay : 1);
        string text = string.Create(CultureInfo.InvariantCulture, $"{shown.Real:F9} {shown.Imaginary:F9}");
        return DecimalCommas ? text.Replace('.', ',') : text;
    }
}
