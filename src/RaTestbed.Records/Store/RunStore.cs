using System.Security.Cryptography;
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

    private readonly StoreFile file;

    public RunStore(string folder, StoreFormat? format = null, CancellationToken interruption = default)
    {
        if (string.IsNullOrWhiteSpace(folder))
            throw new InputException("--data is empty. Name a folder.");
        Folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        file = new(Path.Combine(Folder, FileName), format ?? StoreFormat.Current, interruption);
    }

    public string Folder { get; }

    public string FilePath => file.Path;

    /// <summary>Every job. One that cannot be read hides no other.</summary>
    public JobList List() => file.Read(connection => Select(connection, "ORDER BY number DESC"), new([], []));

    /// <summary>The job named "run-7", "7" or "last", or null.</summary>
    public JobSummary? Find(string id)
    {
        JobList found = file.Read(
            connection =>
                id == "last"
                    ? Select(connection, "ORDER BY number DESC LIMIT 1")
                    : Select(
                        connection,
                        "WHERE number = ?1 AND ?2 IN (kind || '-' || number, '')",
                        JobId.Number(id),
                        id.Contains('-') ? id : ""
                    ),
            new([], [])
        );
        return found.Unreadable is [var job] ? throw new InputException(job.Problem) : found.Jobs.SingleOrDefault();
    }

    /// <summary>Whether this very job is in the store, and not another with its id.</summary>
    public bool Holds(JobSummary job) => Find(job.Id)?.Started == job.Started;

    public StoredJob Get(string id)
    {
        JobSummary summary = Require(id);
        StoredJob job = ReadOf(summary.Id, connection => new StoredJob(
            summary,
            JobRows.Origin(connection, summary.Id),
            null,
            JobRows.Incidents(connection, summary.Id),
            summary.Status == JobStatus.Finished ? JobRows.Result(connection, summary.Id, summary.Kind) : null
        )
        {
            CalibrationsOfRuns =
                summary.Options is CampaignJob ? JobRows.CalibrationsOfRuns(connection, summary.Id) : null,
        });
        try
        {
            return job.Origin.CalibrationId is { } used ? job with { Calibration = Calibration(used) } : job;
        }
        catch (InputException unreadable)
        {
            return job with { CalibrationProblem = unreadable.Message };
        }
    }

    /// <summary>The calibration that a job made.</summary>
    public Calibration Calibration(string id) =>
        ReadOf(id, connection =>
            JobRows.Result(connection, id, CalibrationJob.Definition).Calibration
            ?? throw new FormatException("it holds no calibration")
        );

    /// <summary>Where a job's report is written.</summary>
    public string ReportFolder(string id) => Path.Combine(Folder, "reports", id);

    /// <summary>A job's readings in order, fetched a page at a time, so that any number fits in memory.</summary>
    public IEnumerable<Reading> Readings(string id, int from = 0)
    {
        const int Page = 2000;
        id = Require(id).Id;
        return Enumerable
            .InfiniteSequence(from, Page)
            .Select(first => ReadOf(id, connection => JobRows.Readings(connection, id, first, Page)))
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

    /// <summary>The finished jobs of a kind, the last in sequence first. A refused calibration is left out.</summary>
    public IReadOnlyList<FinishedJob> Finished(JobKind kind) =>
        file.Read(
            connection =>
                connection.Rows(
                    """
                    SELECT number, kind, origin, verdict IS 'fail' FROM jobs
                    WHERE kind = ?1 AND status = 'finished' AND (calibrates OR kind != 'calibration')
                    ORDER BY number DESC
                    """,
                    row =>
                    {
                        try
                        {
                            return new FinishedJob(
                                JobRows.Id(row),
                                JobShapes.OriginShape.FromStored(row.GetString(2)),
                                row.GetBoolean(3)
                            );
                        }
                        catch (Exception misfit) when (JobRows.IsMisfit(misfit))
                        {
                            return new FinishedJob(JobRows.Id(row), null, row.GetBoolean(3));
                        }
                    },
                    kind.Key
                ),
            []
        );

    /// <summary>
    /// The ids of the runs that count in a campaign, in its order: the last attempt at each place that it has reached.
    /// Some may be unfinished.
    /// </summary>
    public IReadOnlyList<string> CampaignRuns(string campaignId) =>
        file.Read(
            connection =>
                connection.Rows(
                    """
                    SELECT max(number), kind FROM jobs WHERE campaign = ?1 AND campaign_place IS NOT NULL
                    GROUP BY campaign_place ORDER BY campaign_place
                    """,
                    JobRows.Id,
                    JobId.Number(campaignId)
                ),
            []
        );

    /// <summary>The ids of all the jobs that were begun for one place of a campaign, the oldest first.</summary>
    public IReadOnlyList<string> Attempts(CampaignPlace place) =>
        file.Read(
            connection =>
                connection.Rows(
                    "SELECT number, kind FROM jobs WHERE campaign = ?1 AND campaign_place IS ?2 ORDER BY number",
                    JobRows.Id,
                    JobId.Number(place.Id),
                    place.Place
                ),
            []
        );

    /// <summary>Creates the store if there is none, and refuses one that could not take a job.</summary>
    public void Prepare() => file.OpenToWrite().Dispose();

    public JobRecorder Begin(Job job, JobOrigin origin, IEnumerable<StoredFile> files, StoreWait? wait = null) =>
        Record(job.Kind, wait, connection =>
        {
            long number = connection.Number(
                """
                INSERT INTO jobs
                    (kind, status, started, options, origin, revision, format, label, note, campaign, campaign_place)
                VALUES (?1, 'running', ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10) RETURNING number
                """,
                job.Kind.Key,
                Sql.Stamp(DateTimeOffset.UtcNow),
                job.Kind.Options.ToStored(job),
                JobShapes.OriginShape.ToStored(origin),
                job.Revision,
                connection.Number("PRAGMA user_version"),
                job.Label,
                job.Note,
                job.Campaign is null ? null : JobId.Number(job.Campaign.Id),
                job.Campaign?.Place
            );
            foreach ((string name, byte[] content) in files)
            {
                string digest = Convert.ToHexStringLower(SHA256.HashData(content));
                connection.Execute("INSERT OR IGNORE INTO contents VALUES (?1, ?2)", digest, content);
                connection.Execute("INSERT INTO files VALUES (?1, ?2, ?3)", number, name, digest);
            }

            return JobId.Of(job.Kind.Key, number);
        });

    /// <summary>Takes up an unfinished job, with its readings so far as <see cref="IJournal.Earlier"/>.</summary>
    public JobRecorder Continue(string id, StoreWait? wait = null)
    {
        JobSummary job = Require(id);
        id = job.Id;
        return Record(job.Kind, wait, connection =>
        {
            const string Reopen =
                "UPDATE jobs SET status = 'running', ended = NULL, "
                + "message = NULL WHERE number = ?1 AND status != 'finished' RETURNING 1";
            return connection.Rows(Reopen, _ => 1, JobId.Number(id)).Count > 0
                ? id
                : throw new InputException($"{id} has already finished.");
        });
    }

    private JobSummary Require(string id) =>
        Find(id)
        ?? throw new InputException(
            $"There is no job '{id}' in {Folder}. {MissingJob.Hint(id, List())} `ratestbed runs list` shows the ids."
        );

    private string Unreadable(string id, Exception misfit) =>
        $"{id} in {file.Path} cannot be read ({StoreFile.Cause(misfit)}). It was left untouched. "
        + "Restore a copy, or use the version that wrote it.";

    /// <summary>Reads part of a job that exists, and blames a misfit on that job alone.</summary>
    private T ReadOf<T>(string id, Func<SqliteConnection, T> read) =>
        file.Read(
            connection =>
            {
                try
                {
                    return read(connection);
                }
                catch (Exception misfit) when (JobRows.IsMisfit(misfit))
                {
                    throw new InputException(Unreadable(id, misfit), misfit);
                }
            },
            default!
        );

    private JobList Select(SqliteConnection connection, string condition, params ReadOnlySpan<object?> values)
    {
        List<UnreadableJob> unreadable = [];
        List<JobSummary?> jobs = connection.Rows($"{JobRows.Summaries} {condition}", Read, values);
        return new([.. jobs.OfType<JobSummary>().Select(job => WithBeamRun(AsItIsNow(connection, job)))], unreadable);

        JobSummary WithBeamRun(JobSummary job) =>
            job.Options.BeamOf is { } run ? job with { BeamRun = JobRows.RunOptionsOf(connection, run) } : job;

        JobSummary? Read(SqliteDataReader row)
        {
            try
            {
                return JobRows.Summary(row);
            }
            catch (Exception misfit) when (JobRows.IsMisfit(misfit))
            {
                unreadable.Add(new(JobRows.Id(row), row.GetString(1), Unreadable(JobRows.Id(row), misfit)));
                return null;
            }
        }
    }

    private JobSummary AsItIsNow(SqliteConnection connection, JobSummary job)
    {
        if (job.Status != JobStatus.Running || JobMark.IsHeld(Folder, job.Id))
            return job;

        // Its process is gone, unless it finished in the moment since the row was read.
        JobSummary now = connection.Rows(
            $"{JobRows.Summaries} WHERE number = ?1",
            JobRows.Summary,
            JobId.Number(job.Id)
        )[0];
        return now.Status != JobStatus.Running
            ? now
            : now with
            {
                Status = JobStatus.Interrupted,
                Message = "Its process ended without notice.",
            };
    }

    // The mark is taken before the commit, so that nobody sees a running job without one.
    private JobRecorder Record(JobKind kind, StoreWait? wait, Func<SqliteConnection, string> write) =>
        file.Guard(() =>
        {
            SqliteConnection connection = file.OpenToWrite();
            FileStream? mark = null;
            try
            {
                wait ??= StoreWait.Plain;
                wait.Until(() => connection.Execute("BEGIN IMMEDIATE"));
                string id = write(connection);
                mark = JobMark.Take(Folder, id)
                    ?? throw new InputException($"{id} is still running in another process.");
                List<Reading> earlier = JobRows.Readings(connection, id, 0, int.MaxValue);
                connection.Execute("COMMIT");
                return new JobRecorder(connection, file.Path, mark, id, kind, earlier, wait);
            }
            catch
            {
                mark?.Dispose();
                connection.Dispose();
                throw;
            }
        });
}

/// <summary>A finished job, and whether its verdict is fail. Its origin is null where that cannot be read.</summary>
internal sealed record FinishedJob(string Id, JobOrigin? Origin, bool Failed);
