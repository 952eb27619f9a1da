using System.Text.Json;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>A scene of a batch, and the number of elements that it asks for, if any.</summary>
internal sealed record BatchEntry(Scene Scene, int? Elements);

/// <summary>Reads a JSON array of { elements, signals, interferers, cap_db }.</summary>
internal static class BatchFile
{
    private const int MaxScenes = 100_000;

    // So many unknown keys are named in a warning.
    private const int MostKeysNamed = 10;

    private static readonly string[] Keys = ["elements", "signals", "interferers", "cap_db"];

    /// <param name="path">The file.</param>
    /// <param name="capDb">For the scenes that give none.</param>
    /// <param name="take">Checks a scene, and makes of it what the caller needs.</param>
    /// <param name="warn">Told of keys that are not read.</param>
    public static List<T> Read<T>(string path, double capDb, Func<BatchEntry, T> take, Action<string> warn)
    {
        var file = TextFile.Read(path);
        List<string> unread = [];
        List<T> scenes = new JsonFile(file).ReadEach("scene", MaxScenes, item => take(SceneIn(item, capDb, unread)))
            ?? throw file.Error(
                """a batch is a JSON array of scenes, such as [{ "signals": [55, 60], "interferers": [20] }]."""
            );
        if (unread.Count > 0)
            warn($"{path}: these keys are not read: {string.Join(", ", unread)}.");
        return scenes;
    }

    private static BatchEntry SceneIn(JsonElement item, double capDb, List<string> unread)
    {
        if (item.ValueKind != JsonValueKind.Object)
            throw new InputException($"a scene is an object with the keys {string.Join(", ", Keys)}.");
        int? elements = null;
        Scene scene = new Scene([], [], capDb);
        foreach (JsonProperty property in item.EnumerateObject())
        {
            string key = property.Name.ToLowerInvariant();
            if (property.Value.ValueKind == JsonValueKind.Null)
                continue;
            if (key == "signals")
                scene = scene with { SignalsDeg = NumberText.ParseAngles(ListText(property.Value), key) };
            else if (key == "interferers")
                scene = scene with { Interferers = NumberText.ParseSectors(ListText(property.Value), key) };
            else if (key == "cap_db")
                scene = scene with { CapDb = NumberText.Parse(property.Value.ToString(), key, "dB") };
            else if (key == "elements")
                elements = CountIn(property.Value);
            else if (Array.Find(Keys, near => key.StartsWith(near[..3], StringComparison.Ordinal)) is { } meant)
                throw new InputException($"there is no key {TextFile.Quote(property.Name)}. Did you mean \"{meant}\"?");
            else if (unread.Count < MostKeysNamed && !unread.Contains(TextFile.Quote(property.Name)))
                unread.Add(TextFile.Quote(property.Name));
        }

        return new(scene, elements);
    }

    private static int CountIn(JsonElement value) =>
        NumberText.Parse(value.ToString(), "elements") is var count
        && double.IsInteger(count)
        && count is >= 1 and <= SolveRules.MaxElements
            ? (int)count
            : throw new InputException($"elements must be a whole number from 1 to {SolveRules.MaxElements}.");

    // A list is an array of numbers and strings, or one string as on the command line, or one number.
    private static string ListText(JsonElement value)
    {
        if (value.ValueKind != JsonValueKind.Array)
            return value.ToString();
        var items = new List<string>();
        foreach (JsonElement item in value.EnumerateArray())
        {
            bool plain =
                item.ValueKind == JsonValueKind.String
                && item.ToString().Trim().Length > 0
                && !item.ToString().Contains(',');
            items.Add(plain ? item.ToString() : item.GetRawText());
        }

        return string.Join(',', items);
    }
}
