using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace RaTestbed.Web;

/// <summary>
/// The state as a stream. The first event is the whole state, and each later one has the parts that changed. The stream
/// looks at the state and nothing is queued for it, so a slow reader skips ahead and never holds up the rig.
/// </summary>
internal static class StateEvents
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(50);

    public static async IAsyncEnumerable<string> Follow(
        RigController controller,
        JsonSerializerOptions format,
        CancellationToken closing,
        [EnumeratorCancellation] CancellationToken left = default
    )
    {
        IList<JsonPropertyInfo> parts = format.GetTypeInfo(typeof(State)).Properties;
        var sent = new SentPart[parts.Count];
        using PeriodicTimer timer = new(Period);
        do
        {
            State state = controller.State;
            List<string> changes = [];
            foreach ((int index, JsonPropertyInfo part) in parts.Index())
            {
                object? value = part.Get!(state);
                (object? before, string? known) = sent[index];
                string json =
                    known is not null && ReferenceEquals(value, before)
                        ? known
                        : JsonSerializer.Serialize(value, part.PropertyType, format);
                if (json != known)
                    changes.Add($"\"{part.Name}\":{json}");
                sent[index] = new(value, json);
            }

            if (changes.Count > 0)
                yield return $"{{{string.Join(',', changes)}}}";
        } while (!closing.IsCancellationRequested && await timer.WaitForNextTickAsync(left));
    }

    private readonly record struct SentPart(object? Value, string? Json);
}
