using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Records;

/// <summary>
/// Writes one job. Each call is a transaction, on the disk before it returns. A failure is a fault of the device
/// "store", and so is a store that has been deleted, moved or replaced.
/// </summary>
internal sealed class JobRecorder : IJournal, IDisposable
{
    public const string Device = "store";

    /// <summary>More than a calibration of 15 elements takes, in about 2 MB.</summary>
    private const int MostInMemory = 5000;

    private readonly Lock gate = new();
    private readonly ConcurrentQueue<StoredIncident> unwritten = [];
    private readonly Queue<Reading> latest;
    private readonly OpenStore store;
    private readonly StoreWait wait;
    private readonly SqliteConnection connection;
    private readonly SqliteCommand insert;
    private readonly IDisposable mark;
    private readonly long number;
    private readonly JobKind kind;
    private bool disposed;

    /// <summary>Takes over the connection and the mark.</summary>
    public JobRecorder(
        SqliteConnection connection,
        string path,
        IDisposable mark,
        string id,
        JobKind kind,
        IReadOnlyList<Reading> earlier,
        StoreWait wait
    )
    {
        this.wait = wait;
        this.kind = kind;
        this.connection = connection;
        this.mark = mark;
        Id = id;
        Earlier = earlier;
        number = JobId.Number(id)!.Value;
        Count = earlier.Count;
        latest = new(earlier.TakeLast(MostInMemory));
        store = new(connection, path, fresh =>
            fresh
                .Rows(
                    "SELECT (SELECT count(*) FROM readings WHERE job = ?1) FROM jobs WHERE number = ?1",
                    row => row.GetInt32(0),
                    number
                )
                .SequenceEqual([Count])
        );
        insert = connection.Command(
            "INSERT INTO readings VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15)"
        );
    }

    public string Id { get; }

    public IReadOnlyList<Reading> Earlier { get; }

    public int Count { get; private set; }

    /// <summary>The last readings, which outlast a store that is overwritten.</summary>
    public IReadOnlyCollection<Reading> Latest => latest;

    /// <summary>Whether the store has been deleted, moved or replaced since the job began.</summary>
    public bool IsLost
    {
        get
        {
            lock (gate)
                return store.IsLost();
        }
    }

    public string Loss => $"{store.Path} was deleted, moved or replaced during the job.";

    public void Append(Reading reading) =>
        Write(() =>
        {
            (Source source, Pose pose, (IReadOnlyList<int> phaseCodes, IReadOnlyList<int> attenuatorCodes)) =
                reading.Setting;
            insert.Bind(
                number,
                reading.Index,
                reading.Stage.Label,
                Sql.Stamp(reading.Time),
                source.AzimuthDeg,
                Number.List().ToStored(pose.RotationsDeg),
                pose.FromAbove,
                Integer.List().ToStored(phaseCodes),
                Integer.List().ToStored(attenuatorCodes),
                reading.Signal.LevelDbm,
                reading.Stage.Key,
                reading.Signal.PhaseDeg,
                reading.Sensed?.ProbeDeg,
                reading.Sensed is { } sensed ? NumberOrNull.List().ToStored(sensed.RotationsDeg) : null,
                reading.FollowsPause
            );
            insert.ExecuteNonQuery();
            Count++;
            latest.Enqueue(reading);
            if (latest.Count > MostInMemory)
                latest.Dequeue();
        });

    /// <summary>
    /// From any thread, and without waiting, since a driver may be making the rig safe. It is written with the next
    /// call.
    /// </summary>
    public void NoteLater(Incident incident) =>
        unwritten.Enqueue(new(DateTimeOffset.UtcNow, Count, incident.Device, incident.What));

    /// <summary>What cannot be written now is written, or fails, with the next call.</summary>
    public void Note(Incident incident)
    {
        NoteLater(incident);
        lock (gate)
        {
            if (disposed)
                return;
            try
            {
                WriteIncidents();
            }
            catch (SqliteException)
            {
                // It stays in the queue.
            }
        }
    }

    public void Finish(JobResult result) =>
        Write(() =>
        {
            using SqliteTransaction transaction = connection.BeginTransaction();
            connection.Execute(
                """
                UPDATE jobs SET status = 'finished', ended = ?2, verdict = ?3, calibrates = ?4,
                    warning_count = ?5
                        + iif(kind = 'campaign', 0, ifnull(json_array_length(origin, '$.rig_notices'), 0))
                WHERE number = ?1
                """,
                number,
                Sql.Stamp(DateTimeOffset.UtcNow),
                result.Verdict is { } verdict ? ResultShapes.VerdictShape.WordOf(verdict) : null,
                result.Calibration is not null,
                result.Findings.Count
                    + result.Warnings.Count
                    + JobRows.Incidents(connection, Id).Count(one => one.IsWarning)
            );

            // A long sweep's result is megabytes. It is measured and then streamed into place, so that it is never
            // whole in memory.
            using ByteCounter counter = new();
            WriteResult(counter, result);
            connection.Execute("INSERT INTO results VALUES (?1, zeroblob(?2))", number, counter.Bytes);
            using (SqliteBlob json = new(connection, "results", "json", number))
                WriteResult(json, result);
            transaction.Commit();
        });

    /// <summary>It does not wait for a lock: a job that stays marked as running lists as interrupted.</summary>
    public void Abandon(JobStatus status, string message) =>
        Write(
            () =>
                connection.Execute(
                    "UPDATE jobs SET status = ?2, ended = ?3, message = ?4 WHERE number = ?1",
                    number,
                    JobShapes.StatusShape.WordOf(status),
                    Sql.Stamp(DateTimeOffset.UtcNow),
                    message
                ),
            wait with
            {
                Limit = TimeSpan.Zero,
            }
        );

    /// <inheritdoc cref="OpenStore.TryCopyTo"/>
    public bool TryCopyStore(string path)
    {
        lock (gate)
            return store.TryCopyTo(path);
    }

    public void Dispose()
    {
        lock (gate)
        {
            if (disposed)
                return;
            disposed = true;
            insert.Dispose();
            store.Dispose();
            mark.Dispose();
        }
    }

    // The store is looked at after the write, so that a copy of a lost one has the reading in hand too.
    private void Write(Action write, StoreWait? patience = null)
    {
        lock (gate)
        {
            try
            {
                (patience ?? wait).Until(() =>
                {
                    WriteIncidents();
                    write();
                });
            }
            catch (SqliteException problem)
            {
                throw new DeviceException(Device, store.IsLost() ? Loss : WhyNotWritten(problem), problem);
            }

            if (store.IsLost())
                throw new DeviceException(Device, Loss);
            store.Wrote();
        }
    }

    private string WhyNotWritten(SqliteException problem) =>
        StoreWait.IsLock(problem) ? $"{store.Path} {StoreWait.Cure}"
        : StoreFile.IsDamage(problem) ? $"{store.Path} is damaged ({StoreFile.Cause(problem)}). Restore a copy."
        : $"{store.Path} cannot be written ({StoreFile.Cause(problem)}). Make room on its disk, or check the disk.";

    private void WriteResult(Stream stream, JobResult result)
    {
        using Utf8JsonWriter json = new(stream);
        kind.StoredResult.Write(json, result, Audience.Store);
    }

    private void WriteIncidents()
    {
        while (unwritten.TryPeek(out StoredIncident? next))
        {
            connection.Execute(
                "INSERT INTO incidents VALUES (?1, ?2, ?3, ?4, ?5)",
                number,
                Sql.Stamp(next.Time),
                next.Readings,
                next.Device,
                next.What
            );
            unwritten.TryDequeue(out _);
        }
    }

    private sealed class ByteCounter : MemoryStream
    {
        public long Bytes { get; private set; }

        public override void Write(ReadOnlySpan<byte> buffer) => Bytes += buffer.Length;
    }
}
