using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>A trace as text: "re,im,re,im", or LibreVNA's "[x,re,im],[x,re,im]".</summary>
internal static partial class AnalyserTrace
{
    /// <summary>80 dB: more than any range has, and far under the 9.91E37 that stands for no result.</summary>
    private const double LargestRatio = 1e4;

    /// <summary>Whether a line is a trace, if only a useless one.</summary>
    public static bool Fits(string line) =>
        line == "EMPTY" || (line.Count(sign => sign == ',') >= 3 && Signs().IsMatch(line));

    /// <summary>Null unless it has just that many points, each of them measured.</summary>
    public static Complex[]? Parse(string line, int points)
    {
        int width = line.StartsWith('[') ? 3 : 2;
        double[] numbers =
        [
            .. line.Split(',')
                .Select(field =>
                    double.TryParse(
                        field.Trim(' ', '[', ']'),
                        NumberStyles.Float,
                        CultureInfo.InvariantCulture,
                        out double number
                    )
                        ? number
                        : double.NaN
                ),
        ];
        if (numbers.Length != width * points)
            return null;
        Complex[] trace = [.. numbers.Chunk(width).Select(point => new Complex(point[^2], point[^1]))];
        return trace.All(point => point.Magnitude is > 0 and < LargestRatio) ? trace : null;
    }

    [GeneratedRegex(@"^([-+0-9.,e\[\] ]|nan|inf)+$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Signs();
}
