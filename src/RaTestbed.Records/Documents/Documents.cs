using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>
/// The JSON that users get, from the command line, the HTTP API and exports alike. Its keys are promised.
/// </summary>
internal static class Documents
{
    /// <summary>
    /// Snake case for keys and enums, and null for a number that is not finite. Chain further contexts with
    /// <see cref="With"/>.
    /// </summary>
    public static JsonSerializerOptions Options { get; } =
        new(StoreJson.Format)
        {
            NumberHandling = JsonNumberHandling.Strict,
            RespectRequiredConstructorParameters = false,
            Converters = { new FiniteOrNull() },
        };

    private static JsonSerializerOptions Indented { get; } = new(Options) { WriteIndented = true };

    public static JsonSerializerOptions With(IJsonTypeInfoResolver types) =>
        new(Options) { TypeInfoResolver = JsonTypeInfoResolver.Combine(types, Options.TypeInfoResolver) };

    public static string Text(JsonNode document) => document.ToJsonString(Indented);

    public static JsonArray List(IEnumerable<JobSummary> jobs) => [.. jobs.Select(job => Node(job))];

    /// <summary>One flat object: the job's line in the list, its result, its origin and its incidents.</summary>
    public static JsonObject Job(StoredJob job) => JsonSerializer.SerializeToNode(job, Shape(job, Options))!.AsObject();

    /// <summary>
    /// Streams the same object, with further texts at its end, so that a long sweep needs no more memory than a short
    /// one.
    /// </summary>
    public static void Write(Stream stream, StoredJob job, params ReadOnlySpan<(string Key, string? Text)> more)
    {
        JsonTypeInfo<StoredJob> shape = Shape(job, Indented);
        foreach ((string key, string? text) in more)
            Add(shape, key, typeof(string), text);
        JsonSerializer.Serialize(stream, job, shape);
        stream.Write("\n"u8);
    }

    public static JsonObject Reading(Reading reading) =>
        new()
        {
            ["index"] = reading.Index,
            ["stage"] = reading.Stage.Label,
            ["time"] = reading.Time,
            ["probe_deg"] = reading.Setting.Pose.ProbeDeg,
            ["rotations_deg"] = Node(reading.Setting.Pose.RotationsDeg),
            ["from_above"] = reading.Setting.Pose.FromAbove,
            ["phase_codes"] = Node(reading.Setting.PhaseCodes),
            ["attenuator_codes"] = Node(reading.Setting.AttenuatorCodes),
            ["power_dbm"] = reading.PowerDbm,
        };

    /// <summary>Any record that a stored job is made of.</summary>
    public static JsonNode? Node<T>(T value) => JsonSerializer.SerializeToNode(value, Options);

    private static JsonTypeInfo<StoredJob> Shape(StoredJob job, JsonSerializerOptions options)
    {
        var shape = JsonTypeInfo.CreateJsonTypeInfo<StoredJob>(options);
        object?[] parts =
        [
            job.Summary,
            job.Result?.Calibration,
            job.Result?.Check,
            job.Result?.Run,
            job.Result?.Sweep,
            job.Origin,
        ];
        foreach (object part in parts.OfType<object>())
        {
            foreach (
                JsonPropertyInfo member in options
                    .GetTypeInfo(part.GetType())
                    .Properties.Where(member => member.Get is not null)
            )
            {
                Add(shape, member.Name, member.PropertyType, member.Get!(part));
            }
        }

        Add(shape, "incidents", typeof(IReadOnlyList<StoredIncident>), job.Incidents);
        return shape;
    }

    private static void Add(JsonTypeInfo shape, string key, Type type, object? value)
    {
        if (shape.Properties.Any(member => member.Name == key))
            return;
        shape.Properties.Add(shape.CreateJsonPropertyInfo(type, key));
        shape.Properties[^1].Get = _ => value;
    }

    private sealed class FiniteOrNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
                writer.WriteNumberValue(value);
            else
                writer.WriteNullValue();
        }
    }
}
