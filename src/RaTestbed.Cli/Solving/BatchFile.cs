using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Files;

namespace RaTestbed.Cli;

/// <summary>One scene to solve, and the hardware for it.</summary>
internal sealed record SolveJob(Hardware Hardware, Scene Scene);

/// <summary>
/// Reads a JSON array of { elements, signals, interferers, cap_db }. Every scene is checked before any is solved.
/// </summary>
internal static class BatchFile
{
    private const int MaxScenes = 100_000;

    // So many unknown keys are named in a warning.
    private const int MostKeysNamed = 10;

    private static readonly string[] Keys = ["elements", "signals", "interferers", "cap_db"];

    public static List<SolveJob> Read(string path, Func<int?, Hardware> hardware, double capDb, SolveOptions options)
    {
        var file = TextFile.Read(path);
        using JsonDocument document = Parse(file);
        if (document.RootElement.ValueKind != JsonValueKind.Array)
        {
            throw file.Error(
                """a batch is a JSON array of scenes, such as [{ "signals": [55, 60], "interferers": [20] }]."""
            );
        }
        if (document.RootElement.GetArrayLength() > MaxScenes)
            throw file.Error($"there are more than {MaxScenes} scenes. Split the file.");
        var jobs = new List<SolveJob>();
        var known = new Dictionary<int, Hardware>();
        var unread = new List<string>();
        foreach (JsonElement item in document.RootElement.EnumerateArray())
        {
            try
            {
                (int? elements, Scene scene) = SceneIn(item, capDb, unread);
                if (!known.TryGetValue(elements ?? -1, out Hardware? array))
                    array = known[elements ?? -1] = hardware(elements);
                Solver.Check(array.Array, scene, options);
                jobs.Add(new SolveJob(array, scene));
            }
            catch (InputException problem)
            {
                throw new InputException($"{path}, scene {jobs.Count + 1}: {problem.Message}", problem);
            }
        }

        if (unread.Count > 0)
            Shell.Say($"Warning: {path}: these keys are not read: {string.Join(", ", unread)}.");
        return jobs;
    }

    private static JsonDocument Parse(TextFile file)
    {
        try
        {
            return JsonDocument.Parse(
                file.Text,
                new()
                {
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                    AllowDuplicateProperties = false,
                }
            );
        }
        catch (Exception problem) when (problem is JsonException or InvalidOperationException)
        {
            throw problem is JsonException { LineNumber: { } line }
                ? file.Error((int)line + 1, "this is not JSON. Look for a missing comma, quote or bracket.")
                : file.Error(problem.Message);
        }
    }

    private static (int? Elements, Scene Scene) SceneIn(JsonElement item, double capDb, List<string> unread)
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

        return (elements, scene);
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
