using System.Globalization;

namespace RaTestbed.Devices;

/// <summary>The words that instruments and C libraries print in the place of a number that they do not have.</summary>
internal static class NoNumber
{
    /// <summary>For a regular expression that ignores case.</summary>
    public const string Pattern = @"[-+]?(nan(\(ind\))?|n?inf(inity)?|ovf|ovld|1\.#(qnan|inf|ind)0*)";

    /// <summary>A number, or NaN for one of those words.</summary>
    public static double Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : double.NaN;
}
