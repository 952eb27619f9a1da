using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Lab;

/// <summary>The JSON of what is not stored. Like that of <see cref="Documents"/>, its keys are promised.</summary>
internal static class LabDocuments
{
    private static readonly ObjectShape<RehearsedMove> MoveShape = ObjectShape<RehearsedMove>.WriteOnly(
        (json, move) =>
        {
            json.Write("stage", move.Stage, PlainText);
            json.Write("probe_deg", move.ProbeDeg, Number);
            json.Write("rotations_deg", move.RotationsDeg, Number.List());
            json.Write("true_rotations_deg", move.TrueRotationsDeg, Number.List().OrNull());
            json.Write("readings", move.Readings, Integer);
            json.Write("seconds", move.Seconds, Number);
        }
    );

    private static readonly ObjectShape<PlannedRun> PlannedShape = ObjectShape<PlannedRun>.WriteOnly(
        (json, run) =>
        {
            json.Write("scene_number", run.SceneNumber, Integer);
            json.Write("scene", run.Job.Scene, ResultShapes.SceneShape);
            json.Write("scheme", run.Job.Scheme, PlainText);
            json.Write("method", run.Job.Method, PlainText);
            json.Write("repeat", run.Repeat, Integer);
        }
    );

    public static JsonNode Of(Rehearsal rehearsal) =>
        Document(json =>
        {
            json.Write("kind", rehearsal.Kind.Key, PlainText);
            json.Write("readings", rehearsal.Readings, Integer);
            json.Write("seconds", rehearsal.Seconds, Number);
            json.Write("moves", rehearsal.Moves, MoveShape.List());
            json.WriteNotices(rehearsal.Notices);
            json.Write("dry_run", true, Flag);
            if (rehearsal.Plan is { } plan)
                json.Write("runs", [.. plan.Runs()], PlannedShape.List());
        });

    public static JsonNode Of(RigState state, ReceivedSignal? signal, IReadOnlyList<string> warnings) =>
        Document(json =>
        {
            json.Write("probe_deg", state.ProbeDeg, NumberOrNull);
            json.Write("rotations_deg", state.RotationsDeg, NumberOrNull.List());
            json.Write("phase_codes", state.PhaseCodes, Integer.OrNullValue().List());
            json.Write("attenuator_codes", state.AttenuatorCodes, Integer.OrNullValue().List());
            json.Write("source_on", state.SourceOn, Flag);
            json.Write("source_known", state.SourceKnown, Flag);
            json.Write("power_dbm", signal?.LevelDbm, NumberOrNull);
            json.Write("phase_deg", signal?.PhaseDeg, NumberOrNull);
            json.WriteNotices([.. warnings.Select(Notice.General)]);
        });

    public static JsonNode Of(StopResult stop) =>
        Document(json =>
        {
            json.Write("actions", stop.Actions, PlainText.List());
            json.Write("not_safe", stop.NotSafe, PlainText.List());
            json.Write("safe", stop.Safe, Flag);
            json.Write("rf_left_on", stop.RfLeftOn, PlainText.List());
        });

    private static JsonNode Document(Action<MemberWriter> write) =>
        ObjectShape<Action<MemberWriter>>.WriteOnly((json, members) => members(json)).ToDocument(write)!;
}
