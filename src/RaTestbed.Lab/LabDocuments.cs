using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using RaTestbed.Devices;
using RaTestbed.Records;

namespace RaTestbed.Lab;

/// <summary>
/// The JSON of the lab's own records, in the form of <see cref="Documents"/>, whose records it also serves.
/// </summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(JobProgress))]
[JsonSerializable(typeof(Rehearsal))]
[JsonSerializable(typeof(RigState))]
[JsonSerializable(typeof(StopResult))]
[JsonSerializable(typeof(IReadOnlyList<DeviceHealth>))]
internal sealed partial class LabDocuments : JsonSerializerContext
{
    public static JsonSerializerOptions Format { get; } = Documents.With(new LabDocuments());

    public static JsonNode Node<T>(T value)
        where T : notnull => JsonSerializer.SerializeToNode(value, Format)!;
}
