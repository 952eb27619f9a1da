using System.Collections;
using System.Globalization;

namespace RaTestbed.Devices;

/// <summary>One thing that a calibration depends on.</summary>
/// <param name="Key">Its stable name, such as "receiver.averages". A driver gives the part after the dot.</param>
/// <param name="Value">The value in force, as it is stored.</param>
internal sealed record Trait(string Key, string Value)
{
    public const string NotSet = "not set";

    /// <summary>
    /// What was in force for a job that did not record this trait. Null where that is not known: then any value fits.
    /// </summary>
    public string? Earlier { get; init; }

    /// <summary>
    /// Other texts for the same value. Version 0.1.0 stored a driver's keys as the rig file spelt them.
    /// </summary>
    public IReadOnlyList<string> Spellings { get; init; } = [];

    /// <summary>True for a word that the rig file may give in any letter case, and false for a command.</summary>
    public bool IgnoresCase { get; init; }

    public static Trait Of(string key, object? value) => new(key, Text(value));

    public static Trait Of(string key, object? value, object? earlier) =>
        Of(key, value) with
        {
            Earlier = Text(earlier),
        };

    /// <summary>A value as it is stored. This is part of the store's format.</summary>
    public static string Text(object? value) =>
        value switch
        {
            null => NotSet,
            string text => text,
            bool flag => flag ? "true" : "false",
            double number => (number + 0.0).ToString(CultureInfo.InvariantCulture),
            IFormattable other => other.ToString(null, CultureInfo.InvariantCulture),
            IEnumerable list => Shortened($"[{string.Join(", ", list.Cast<object?>().Select(Text))}]"),
            _ => throw new ArgumentException(
                $"A trait is a text, a number, a flag or a list, not a {value.GetType().Name}."
            ),
        };

    /// <summary>Whether a stored text stands for the value in force.</summary>
    public bool Matches(string stored) =>
        stored == Value
        || Spellings
            .Append(Value)
            .Select(Shortened)
            .Contains(Shortened(stored.Trim()), IgnoresCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal)
        || Spellings.Contains(stored);

    /// <summary>A list of one item, or of one number repeated, means the same as that item alone.</summary>
    private static string Shortened(string text)
    {
        if (text is not ['[', _, .., ']'])
            return text;
        string[] items = text[1..^1].Split(", ");
        bool isNumber = double.TryParse(items[0], CultureInfo.InvariantCulture, out _);
        return items.Length == 1 || (isNumber && items.Distinct().Count() == 1) ? items[0] : text;
    }
}
