using System.Globalization;
using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>
/// Versions 0.1 and 0.2 stored warnings as text alone. This gives each its kind and values, and leaves its text as it
/// was. The openings below are those releases', and must not follow any later wording.
/// </summary>
internal static partial class ReleasedWarnings
{
    /// <summary>The device of their incidents on a finished job's readings and on its safety alike.</summary>
    public const string RigDevice = "rig";

    private const string OfIdealModel = "In the ideal model: ";

    /// <summary>The first that fits is taken.</summary>
    private static readonly (string Kind, string Opening)[] Openings =
    [
        ("repeated_signal", "A signal direction is given more than once."),
        ("repeated_interferer", "An interferer is given more than once."),
        (
            "signal_on_interferer",
            "The signal at {signal_deg} degrees lies on an interferer, so its gain cannot exceed the cap of {cap_db} dB"
        ),
        (
            "signal_near_interferer",
            "The array can barely tell the signal at {signal_deg} degrees from the interferer at {interferer_deg}, w"
        ),
        ("endfire", "0 and 180 degrees lie along the array's axis"),
        ("one_element", "One element forms no beam"),
        (
            "too_many_interferers",
            "{working} elements can null at most {nulls} directions, and there are {interferers} "
        ),
        ("no_gain", "A signal gets no gain"),
        ("turned_down", "The cap is met only by turning the whole array down by {turn_down_db} dB"),
        ("fixed_off_zero", "Some elements cannot turn to zero."),
        ("stopped_early", "The work was stopped early."),
        ("outliers", "{outliers} of {readings} readings lay far from a repeat"),
        ("relative_gains", "Gains are relative: the rig file gives no isotropic_dbm"),
        ("unconfirmed_angles", "No sensor confirms the angles of {devices}: they are as commanded."),
        ("conditions_unmeasured", "This calibration has not measured linearity or repeatability"),
        ("linearity_unmeasured", "One element makes no interference"),
        (
            "backlash",
            "The backlash of {elements}, up to {backlash_deg} degrees, is more than approach_deg takes up. "
                + "Jobs use a longer run-up, and moves by hand do not: set approach_deg = {approach_deg} in"
        ),
        ("outside_main_beam", "A signal lies outside the main beam"),
        ("below_model", "The weakest signal measures {below_db} dB below the ideal model's gain."),
        ("above_model", "The weakest signal measures {above_db} dB above the ideal model's gain."),
        (
            "above_full_gain",
            "The weakest signal measures {above_db} dB above the ideal model's gain, and {over_full_db} dB over"
        ),
        ("unrotated_off_zero", "The rig's limits keep some elements from zero"),
        ("unrotated_misses_cap", "No unrotated beam was found that meets the cap"),
        ("not_separated", "The weakest signal is hardly stronger than the cap"),
        ("costly_nulls", "Nulls deep enough to be sure of the cap cost {cost_db} dB"),
        ("sampled_sector", "A sector is checked at the directions listed"),
        ("rig_changed", "The rig has changed since calibration."),
        ("uncertain_gains", "Gains are known only to {interval_db} dB"),
        ("near_floor", "At {angles_deg} degrees the reading is near the receiver's floor ({floor_db} dB"),
        (
            "uncertain_responses",
            "In {uncertain} of {directions} directions, between {from_deg} and {to_deg} degrees, "
                + "the responses are known to no better than {percent}%"
        ),
        ("several_calibrations", "The runs rest on {calibrations} calibrations"),
    ];

    private static readonly Regex[] Patterns = [.. Openings.Select(known => PatternOf(known.Opening))];

    /// <summary>A text that is none of these, such as a campaign's summary of its runs', is a general notice.</summary>
    public static Notice Read(string text)
    {
        if (text.StartsWith(OfIdealModel, StringComparison.Ordinal))
            return Read(text[OfIdealModel.Length..]).Prefixed(OfIdealModel, "applies_to", "ideal_model");
        int known = Array.FindIndex(Patterns, pattern => pattern.IsMatch(text));
        if (known < 0)
            return Notice.General(text);

        string wording = text;
        Dictionary<string, object> values = [];
        Group[] places = [.. Patterns[known].Match(text).Groups.Values.Skip(1)];
        foreach (Group place in places)
            values[place.Name] = ValueOf(place);
        foreach (Group place in places.OrderByDescending(place => place.Index))
            wording = wording.Remove(place.Index, place.Length).Insert(place.Index, Placeholder(place));
        string kind = Openings[known].Kind;
        Notice read = new(kind, SeverityOf(kind, values), wording, values);
        return read.Text == text ? read : new(kind, read.Severity, text, values);
    }

    public static Notice OfRig(string text) =>
        text.Contains(" could not be made safe: ", StringComparison.Ordinal)
            ? Notice.LeftUnsafe(text)
            : Notice.RigDoubt(text);

    private static Severity SeverityOf(string kind, Dictionary<string, object> values) =>
        kind switch
        {
            "outliers" => Notice.Outliers((int)(double)values["outliers"], (int)(double)values["readings"]).Severity,
            "repeated_signal" or "repeated_interferer" or "sampled_sector" => Severity.Note,
            _ => Severity.Warning,
        };

    private static Regex PatternOf(string opening)
    {
        const string Number = @"-?[0-9]+(?:\.[0-9]+)?";
        const string Numbers = $"{Number}(?:(?:, | and ){Number})*";
        string pattern = Place()
            .Replace(Regex.Escape(opening), place => place.Groups[1].Value switch
                {
                    "devices" => "(?<devices>.+)",
                    "elements" => $"(?<elements>elements? {Numbers})",
                    "angles_deg" => $"(?<angles_deg>{Numbers})",
                    var key => $"(?<{key}>{Number})",
                });
        return new($"^{pattern}", RegexOptions.CultureInvariant);
    }

    private static object ValueOf(Group place)
    {
        if (place.Name == "devices")
            return place.Value.Split([", ", " and "], StringSplitOptions.None);
        double[] numbers =
        [
            .. place
                .Value.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Where(word => !char.IsLetter(word[0]))
                .Select(word => double.Parse(word, CultureInfo.InvariantCulture)),
        ];
        return place.Name is "elements" or "angles_deg" ? numbers : numbers[0];
    }

    /// <summary>A single figure keeps its count of decimals.</summary>
    private static string Placeholder(Group place) =>
        ValueOf(place) is double && place.Value.Split('.') is [_, var decimals]
            ? $"{{{place.Name}:F{decimals.Length}}}"
            : $"{{{place.Name}}}";

    [GeneratedRegex(@"\\\{([a-z_]+)\}")]
    private static partial Regex Place();
}
