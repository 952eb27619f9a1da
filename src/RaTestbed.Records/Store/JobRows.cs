using System.Text.Json;
using Microsoft.Data.Sqlite;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Records;

/// <summary>
/// Reads jobs from the store's tables. A row that does not fit is an exception for which <see cref="IsMisfit"/> holds.
/// </summary>
internal static class JobRows
{
    /// <summary>
    /// The query for <see cref="Summary"/>. SQLite would end it for all jobs at one origin that is not JSON.
    /// </summary>
    public const string Summaries = """
        SELECT number, kind, status, verdict,
            (SELECT sum((SELECT coalesce(max(place) + 1, 0) FROM readings WHERE job = part.number))
                FROM jobs AS part WHERE part.number = jobs.number OR part.campaign = jobs.number),
            iif(json_valid(origin), origin -> 'rig', NULL), iif(json_valid(origin), origin -> 'simulated', NULL),
            started, ended, options, message, revision, nullif(format, (SELECT user_version FROM pragma_user_version)),
            label, note, warning_count, campaign, campaign_place
        FROM jobs
        """;

    public static bool IsMisfit(Exception problem) =>
        problem is JsonException or FormatException or InvalidDataException;

    public static string Id(SqliteDataReader row) => JobId.Of(row.GetString(1), row.GetInt64(0));

    public static JobSummary Summary(SqliteDataReader row) =>
        new(
            Id(row),
            row.GetInt32(11),
            row.IsDBNull(12) ? null : row.GetInt32(12),
            JobShapes.StatusShape.Parse(row.GetString(2)),
            row.IsDBNull(3) ? null : ResultShapes.VerdictShape.Parse(row.GetString(3)),
            row.GetInt32(4),
            PlainText.FromStored(row.TextOrNull(5) ?? throw new FormatException("its origin names no rig")),
            Flag.FromStored(row.TextOrNull(6) ?? throw new FormatException("simulated is missing")),
            row.Time(7),
            row.IsDBNull(8) ? null : row.Time(8),
            JobKinds.Named(row.GetString(1)).Options.FromStored(row.GetString(9)) with
            {
                Label = row.TextOrNull(13),
                Note = row.TextOrNull(14),
                Campaign = row.IsDBNull(16)
                    ? null
                    : new(
                        JobId.Of(CampaignJob.Definition.Key, row.GetInt64(16)),
                        row.IsDBNull(17) ? null : row.GetInt32(17)
                    ),
            },
            row.TextOrNull(10)
        )
        {
            WarningCount = row.IsDBNull(15) ? null : row.GetInt32(15),
        };

    /// <summary>What was asked of a run. Null where it cannot be read, which its own line in the list says.</summary>
    public static Job? RunOptionsOf(SqliteConnection connection, string id)
    {
        try
        {
            return connection
                .Rows(
                    "SELECT options FROM jobs WHERE number = ?1 AND kind = 'run'",
                    row => RunJob.Definition.Options.FromStored(row.GetString(0)),
                    JobId.Number(id)
                )
                .SingleOrDefault();
        }
        catch (Exception misfit) when (IsMisfit(misfit))
        {
            return null;
        }
    }

    public static JobOrigin Origin(SqliteConnection connection, string id) =>
        connection.Rows(
            "SELECT origin FROM jobs WHERE number = ?1",
            row => JobShapes.OriginShape.FromStored(row.GetString(0)),
            JobId.Number(id)
        )[0];

    /// <summary>Those of the finished runs that count, the oldest first.</summary>
    public static List<string> CalibrationsOfRuns(SqliteConnection connection, string campaignId) =>
        connection.Rows(
            """
            SELECT iif(json_valid(origin), origin ->> 'calibration_id', NULL) AS calibration FROM jobs
            WHERE status = 'finished' AND calibration IS NOT NULL AND number IN (
                SELECT max(number) FROM jobs WHERE campaign = ?1 AND campaign_place IS NOT NULL GROUP BY campaign_place)
            GROUP BY calibration ORDER BY min(number)
            """,
            row => row.GetString(0),
            JobId.Number(campaignId)
        );

    public static List<StoredIncident> Incidents(SqliteConnection connection, string id) =>
        connection.Rows(
            "SELECT time, readings, device, what FROM incidents WHERE job = ?1 ORDER BY rowid",
            row => new StoredIncident(row.Time(0), row.GetInt32(1), row.GetString(2), row.GetString(3)),
            JobId.Number(id)
        );

    public static JobResult Result(SqliteConnection connection, string id, JobKind kind)
    {
        long? number = JobId.Number(id);
        if (connection.Number("SELECT count(*) FROM results WHERE job = ?1", number) == 0)
            throw new FormatException("its result is missing");
        using SqliteBlob blob = new(connection, "results", "json", number!.Value, readOnly: true);
        using JsonDocument json = JsonDocument.Parse(blob);
        return kind.StoredResult.Read(json.RootElement);
    }

    public static List<Reading> Readings(SqliteConnection connection, string id, int first, int limit) =>
        connection.Rows(
            """
            SELECT place, stage_key, stage, probe_deg, rotations_deg, from_above, phase_codes, attenuator_codes,
                power_dbm, time, phase_deg, sensed_probe_deg, sensed_rotations_deg, follows_pause
            FROM readings WHERE job = ?1 AND place >= ?2 ORDER BY place LIMIT ?3
            """,
            row => new Reading(
                row.GetInt32(0),
                new(row.GetString(1), row.GetString(2)),
                new(
                    new(row.GetDouble(3)),
                    new(Number.List().FromStored(row.GetString(4)), row.GetBoolean(5)),
                    new(Integer.List().FromStored(row.GetString(6)), Integer.List().FromStored(row.GetString(7)))
                ),
                new(row.GetDouble(8), row.IsDBNull(10) ? null : row.GetDouble(10)),
                row.Time(9)
            )
            {
                FollowsPause = row.GetBoolean(13),
                Sensed = row.IsDBNull(12)
                    ? null
                    : new(
                        row.IsDBNull(11) ? null : row.GetDouble(11),
                        NumberOrNull.List().FromStored(row.GetString(12))
                    ),
            },
            JobId.Number(id),
            first,
            limit
        );
}
