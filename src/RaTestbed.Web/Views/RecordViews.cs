using System.ComponentModel;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Web;

// The API's own forms of the lab's records, which can so change without it. A display name is the schema's name.
[DisplayName("DeviceHealth")]
[Description("A device or link. Its problem is its fault, or else its last incident.")]
internal sealed record DeviceView(
    string Name,
    [property: Description("not_connected, ok or fault.")] string Condition,
    string? Identity,
    int Incidents,
    string? Problem
)
{
    public static DeviceView Of(DeviceHealth device) =>
        new(device.Name, WordOf(device.Condition), device.Identity, device.Incidents, device.Problem);

    // Without a catch-all arm, the compiler asks for the word of each new value.
#pragma warning disable CS8524
    private static string WordOf(DeviceCondition condition) =>
        condition switch
        {
            DeviceCondition.NotConnected => "not_connected",
            DeviceCondition.Ok => "ok",
            DeviceCondition.Fault => "fault",
        };
#pragma warning restore CS8524
}

[DisplayName("Finding")]
[Description("Something wrong with the rig that the readings show. Elements count from 1.")]
internal sealed record FindingView(string Kind, IReadOnlyList<int> Elements, string Message)
{
    public static FindingView Of(Finding finding) =>
        new(ResultShapes.FindingKindShape.WordOf(finding.Kind), finding.Elements, finding.Message);
}

[DisplayName("Notice")]
[Description("Something that the reader must know. Go by its kind, values and severity: its text may be reworded.")]
internal sealed record NoticeView(
    string Kind,
    [property: Description("note, warning or danger.")] string Severity,
    IReadOnlyDictionary<string, object> Values,
    string Text
)
{
    public static NoticeView[] Of(IEnumerable<Notice> notices) =>
        [
            .. notices.Select(notice => new NoticeView(
                notice.Kind,
                NoticeShapes.SeverityShape.WordOf(notice.Severity),
                notice.Values,
                notice.Text
            )),
        ];
}

[DisplayName("PatternPoint")]
[Description("Array gain in one direction.")]
internal sealed record PatternPointView(double AngleDeg, double? ModelDb, double PredictedDb, double? MeasuredDb)
{
    public static PatternPointView Of(PatternPoint point) =>
        new(point.AngleDeg, point.ModelDb, point.PredictedDb, point.MeasuredDb);
}

[DisplayName("GainMeasured")]
[Description("A checking or sweep reading, as array gain.")]
internal sealed record MeasuredGainView(double AngleDeg, double PredictedDb, double MeasuredDb)
{
    public static MeasuredGainView Of(GainMeasured gain) => new(gain.AngleDeg, gain.PredictedDb, gain.MeasuredDb);
}

/// <summary>Only describes what <see cref="Documents"/> writes.</summary>
[DisplayName("JobSummary")]
[Description("A stored job. One whose status is unreadable has only its id, its kind and a message.")]
internal sealed record JobSummaryView(
    string Id,
    string Kind,
    [property: Description("running, finished, interrupted, failed or unreadable.")] string Status,
    [property: Description("pass, fail or inconclusive.")] string? Verdict,
    int? Readings,
    string? Rig,
    bool? Simulated,
    DateTimeOffset? Started,
    DateTimeOffset? Ended,
    JsonObject? Options,
    string? Message,
    int? RoutineRevision,
    string? Label,
    string? Note,
    string? Scheme,
    string? Method,
    int? WarningCount,
    Scene? Scene
);
