using System.Globalization;
using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>
/// A command with places for numbers, such as "ROT {element} {degrees:0.0}". Other braces are plain text.
/// </summary>
internal sealed partial class Template
{
    private readonly Placeholder[] places;
    private readonly string end;

    /// <summary>Refuses a place whose name is not among <paramref name="names"/>.</summary>
    public Template(ISettings settings, string key, string text, params string[] names)
    {
        List<Placeholder> found = [];
        int at = 0;
        foreach (Match place in Place().Matches(text))
        {
            string name = place.Groups["name"].Value.ToLowerInvariant();
            string format = place.Groups["format"].Value;
            if (!names.Contains(name))
            {
                throw settings.Error(
                    key,
                    $"{place.Value} is not known here. Use {string.Join(", ", names.Select(known => $"{{{known}}}"))}."
                );
            }

            bool whole = WholeFormat().IsMatch(format) && name is "code" or "element" or "channel";
            if (format.Length > 0 && !whole && !DecimalFormat().IsMatch(format))
            {
                throw settings.Error(
                    key,
                    $"{place.Value} has no known format. Use one like 0, 0.00, 000 or, for a code, X2."
                );
            }
            found.Add(new(text[at..place.Index], name, format));
            at = place.Index + place.Length;
        }

        places = [.. found];
        end = text[at..];
    }

    /// <summary>Null where the key is absent or empty.</summary>
    public static Template? Read(ISettings settings, string key, params string[] names) =>
        settings.Command(key) is { Length: > 0 } text ? new Template(settings, key, text, names) : null;

    public bool Has(string name) => places.Any(place => place.Name == name);

    /// <summary>The step to which the place rounds its number.</summary>
    public double StepOf(string name) =>
        Math.Pow(10, -places.Where(place => place.Name == name).Min(place => Decimals(place.Name, place.Format)));

    public string Fill(Func<string, double> valueOf) =>
        string.Concat(places.Select(place => place.Before + Write(valueOf(place.Name), place.Name, place.Format)))
        + end;

    /// <summary>
    /// Matches text made from this template, and captures the number at the place <paramref name="wanted"/>. A *
    /// stands for any text, and for as little as will do.
    /// </summary>
    public Regex Matcher(string wanted, Func<string, double> valueOf) =>
        new(
            "^"
                + string.Concat(
                    places.Select(place =>
                        Wild(place.Before)
                        + (
                            place.Name == wanted
                                ? @"\s*(?<number>[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[-+]?[0-9]{1,2})?)"
                                : Regex.Escape(Write(valueOf(place.Name), place.Name, place.Format))
                        )
                    )
                )
                + Wild(end)
                + "$",
            RegexOptions.IgnoreCase
                | RegexOptions.CultureInvariant
                | RegexOptions.ExplicitCapture
                | (Fill(_ => 0).Contains('*') ? RegexOptions.NonBacktracking : RegexOptions.None)
        );

    private static string Wild(string text) => string.Join("[ -~]*?", text.Split('*').Select(Regex.Escape));

    private static int Decimals(string name, string format) =>
        format.Length == 0 ? (name == "degrees" ? 2 : 6)
        : format.Contains('.') ? format.Length - format.IndexOf('.') - 1
        : 0;

    private static string Write(double value, string name, string format)
    {
        // Adding zero turns -0 into 0.
        double rounded = Math.Round(value, Decimals(name, format), MidpointRounding.AwayFromZero) + 0.0;
        return WholeFormat().IsMatch(format)
            ? ((long)rounded).ToString(format, CultureInfo.InvariantCulture)
            : rounded.ToString(format.Length > 0 ? format : "0.######", CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"\{\s*(?<name>[A-Za-z_]+)\s*(:(?<format>[^{}]*))?\}")]
    private static partial Regex Place();

    [GeneratedRegex(@"^0{1,12}(\.0{1,9})?$")]
    private static partial Regex DecimalFormat();

    [GeneratedRegex("^[XxB][0-9]{0,2}$")]
    private static partial Regex WholeFormat();

    /// <summary>A place for a number, and the text before it.</summary>
    private sealed record Placeholder(string Before, string Name, string Format);
}
