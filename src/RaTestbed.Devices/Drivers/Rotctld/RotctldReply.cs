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

    public string? Text(RotctldField field)
    {
        string[][] values = [.. Lines.Select(line => line.Split([':', '='], 2, StringSplitOptions.TrimEntries))];
        string[]? found = values.FirstOrDefault(parts => parts.Length == 2 && field.Labels.Contains(parts[0]))
            ?? (values.ElementAtOrDefault(field.Place) is { Length: 1 } unlabelled ? unlabelled : null);
        return found is [.., var text] && text.All(LineReader.IsPrintable) ? text : null;
    }

    public double? Number(RotctldField field) =>
        double.TryParse(Text(field), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>An end that is not stated is unlimited.</summary>
    public MotorRange Range(RotctldAxis axis) =>
        new(Number(axis.Min) ?? double.NegativeInfinity, Number(axis.Max) ?? double.PositiveInfinity);
}

/// <summary>The limits of one axis, in the replies to dump_state and dump_caps.</summary>
internal sealed record RotctldAxis(RotctldField Min, RotctldField Max)
{
    public static readonly RotctldAxis Azimuth = new(
        new(2, "Minimum Azimuth", "min_az", "Min Azimuth"),
        new(3, "Maximum Azimuth", "max_az", "Max Azimuth")
    );
    public static readonly RotctldAxis Elevation = new(
        new(4, "Minimum Elevation", "min_el", "Min Elevation"),
        new(5, "Maximum Elevation", "max_el", "Max Elevation")
    );
}

/// <summary>
/// One value of a reply. Plain replies and older daemons give it no label, but keep its place, from 0.
/// </summary>
internal sealed record RotctldField(int Place, params string[] Labels)
{
    public static readonly RotctldField Azimuth = new(0, "Azimuth");
    public static readonly RotctldField Elevation = new(1, "Elevation");
    public static readonly RotctldField Info = new(0, "Info");
    public static readonly RotctldField Model = new(1, "Rotor Model");
    public static readonly RotctldField SouthZero = new(6, "South Zero", "south_zero");
    public static readonly RotctldField Type = new(7, "rot_type", "Rot type");
}
