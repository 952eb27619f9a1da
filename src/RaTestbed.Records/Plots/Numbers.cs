using System.Globalization;

namespace RaTestbed.Records;

/// <summary>
/// Numbers as they are set in plots and reports: a decimal point, a true minus sign, no minus zero, and a dash for no
/// value.
/// </summary>
internal static class Numbers
{
    public const string None = "\u2013";

    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Fixed(double? value, int decimals) => Set(value, decimals, $"F{decimals}");

    /// <summary>With as many decimals as it has, for values that somebody chose.</summary>
    public static string Plain(double? value) => Set(value, 9, "0.#########");

    public static string Signed(double? value, int decimals) =>
        (Math.Round(value ?? 0, decimals) > 0 ? "+" : "") + Fixed(value, decimals);

    private static string Set(double? value, int decimals, string format) =>
        value is { } number && double.IsFinite(number)
            ? (Math.Round(number, decimals) + 0.0).ToString(format, CultureInfo.InvariantCulture).Replace('-', '\u2212')
            : None;
}
