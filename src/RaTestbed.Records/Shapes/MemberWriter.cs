using System.Text.Json;

namespace RaTestbed.Records;

/// <summary>Writes the members of one JSON object. Where several parts give the same key, the first stands.</summary>
internal sealed class MemberWriter(Utf8JsonWriter json, Audience audience)
{
    private readonly List<string> written = [];

    public Audience Audience => audience;

    public void Write<T>(string key, T value, Shape<T> shape)
    {
        if (written.Contains(key))
            return;
        written.Add(key);
        json.WritePropertyName(key);
        shape.Write(json, value, audience);
    }
}
