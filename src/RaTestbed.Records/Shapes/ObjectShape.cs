using System.Text.Json;

namespace RaTestbed.Records;

/// <summary>The shape of a JSON object, whose members can also be written into a larger one.</summary>
internal sealed class ObjectShape<T> : Shape<T>
{
    private readonly Action<MemberWriter, T> writeMembers;

    public ObjectShape(Action<MemberWriter, T> writeMembers, Func<JsonElement, T> read)
        : base((json, value, audience) => WriteWhole(json, audience, members => writeMembers(members, value)), read) =>
        this.writeMembers = writeMembers;

    /// <summary>
    /// The one description serves both ways: it builds the record from its members, and names each on the way.
    /// </summary>
    public ObjectShape(Func<Members<T>, T> describe)
        : this((writer, value) => describe(new(writer, value)), json => describe(new(json))) { }

    /// <summary>For a document that is never read back.</summary>
    public static ObjectShape<T> WriteOnly(Action<MemberWriter, T> writeMembers) =>
        new(writeMembers, _ => throw new NotSupportedException("This document is not stored."));

    public void WriteMembers(MemberWriter writer, T value) => writeMembers(writer, value);

    private static void WriteWhole(Utf8JsonWriter json, Audience audience, Action<MemberWriter> write)
    {
        json.WriteStartObject();
        write(new(json, audience));
        json.WriteEndObject();
    }
}
