using System.Globalization;

namespace RaTestbed.Devices;

/// <summary>One reply of rotctld.</summary>
/// <param name="Lines">Its values, each perhaps after a label and a colon or an equals sign.</param>
/// <param name="Status">What followed RPRT: "0", or one of Hamlib's error numbers.</param>
internal sealed record RotctldReply(IReadOnlyList<string> Lines, string Status)
{
    public const string Ok = "0";

    /// <summary>RIG_ENIMPL or RIG_ENAVAIL: the rotator has no such function.</summary>
    public bool IsUnsupported => Status is "-4" or "-11";

    /// <summary>RIG_EINVAL or RIG_ELIMIT: asking again will not help.</summary>
    public bool IsRefused => Status is "-1" or "-21";

    public string Quoted => LineReader.Quote(string.Join(" / ", Lines));

    /// <summary>
    /// The value in that place, from 0. Older daemons and plain replies have no labels, but the same order.
    /// </summary>
    public string? Text(int place) =>
        Lines.ElementAtOrDefault(place) is { } line && line.All(LineReader.IsPrintable)
            ? line[(line.IndexOfAny([':', '=']) + 1)..].Trim()
            : null;

    public double? Number(int place) =>
        double.TryParse(Text(place), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;
}
