using System.Text.Json;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Records;

// Without a catch-all arm, the compiler asks for the word of each new value.
#pragma warning disable CS8524

/// <summary>One shape serves every kind of notice, so a new kind needs nothing here.</summary>
internal static class NoticeShapes
{
    public static WordShape<Severity> SeverityShape { get; } =
        new(value =>
            value switch
            {
                Severity.Note => "note",
                Severity.Warning => "warning",
                Severity.Danger => "danger",
            }
        );

    public static Shape<object> ValueShape { get; } = new(WriteValue, ReadValue);

    public static ObjectShape<Notice> NoticeShape { get; } =
        new(members =>
        {
            Notice notice = new(
                members.Required("kind", one => one.Kind, PlainText),
                members.Required("severity", one => one.Severity, SeverityShape),
                members.StoredOnly("wording", one => one.Wording, PlainText),
                members.Required("values", one => one.Values, ValueShape.ByName())
            );
            members.ShownOnly("text", one => one.Text, PlainText);
            return notice;
        });

    /// <summary>A result's "notices", and their texts as its "warnings", which are all that a release stored.</summary>
    public static IReadOnlyList<Notice> Notices<T>(this Members<T> members, Func<T, IReadOnlyList<Notice>> get)
    {
        IReadOnlyList<string> texts = members.Required(
            "warnings",
            result => [.. get(result).Texts()],
            PlainText.List()
        );
        return members.Added("notices", get, NoticeShape.List()) ?? [.. texts.Select(ReleasedWarnings.Read)];
    }

    /// <summary>The same two members, in a document that is never read back.</summary>
    public static void WriteNotices(this MemberWriter json, IReadOnlyList<Notice> notices)
    {
        json.Write("warnings", [.. notices.Texts()], PlainText.List());
        json.Write("notices", notices, NoticeShape.List());
    }

    public static JsonNode ToJson(IEnumerable<Notice> notices) => NoticeShape.List().ToDocument([.. notices])!;

    public static Notice AsNotice(this Finding finding) =>
        Notice.Found(ResultShapes.FindingKindShape.WordOf(finding.Kind), finding.Elements, finding.Message);

    private static void WriteValue(Utf8JsonWriter json, object value, Audience audience)
    {
        switch (value)
        {
            case double number:
                Number.Write(json, number, audience);
                break;
            case double[] numbers:
                Number.List().Write(json, numbers, audience);
                break;
            case string[] names:
                PlainText.List().Write(json, names, audience);
                break;
            default:
                PlainText.Write(json, (string)value, audience);
                break;
        }
    }

    private static object ReadValue(JsonElement json) =>
        json.ValueKind switch
        {
            JsonValueKind.Number => json.GetDouble(),
            JsonValueKind.Array when json.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.String) =>
                PlainText.List().Read(json).ToArray(),
            JsonValueKind.Array => Number.List().Read(json).ToArray(),
            _ => PlainText.Read(json),
        };
}
