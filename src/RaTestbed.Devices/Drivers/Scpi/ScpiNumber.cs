using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>A number as an instrument answers it: "2.4E9", "2.4GHz", "NAN", or the first of a list.</summary>
/// <param name="Value">In the unit without its prefix. NaN where the instrument has no number.</param>
/// <param name="Unit">In capitals, such as "HZ" or "DBM". Empty where none is stated.</param>
internal readonly partial record struct ScpiNumber(double Value, string Unit)
{
    public static bool Fits(string line) => Grammar().IsMatch(line);

    /// <summary>For a line that <see cref="Fits"/>.</summary>
    public static ScpiNumber Parse(string line)
    {
        GroupCollection parts = Grammar().Match(line).Groups;
        string unit = parts["unit"].Value.ToUpperInvariant();
        double scale = parts["prefix"].Value.ToUpperInvariant() switch
        {
            "G" => 1e9,

            // SCPI has no letter case, so M is milli but for MHZ.
            "M" => unit == "HZ" ? 1e6 : 1e-3,
            "K" => 1e3,
            "U" => 1e-6,
            "N" => 1e-9,
            "P" => 1e-12,
            "F" => 1e-15,
            _ => 1,
        };
        return new(NoNumber.Parse(parts["first"].Value) * scale, unit);
    }

    // More fields may follow only a number with a point or an exponent. So "-45,31", with a decimal comma, is not read
    // as -45.
    [GeneratedRegex(
        $@"^(?<first>[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)(E[-+]?[0-9]{{1,3}})?|{NoNumber.Pattern})"
            + @"(\s*((?<prefix>[GMKUNPF])?(?<unit>W|Hz|s|V)|(?<unit>dB(m|mV|uV|W)?)))?"
            + @"((?<=[.EN].*)(\s*,\s*[-+]?[0-9.]+(E[-+]?[0-9]+)?)+)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Grammar();
}
