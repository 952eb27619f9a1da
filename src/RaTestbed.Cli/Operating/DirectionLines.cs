using System.Text;
using System.Text.Json;
using RaTestbed.Core;

namespace RaTestbed.Cli;

/// <summary>A scene, and when it was seen in seconds since 1970, where its sender says.</summary>
internal sealed record SeenScene(Scene Scene, double? TimeS = null);

/// <summary>
/// The lines that `steer` reads: `55,60`, `55,60 / 20,150..165`, or a JSON object as the API takes it.
/// </summary>
internal static class DirectionLines
{
    /// <summary>Room for the largest scene, several times over.</summary>
    public const int Longest = 8192;

    /// <summary>Each line as soon as it is whole. Of one that is too long, only enough is kept to tell so.</summary>
    public static IEnumerable<string> Read(TextReader input)
    {
        StringBuilder line = new();
        bool afterReturn = false;
        for (int next; (next = input.Read()) >= 0; afterReturn = next == '\r')
        {
            if (next is not ('\r' or '\n'))
            {
                line.Append((char)next, line.Length > Longest ? 0 : 1);
            }
            else if (!(afterReturn && next == '\n'))
            {
                yield return line.ToString();
                line.Clear();
            }
        }

        if (line.Length > 0)
            yield return line.ToString();
    }

    /// <summary>Null for a blank line or a comment.</summary>
    /// <param name="line">The text.</param>
    /// <param name="usual">Its interferers and cap serve where the line gives none.</param>
    public static SeenScene? Parse(string line, Scene usual)
    {
        if (line.Length > Longest)
            throw new InputException($"It has more than {Longest} characters.");
        line = line.Trim();
        if (line is "" or ['#', ..])
            return null;
        if (line[0] == '{')
            return ParseJson(line, usual);
        string[] parts = line.Split('/', 2);
        return new(
            usual with
            {
                SignalsDeg = NumberText.ParseAngles(parts[0], "signals"),
                Interferers = parts is [_, var others]
                    ? NumberText.ParseSectors(others, "interferers")
                    : usual.Interferers,
            }
        );
    }

    private static SeenScene ParseJson(string line, Scene usual)
    {
        try
        {
            using var document = JsonDocument.Parse(line, new() { AllowDuplicateProperties = false });
            Scene scene = usual;
            double? timeS = null;
            foreach (JsonProperty member in document.RootElement.EnumerateObject())
            {
                string key = member.Name;
                string text = TextOf(member.Value);
                if (key == "time")
                {
                    timeS = NumberText.Parse(text, key);
                    continue;
                }

                scene = key switch
                {
                    "signals" => scene with { SignalsDeg = NumberText.ParseAngles(text, key) },
                    "interferers" => scene with { Interferers = NumberText.ParseSectors(text, key) },
                    "cap_db" => scene with { CapDb = NumberText.Parse(text, key) },
                    _ => throw new InputException("A key is unknown. Give signals, interferers, cap_db or time."),
                };
            }

            return new(scene, timeS);
        }
        catch (Exception misfit) when (misfit is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new InputException("""It is not one JSON object, such as {"signals": [60]}.""", misfit);
        }
    }

    private static string TextOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Array => string.Join(',', value.EnumerateArray().Select(TextOf)),
            JsonValueKind.String => value.GetString()!,
            _ => value.GetRawText(),
        };
}
