using Microsoft.Data.Sqlite;

namespace RaTestbed.Records;

/// <summary>
/// The store's tables, as the steps that build them: step n turns format n - 1 into format n. A released step never
/// changes. A change of the tables, or of a key that is kept as JSON, is a new step. Every routine of format 1 was at
/// revision 1.
/// </summary>
internal sealed class StoreFormat(IReadOnlyList<string> steps)
{
    /// <summary>"RaTb", in SQLite's application_id.</summary>
    public const int ApplicationId = 0x52615462;

    public static StoreFormat Current { get; } =
        new([
            """
            CREATE TABLE jobs (
                number INTEGER PRIMARY KEY AUTOINCREMENT,
                kind TEXT NOT NULL,
                status TEXT NOT NULL,
                verdict TEXT,
                calibrates INTEGER NOT NULL DEFAULT 0,
                started TEXT NOT NULL,
                ended TEXT,
                message TEXT,
                options TEXT NOT NULL,
                origin TEXT NOT NULL
            ) STRICT;
            CREATE TABLE results (job INTEGER PRIMARY KEY REFERENCES jobs, json BLOB NOT NULL) STRICT;
            CREATE TABLE readings (
                job INTEGER NOT NULL REFERENCES jobs,
                place INTEGER NOT NULL,
                stage TEXT NOT NULL,
                time TEXT NOT NULL,
                probe_deg REAL NOT NULL,
                rotations_deg TEXT NOT NULL,
                from_above INTEGER NOT NULL,
                phase_codes TEXT NOT NULL,
                attenuator_codes TEXT NOT NULL,
                power_dbm REAL NOT NULL,
                PRIMARY KEY (job, place)
            ) STRICT, WITHOUT ROWID;
            CREATE TABLE incidents (
                job INTEGER NOT NULL REFERENCES jobs,
                time TEXT NOT NULL,
                readings INTEGER NOT NULL,
                device TEXT NOT NULL,
                what TEXT NOT NULL
            ) STRICT;
            CREATE TABLE contents (sha256 TEXT PRIMARY KEY, content BLOB NOT NULL) STRICT;
            CREATE TABLE files (
                job INTEGER NOT NULL REFERENCES jobs, name TEXT NOT NULL, sha256 TEXT NOT NULL REFERENCES contents
            ) STRICT;
            CREATE TRIGGER finished_jobs_stay BEFORE UPDATE ON jobs WHEN old.status = 'finished'
                BEGIN SELECT RAISE(ABORT, 'a finished job never changes'); END;
            CREATE TRIGGER readings_stay BEFORE UPDATE ON readings
                BEGIN SELECT RAISE(ABORT, 'a reading never changes'); END;
            """,
            """
            ALTER TABLE jobs ADD COLUMN revision INTEGER NOT NULL DEFAULT 1;
            ALTER TABLE jobs ADD COLUMN format INTEGER NOT NULL DEFAULT 1;
            ALTER TABLE jobs ADD COLUMN label TEXT;
            ALTER TABLE jobs ADD COLUMN note TEXT;
            ALTER TABLE jobs ADD COLUMN warning_count INTEGER;
            ALTER TABLE jobs ADD COLUMN campaign INTEGER REFERENCES jobs;
            ALTER TABLE jobs ADD COLUMN campaign_place INTEGER;
            CREATE INDEX jobs_of_campaigns ON jobs (campaign, campaign_place);
            DROP TRIGGER finished_jobs_stay;
            UPDATE jobs SET warning_count = (kind = 'calibration' AND NOT calibrates)
                + (SELECT count(*) FROM incidents WHERE job = number AND device IN ('calibration', 'rig'))
                + (SELECT coalesce(json_array_length(text, '$.' || kind || '.warnings'), 0)
                        + coalesce(json_array_length(text, '$.' || kind || '.findings'), 0)
                    FROM (SELECT CAST(json AS TEXT) AS text FROM results WHERE job = number) WHERE json_valid(text))
                WHERE status = 'finished' AND kind IN ('calibration', 'check', 'run', 'sweep');
            CREATE TRIGGER finished_jobs_stay BEFORE UPDATE ON jobs WHEN old.status = 'finished'
                BEGIN SELECT RAISE(ABORT, 'a finished job never changes'); END;
            ALTER TABLE readings ADD COLUMN stage_key TEXT NOT NULL DEFAULT '';
            ALTER TABLE readings ADD COLUMN phase_deg REAL;
            ALTER TABLE readings ADD COLUMN sensed_probe_deg REAL;
            ALTER TABLE readings ADD COLUMN sensed_rotations_deg TEXT;
            ALTER TABLE readings ADD COLUMN follows_pause INTEGER NOT NULL DEFAULT 0;
            DROP TRIGGER readings_stay;
            UPDATE readings SET stage_key = CASE
                WHEN stage = 'known antenna' THEN 'known_antenna'
                WHEN stage = 'check' THEN 'reference_poses'
                WHEN stage = 'checking the calibration' THEN 'calibration_check'
                WHEN stage = 'designing' THEN 'design'
                WHEN stage = 'comparing rotations' THEN 'comparison'
                WHEN stage LIKE 'identifying: %' THEN 'identification'
                WHEN stage = 'refining' THEN 'refinement'
                WHEN stage = 'checking' THEN 'verification'
                WHEN stage = 'sweeping' THEN 'sweep'
                ELSE stage END;
            CREATE TRIGGER readings_stay BEFORE UPDATE ON readings
                BEGIN SELECT RAISE(ABORT, 'a reading never changes'); END;
            """,
        ]);

    public IReadOnlyList<string> Steps { get; } = steps;

    public int Version => Steps.Count;

    /// <summary>Takes every missing step in one transaction, so that a failure leaves the old format whole.</summary>
    public void Upgrade(SqliteConnection connection)
    {
        using SqliteTransaction transaction = connection.BeginTransaction();

        // Asked inside the transaction, because another process may have been first.
        for (long version = connection.Number("PRAGMA user_version"); version < Version; version++)
        {
            connection.Execute(
                $"{Steps[(int)version]}; PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {version + 1}"
            );
        }
        transaction.Commit();
    }
}
