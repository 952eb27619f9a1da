using System.Globalization;
using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>Numbers as a terminal shows them.</summary>
internal static class TerminalText
{
    public static string Fixed(double? value, int decimals = 2) =>
        value is { } known && double.IsFinite(known)
            ? (Math.Round(known, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture)
            : "-";

    public static string Short(double value) => (Math.Round(value, 2) + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>One angle where all are alike.</summary>
    public static string Angles(IReadOnlyList<double> anglesDeg)
    {
        string[] each = [.. anglesDeg.Select(angle => Fixed(angle, 0))];
        return each.Distinct().Count() == 1 ? $"all {each[0]}" : string.Join(' ', each);
    }

    public static string Span(IReadOnlyList<double> anglesDeg) =>
        string.Join(" to ", new[] { Fixed(anglesDeg.Min(), 0), Fixed(anglesDeg.Max(), 0) }.Distinct());

    public static string Duration(double seconds) =>
        Math.Round(seconds) switch
        {
            < 60 and var whole => $"{Short(whole)} s",
            < 3600 and var whole => $"{Short(Math.Floor(whole / 60))} min {Short(whole % 60)} s",
            var whole => $"{Short(Math.Floor(whole / 3600))} h {Short(Math.Floor(whole % 3600 / 60))} min",
        };

    public static string Describe(Scene scene)
    {
        IEnumerable<string> sectors = scene.Interferers.Select(sector =>
            Short(sector.FromDeg) + (sector.ToDeg == sector.FromDeg ? "" : $"..{Short(sector.ToDeg)}")
        );
        string interferers =
            scene.Interferers.Count > 0
                ? $", interferers {string.Join(',', sectors)} under {Short(scene.CapDb)} dB"
                : "";
        return $"signals {string.Join(',', scene.SignalsDeg.Select(Short))}{interferers}";
    }

    public static string When(DateTimeOffset time) =>
        time.ToLocalTime().ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
}
