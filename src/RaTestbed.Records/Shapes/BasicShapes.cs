using System.Globalization;
using System.Text.Json;

namespace RaTestbed.Records;

/// <summary>The shapes of numbers, texts and collections, from which all others are made.</summary>
internal static class BasicShapes
{
    /// <summary>A long list goes out in pieces of this size, which stay off the large object heap.</summary>
    private const int FlushBytes = 16 * 1024;

    public static Shape<double> Number { get; } = new(WriteNumber, ReadNumber);

    public static Shape<double?> NumberOrNull { get; } = Number.OrNullValue();

    public static Shape<int> Integer { get; } =
        new((json, value, _) => json.WriteNumberValue(value), json => json.GetInt32());

    public static Shape<long> LongInteger { get; } =
        new((json, value, _) => json.WriteNumberValue(value), json => json.GetInt64());

    public static Shape<bool> Flag { get; } =
        new((json, value, _) => json.WriteBooleanValue(value), json => json.GetBoolean());

    public static Shape<string> PlainText { get; } =
        new(
            (json, value, _) => json.WriteStringValue(value),
            json => json.GetString() ?? throw new FormatException("null is no text")
        );

    public static Shape<DateTimeOffset> Time { get; } =
        new((json, value, _) => json.WriteStringValue(value), json => json.GetDateTimeOffset());

    public static Shape<IReadOnlyList<T>> List<T>(this Shape<T> item) =>
        new(
            (json, values, audience) =>
            {
                json.WriteStartArray();
                foreach (T value in values)
                {
                    item.Write(json, value, audience);
                    if (json.BytesPending > FlushBytes)
                        json.Flush();
                }

                json.WriteEndArray();
            },
            json => [.. json.EnumerateArray().Select(item.Read)]
        );

    /// <summary>An object whose keys are data.</summary>
    public static Shape<IReadOnlyDictionary<string, T>> ByName<T>(this Shape<T> item) =>
        new(
            (json, values, audience) =>
            {
                json.WriteStartObject();
                foreach ((string name, T value) in values)
                {
                    json.WritePropertyName(name);
                    item.Write(json, value, audience);
                }

                json.WriteEndObject();
            },
            json =>
            {
                Dictionary<string, T> values = [];
                foreach (JsonProperty member in json.EnumerateObject())
                {
                    if (!values.TryAdd(member.Name, item.Read(member.Value)))
                        throw new FormatException($"{member.Name} is there twice");
                }

                return values;
            }
        );

    public static Shape<T?> OrNull<T>(this Shape<T> shape)
        where T : class =>
        new(
            (json, value, audience) =>
            {
                if (value is null)
                    json.WriteNullValue();
                else
                    shape.Write(json, value, audience);
            },
            json => json.ValueKind == JsonValueKind.Null ? null : shape.Read(json)
        );

    public static Shape<T?> OrNullValue<T>(this Shape<T> shape)
        where T : struct =>
        new(
            (json, value, audience) =>
            {
                if (value is { } given)
                    shape.Write(json, given, audience);
                else
                    json.WriteNullValue();
            },
            json => json.ValueKind == JsonValueKind.Null ? null : shape.Read(json)
        );

    /// <summary>
    /// An enum's value in a sentence or a table for people. What programs read has a <see cref="WordShape{T}"/>.
    /// </summary>
    public static string Word(this Enum value) => value.ToString().ToLowerInvariant();

    private static void WriteNumber(Utf8JsonWriter json, double value, Audience audience)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(value);
        else if (audience == Audience.Store)
            json.WriteStringValue(value.ToString(CultureInfo.InvariantCulture));
        else
            json.WriteNullValue();
    }

    private static double ReadNumber(JsonElement json) =>
        json.ValueKind != JsonValueKind.String
            ? json.GetDouble()
            : json.GetString() switch
            {
                "NaN" => double.NaN,
                "Infinity" => double.PositiveInfinity,
                "-Infinity" => double.NegativeInfinity,
                var text => throw new FormatException($"'{text}' is no number"),
            };
}
