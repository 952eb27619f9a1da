using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace RaTestbed.Records;

/// <summary>Who is to read some JSON.</summary>
internal enum Audience
{
    /// <summary>
    /// A later version of this program. Numbers come back bit for bit, which a resumed job relies on.
    /// </summary>
    Store,

    /// <summary>Users' programs. A number that is not finite is null.</summary>
    Users,
}

/// <summary>
/// How a value is written as JSON, and read back. Every key and word is spelt out in a shape, and none comes from a
/// name in the code, so the records can change while stores and promised documents stay as they are. What does not fit
/// its shape is a <see cref="FormatException"/>.
/// </summary>
internal class Shape<T>(Action<Utf8JsonWriter, T, Audience> write, Func<JsonElement, T> read)
{
    public void Write(Utf8JsonWriter json, T value, Audience audience) => write(json, value, audience);

    public T Read(JsonElement json)
    {
        try
        {
            return read(json);
        }
        catch (InvalidOperationException wrongKind)
        {
            throw new FormatException($"{json.ValueKind.Word()} is the wrong kind of value", wrongKind);
        }
    }

    /// <summary>The text that the store keeps.</summary>
    public string ToStored(T value) => Encoding.UTF8.GetString(Bytes(value, Audience.Store));

    public T FromStored(string text)
    {
        using JsonDocument json = JsonDocument.Parse(text);
        return Read(json.RootElement);
    }

    /// <summary>The document that users get.</summary>
    public JsonNode? ToDocument(T value) => JsonNode.Parse(Bytes(value, Audience.Users));

    private ReadOnlySpan<byte> Bytes(T value, Audience audience)
    {
        ArrayBufferWriter<byte> bytes = new();
        using (Utf8JsonWriter json = new(bytes))
            Write(json, value, audience);
        return bytes.WrittenSpan;
    }
}
