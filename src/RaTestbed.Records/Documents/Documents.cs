using System.Text.Json;
using System.Text.Json.Nodes;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;
using static RaTestbed.Records.JobShapes;
using static RaTestbed.Records.ResultShapes;

namespace RaTestbed.Records;

/// <summary>
/// The JSON that users get, from the command line, the HTTP API and exports alike. Its keys are promised.
/// </summary>
internal static class Documents
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    /// <summary>The first release gave these keys in the options of every job, null where they did not apply.</summary>
    private static readonly string[] KeysOfAllOptions = ["calibrate", "run", "sweep", "beam_of"];

    private static readonly ObjectShape<Job> OptionsShape = ObjectShape<Job>.WriteOnly(
        (json, job) =>
        {
            job.Kind.Options.WriteMembers(json, job);
            WriteNulls(json, KeysOfAllOptions);
        }
    );

    private static readonly ObjectShape<JobSummary> SummaryShape = ObjectShape<JobSummary>.WriteOnly(
        (json, job) =>
        {
            json.Write("id", job.Id, PlainText);
            json.Write("kind", job.Kind.Key, PlainText);
            json.Write("status", job.Status, StatusShape);
            json.Write("verdict", job.Verdict, VerdictShape.OrNullValue());
            json.Write("readings", job.Readings, Integer);
            json.Write("rig", job.Rig, PlainText);
            json.Write("simulated", job.Simulated, Flag);
            json.Write("started", job.Started, Time);
            json.Write("ended", job.Ended, Time.OrNullValue());
            json.Write("options", job.Options, OptionsShape);
            json.Write("message", job.Message, PlainText.OrNull());
            json.Write("routine_revision", job.Revision, Integer);
            json.Write("label", job.Options.Label, PlainText.OrNull());
            json.Write("note", job.Options.Note, PlainText.OrNull());
            json.Write("scheme", job.Scheme, PlainText.OrNull());
            json.Write("method", job.Method, PlainText.OrNull());
            json.Write("warning_count", job.WarningCount, Integer.OrNullValue());
            json.Write("campaign_id", job.Options.Campaign?.Id, PlainText.OrNull());
        }
    );

    /// <summary>A whole job has its result's scene, so only the list takes it from the summary.</summary>
    private static readonly ObjectShape<JobSummary> ListedShape = ObjectShape<JobSummary>.WriteOnly(
        (json, job) =>
        {
            SummaryShape.WriteMembers(json, job);
            json.Write("scene", job.Scene, SceneShape.OrNull());
        }
    );

    private static readonly ObjectShape<UnreadableJob> UnreadableShape = ObjectShape<UnreadableJob>.WriteOnly(
        (json, job) =>
        {
            json.Write("id", job.Id, PlainText);
            json.Write("kind", job.Kind, PlainText);
            json.Write("status", "unreadable", PlainText);
            json.Write("message", job.Problem, PlainText);
            WriteNulls(
                json,
                ["verdict", "readings", "rig", "simulated", "started", "ended", "options", "routine_revision"]
            );
            WriteNulls(json, ["label", "note", "scheme", "method", "warning_count", "campaign_id", "scene"]);
        }
    );

    private static readonly ObjectShape<StoredJob> JobShape = ObjectShape<StoredJob>.WriteOnly(
        (json, job) =>
        {
            SummaryShape.WriteMembers(json, job.Summary);

            // These stand for the result's own, which lack the findings and the incidents.
            json.Write("notices", job.Notices, NoticeShapes.NoticeShape.List());
            if (job.Result is not null)
                job.Summary.Kind.Result.WriteMembers(json, job.Result);
            json.Write("scene", job.Summary.Scene, SceneShape.OrNull());
            json.Write("caveats", [.. job.Caveats.Texts()], PlainText.List());
            OriginShape.WriteMembers(json, job.Origin);
            json.Write("incidents", job.Incidents, IncidentShape.List());
            if (job.CalibrationsOfRuns is not null)
                json.Write("calibration_ids", job.CalibrationsOfRuns, PlainText.List());
            if (job.CalibrationProblem is not null)
                json.Write("calibration_problem", job.CalibrationProblem, PlainText);
        }
    );

    private static readonly ObjectShape<Reading> ReadingShape = ObjectShape<Reading>.WriteOnly(
        (json, reading) =>
        {
            json.Write("index", reading.Index, Integer);
            json.Write("stage", reading.Stage.Label, PlainText);
            json.Write("stage_key", reading.Stage.Key, PlainText);
            json.Write("time", reading.Time, Time);
            json.Write("probe_deg", reading.Setting.Source.AzimuthDeg, Number);
            json.Write("rotations_deg", reading.Setting.Pose.RotationsDeg, Number.List());
            json.Write("from_above", reading.Setting.Pose.FromAbove, Flag);
            json.Write("phase_codes", reading.Setting.Codes.Phases, Integer.List());
            json.Write("attenuator_codes", reading.Setting.Codes.Attenuations, Integer.List());
            json.Write("power_dbm", reading.Signal.LevelDbm, Number);
            json.Write("phase_deg", reading.Signal.PhaseDeg, NumberOrNull);
            json.Write("sensed_probe_deg", reading.Sensed?.ProbeDeg, NumberOrNull);
            json.Write("sensed_rotations_deg", reading.Sensed?.RotationsDeg, NumberOrNull.List().OrNull());
        }
    );

    public static string Text(JsonNode document) => document.ToJsonString(Indented);

    public static JsonArray List(JobList list) =>
        [
            .. list
                .Jobs.Select(ListedShape.ToDocument)
                .Concat(list.Unreadable.Select(UnreadableShape.ToDocument))
                .OrderByDescending(job => JobId.Number((string)job!["id"]!)),
        ];

    /// <summary>One flat object: the job's line in the list, its result, its origin and its incidents.</summary>
    public static JsonObject Job(StoredJob job) => JobShape.ToDocument(job)!.AsObject();

    /// <summary>
    /// Streams the same object, with the report's path at its end, so that a long sweep needs no more memory than a
    /// short one.
    /// </summary>
    public static void Write(Stream stream, StoredJob job, string? report)
    {
        using (Utf8JsonWriter json = new(stream, new() { Indented = true }))
        {
            MemberWriter members = new(json, Audience.Users);
            json.WriteStartObject();
            JobShape.WriteMembers(members, job);
            members.Write("report", report, PlainText.OrNull());
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    /// <summary>The same members, as part of a larger document.</summary>
    public static void WriteMembers(MemberWriter json, StoredJob job) => JobShape.WriteMembers(json, job);

    public static JsonNode Reading(Reading reading) => ReadingShape.ToDocument(reading)!;

    private static void WriteNulls(MemberWriter json, string[] keys)
    {
        foreach (string key in keys)
            json.Write(key, null, PlainText.OrNull());
    }
}
