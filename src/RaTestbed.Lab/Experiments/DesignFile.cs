using System.Numerics;
using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Records;

namespace RaTestbed.Lab;

/// <summary>Reads a user's design: `rotations_deg` and, if wanted, `weights`, as `solve --json` writes them.</summary>
internal static class DesignFile
{
    private const string Rotations = "rotations_deg";
    private const string Weights = "weights";

    /// <summary>So many unread keys are named in a message.</summary>
    private const int MostKeysNamed = 10;

    /// <summary>What else `solve --json` writes. It describes the design, and sets nothing.</summary>
    private static readonly string[] SolveKeys =
    [
        "scheme",
        "method",
        "min_gain_db",
        "min_gain",
        "full_gain_db",
        "upper_bound_db",
        "max_interferer_db",
        "cap_db",
        "turn_down_db",
        "stopped_early",
        "calibration_id",
        "commanded_deg",
        "predicted_uncertainty_db",
        "interferer_bound_db",
        "phase_codes",
        "attenuator_codes",
        "warnings",
        "notices",
    ];

    /// <summary>Keys that begin so are misspellings of those that are read.</summary>
    private static readonly string[] Stems = ["rot", "wei", "wie"];

    public static GivenDesign Read(string path) => new JsonFile(TextFile.Read(path)).Read(From);

    public static GivenDesign? FromOptional(JsonElement? design) =>
        design is { ValueKind: not JsonValueKind.Null } given ? From(given) : null;

    private static GivenDesign From(JsonElement design)
    {
        // `solve --batch` gives an array even for one scene.
        if (design.ValueKind == JsonValueKind.Array && design.GetArrayLength() == 1)
            design = design[0];
        if (design.ValueKind != JsonValueKind.Object)
            throw new InputException("""a design is one JSON object, such as { "rotations_deg": [10, 10, -5] }.""");

        double[]? rotationsDeg = null;
        Complex[]? weights = null;
        bool hasCodes = false;
        List<string> unread = [];
        foreach (
            JsonProperty property in design.EnumerateObject().Where(one => one.Value.ValueKind != JsonValueKind.Null)
        )
        {
            string key = property.Name.Trim().ToLowerInvariant();
            if ((key == Rotations && rotationsDeg is not null) || (key == Weights && weights is not null))
                throw new InputException($"\"{key}\" is given twice. Keep one.");
            if (key == Rotations)
            {
                rotationsDeg = ListOf(property.Value, key, NumberIn, "a number of degrees");
            }
            else if (key == Weights)
            {
                weights = ListOf(
                    property.Value,
                    key,
                    WeightIn,
                    """{ "re": 0.5, "im": -0.1 }, [re, im] or a real number"""
                );
            }
            else if (key != "weight_costs" && Stems.Any(stem => key.StartsWith(stem, StringComparison.Ordinal)))
            {
                throw new InputException(
                    $"there is no key {TextFile.Quote(property.Name)}. Use \"{Rotations}\" and \"{Weights}\"."
                );
            }
            else if (!SolveKeys.Contains(key))
            {
                unread.Add(TextFile.Quote(property.Name));
            }
            hasCodes |= key is "phase_codes" or "attenuator_codes";
        }

        if (rotationsDeg is null)
        {
            throw new InputException(
                $"the design has no \"{Rotations}\". Give one angle for each element, 0 for broadside."
            );
        }
        if (hasCodes && weights is null)
        {
            throw new InputException(
                $"a design's codes are not set. Give \"{Weights}\", or take the codes out to let the run find them."
            );
        }
        if (unread.Count == 0)
            return new(new(rotationsDeg, weights), null);

        // Any of them may be the weights by another name, and the run would then pass with weights of its own.
        string keys = string.Join(", ", unread.Take(MostKeysNamed)) + (unread.Count > MostKeysNamed ? " and more" : "");
        return weights is null
            ? throw new InputException(
                $"the design has no \"{Weights}\", and these keys are not read: {keys}. "
                    + $"Give complex weights as \"{Weights}\", or take those keys out to let the run find the weights."
            )
            : new(new(rotationsDeg, weights), $"These keys of the design were not read: {keys}.");
    }

    private static T[] ListOf<T>(JsonElement list, string key, Func<JsonElement, T?> read, string form)
        where T : struct =>
        list.ValueKind == JsonValueKind.Array
            ?
            [
                .. list.EnumerateArray()
                    .Select(
                        (item, n) =>
                            read(item)
                            ?? throw new InputException(
                                $"entry {n + 1} of \"{key}\" is {TextFile.Quote(item.ToString())}. Give {form}."
                            )
                    ),
            ]
            : throw new InputException($"\"{key}\" must be an array, with one entry for each element.");

    private static double? NumberIn(JsonElement item) =>
        item.ValueKind switch
        {
            JsonValueKind.Number when item.TryGetDouble(out double number) && double.IsFinite(number) => number,

            // NumPy writes a column vector so.
            JsonValueKind.Array when item.GetArrayLength() == 1 => NumberIn(item[0]),
            _ => null,
        };

    private static Complex? WeightIn(JsonElement item) =>
        item.ValueKind switch
        {
            JsonValueKind.Array when item.GetArrayLength() == 2 => Join(NumberIn(item[0]), NumberIn(item[1])),
            JsonValueKind.Object => item.GetPropertyCount() == 2
                ? Join(Part(item, "re", "real"), Part(item, "im", "imag"))
                : null,
            _ => Join(NumberIn(item), 0),
        };

    private static double? Part(JsonElement weight, string key, string longKey) =>
        weight.TryGetProperty(key, out JsonElement part) || weight.TryGetProperty(longKey, out part)
            ? NumberIn(part)
            : null;

    private static Complex? Join(double? real, double? imaginary) =>
        real is { } re && imaginary is { } im ? new Complex(re, im) : null;
}
