using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>
/// The jobs of one data folder. It holds nothing open, serves any thread, and creates nothing until a job begins.
/// An unknown id, or a store that is newer, foreign or damaged, is an <see cref="InputException"/>.
/// </summary>
internal sealed class RunStore
{
    public const string FileName = "runs.sqlite";

    private const string Summaries = """
        SELECT number, kind, status, verdict, (SELECT coalesce(max(place) + 1, 0) FROM readings WHERE job = number),
            origin ->> 'rig', origin ->> 'simulated', started, ended, options, message FROM jobs
        """;

    private readonly StoreFile file;

    public RunStore(string folder, StoreFormat? format = null)
    {
        if (string.IsNullOrWhiteSpace(folder))
            throw new InputException("--data is empty. Name a folder.");
        Folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        file = new(Path.Combine(Folder, FileName), format ?? StoreFormat.Current);
    }

    public string Folder { get; }

    /// <summary>Every job, the newest first.</summary>
    public IReadOnlyList<JobSummary> List() => file.Read(connection => Select(connection, "ORDER BY number DESC"), []);

    /// <summary>The job named "run-7", "7" or "last", or null.</summary>
    public JobSummary? Find(string id) =>
        file.Read(
            connection =>
                id == "last"
                    ? Select(connection, "ORDER BY number DESC LIMIT 1").FirstOrDefault()
                    : Select(connection, "WHERE number = ?1", JobId.Number(id))
                        .FirstOrDefault(job => !id.Contains('-') || job.Id == id),
            null
        );

    public StoredJob Get(string id)
    {
        JobSummary summary = Require(id);
        long? number = JobId.Number(summary.Id);
        return file.Read(
            connection =>
            {
                JobOrigin origin = connection.Rows(
                    "SELECT origin FROM jobs WHERE number = ?1",
                    Json<JobOrigin>,
                    number
                )[0];
                List<StoredIncident> incidents = connection.Rows(
                    "SELECT time, readings, device, what FROM incidents WHERE job = ?1 ORDER BY rowid",
                    row => new StoredIncident(row.Time(0), row.GetInt32(1), row.GetString(2), row.GetString(3)),
                    number
                );
                Calibration? used = origin.CalibrationId is null
                    ? null
                    : Result(connection, origin.CalibrationId)?.Calibration?.Calibration;
                return new StoredJob(
                    summary,
                    origin,
                    used,
                    incidents,
                    summary.Status == JobStatus.Finished ? Result(connection, summary.Id) : null
                );
            },
            null!
        );
    }

    /// <summary>A job's readings in order, fetched a page at a time, so that any number fits in memory.</summary>
    public IEnumerable<Reading> Readings(string id)
    {
        const int Page = 2000;
        long? number = JobId.Number(Require(id).Id);
        return Enumerable
            .InfiniteSequence(0, Page)
            .Select(first => file.Read(connection => ReadingsOf(connection, number, first, Page), []))
            .TakeWhile(page => page.Count > 0)
            .SelectMany(page => page);
    }

    /// <summary>The rig file, then the files that it names, as they were when the job began.</summary>
    public IReadOnlyList<StoredFile> Files(string id)
    {
        const string Query =
            "SELECT name, content FROM files JOIN contents USING (sha256) WHERE job = ?1 ORDER BY files.rowid";
        long? number = JobId.Number(Require(id).Id);
        return file.Read(
            connection => connection.Rows(Query, row => new StoredFile(row.GetString(0), (byte[])row[1]), number),
            []
        );
    }

    /// <summary>
    /// The ids and origins of the finished jobs of a kind, the newest first. A refused calibration is left out.
    /// </summary>
    public IReadOnlyList<(string Id, JobOrigin Origin)> Finished(JobKind kind) =>
        file.Read(
            connection =>
                connection.Rows(
                    """
                    SELECT origin, number FROM jobs
                    WHERE kind = ?1 AND status = 'finished' AND (calibrates OR kind != 'calibration') ORDER BY ended DESC
                    """,
                    row => (JobId.Of(kind, row.GetInt64(1)), Json<JobOrigin>(row)),
                    kind.Word()
                ),
            []
        );

    /// <summary>Creates the store if there is none, and refuses one that could not take a job.</summary>
    public void Prepare() => file.OpenToWrite().Dispose();

    public JobRecorder Begin(JobOptions options, JobOrigin origin, IEnumerable<StoredFile> files) =>
        Record(connection =>
        {
            long number = connection.Number(
                "INSERT INTO jobs (kind, status, started, options, origin) VALUES (?1, 'running', ?2, ?3, "
                    + "?4) RETURNING number",
                options.Kind.Word(),
                Sql.Stamp(DateTimeOffset.UtcNow),
                StoreJson.Write(options),
                StoreJson.Write(origin)
            );
            foreach ((string name, byte[] content) in files)
            {
                string digest = Convert.ToHexStringLower(SHA256.HashData(content));
                connection.Execute("INSERT OR IGNORE INTO contents VALUES (?1, ?2)", digest, content);
                connection.Execute("INSERT INTO files VALUES (?1, ?2, ?3)", number, name, digest);
            }

            return JobId.Of(options.Kind, number);
        });

    /// <summary>Takes up an unfinished job, with its readings so far as <see cref="IJournal.Earlier"/>.</summary>
    public JobRecorder Continue(string id)
    {
        id = Require(id).Id;
        return Record(connection =>
        {
            const string Reopen =
                "UPDATE jobs SET status = 'running', ended = NULL, "
                + "message = NULL WHERE number = ?1 AND status != 'finished' RETURNING 1";
            return connection.Rows(Reopen, _ => 1, JobId.Number(id)).Count > 0
                ? id
                : throw new InputException($"{id} has already finished.");
        });
    }

    private static T Json<T>(SqliteDataReader row) => StoreJson.Read<T>(row.GetString(0));

    private static T Named<T>(string word)
        where T : struct, Enum =>
        Enum.TryParse(word, ignoreCase: true, out T value) ? value : throw new FormatException($"'{word}' is unknown");

    private static JobResult? Result(SqliteConnection connection, string id)
    {
        using SqliteBlob json = new(connection, "results", "json", JobId.Number(id) ?? 0, readOnly: true);
        return JsonSerializer.Deserialize<JobResult>(json, StoreJson.Format);
    }

    private static List<Reading> ReadingsOf(SqliteConnection connection, long? number, int first, int limit) =>
        connection.Rows(
            """
            SELECT place, stage, probe_deg, rotations_deg, from_above, phase_codes, attenuator_codes, power_dbm, time,
                stage_key
            FROM readings WHERE job = ?1 AND place >= ?2 ORDER BY place LIMIT ?3
            """,
            row => new Reading(
                row.GetInt32(0),
                new(row.GetString(9), row.GetString(1)),
                new(
                    new(row.GetDouble(2), StoreJson.Read<IReadOnlyList<double>>(row.GetString(3)), row.GetBoolean(4)),
                    StoreJson.Read<IReadOnlyList<int>>(row.GetString(5)),
                    StoreJson.Read<IReadOnlyList<int>>(row.GetString(6))
                ),
                row.GetDouble(7),
                row.Time(8)
            ),
            number,
            first,
            limit
        );

    private static JobSummary Summary(SqliteDataReader row)
    {
        JobKind kind = Named<JobKind>(row.GetString(1));
        return new(
            JobId.Of(kind, row.GetInt64(0)),
            kind,
            Named<JobStatus>(row.GetString(2)),
            row.IsDBNull(3) ? null : Named<Verdict>(row.GetString(3)),
            row.GetInt32(4),
            row.GetString(5),
            row.GetBoolean(6),
            row.Time(7),
            row.IsDBNull(8) ? null : row.Time(8),
            StoreJson.Read<JobOptions>(row.GetString(9)),
            row.TextOrNull(10)
        );
    }

    private JobSummary Require(string id) =>
        Find(id)
        ?? throw new InputException($"There is no job '{id}' in {Folder}. `ratestbed runs list` shows the ids.");

    private List<JobSummary> Select(
        SqliteConnection connection,
        string condition,
        params ReadOnlySpan<object?> values
    ) =>
        connection
            .Rows($"{Summaries} {condition}", Summary, values)
            .ConvertAll(job =>
            {
                if (job.Status != JobStatus.Running || JobMark.IsHeld(Folder, job.Id))
                    return job;

                // Its process is gone, unless it finished in the moment since the row was read.
                JobSummary now = connection.Rows($"{Summaries} WHERE number = ?1", Summary, JobId.Number(job.Id))[0];
                return now.Status != JobStatus.Running
                    ? now
                    : now with
                    {
                        Status = JobStatus.Interrupted,
                        Message = "Its process ended without notice.",
                    };
            });

    // The mark is taken before the commit, so that nobody sees a running job without one.
    private JobRecorder Record(Func<SqliteConnection, string> write) =>
        file.Guard(() =>
        {
            SqliteConnection connection = file.OpenToWrite();
            FileStream? mark = null;
            try
            {
                using SqliteTransaction transaction = connection.BeginTransaction();
                string id = write(connection);
                mark = JobMark.Take(Folder, id)
                    ?? throw new InputException($"{id} is still running in another process.");
                List<Reading> earlier = ReadingsOf(connection, JobId.Number(id), 0, int.MaxValue);
                transaction.Commit();
                return new JobRecorder(connection, mark, id, earlier);
            }
            catch
            {
                mark?.Dispose();
                connection.Dispose();
                throw;
            }
        });
}
