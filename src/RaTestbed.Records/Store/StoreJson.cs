using System.Text.Json;
using System.Text.Json.Serialization;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>The JSON in the store's columns. Numbers come back bit for bit, which a resumed job relies on.</summary>
[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(JobSummary))]
[JsonSerializable(typeof(JobOrigin))]
[JsonSerializable(typeof(JobResult))]
[JsonSerializable(typeof(Reading))]
[JsonSerializable(typeof(IReadOnlyList<StoredIncident>))]
internal sealed partial class StoreJson : JsonSerializerContext
{
    public static JsonSerializerOptions Format { get; } =
        new()
        {
            TypeInfoResolver = new StoreJson(),
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Format);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Format) ?? throw new JsonException("A record is empty.");
}
