using System.Text.Json;
using Microsoft.Data.Sqlite;
using RaTestbed.Devices;
using RaTestbed.Routines;
using static RaTestbed.Records.BasicShapes;

namespace RaTestbed.Records;

/// <summary>
/// Writes one job. Each call is a transaction, on the disk before it returns. A failure is a fault of the device
/// "store".
/// </summary>
internal sealed class JobRecorder : IJournal, IDisposable
{
    private readonly Lock gate = new();
    private readonly Queue<StoredIncident> unwritten = [];
    private readonly SqliteConnection connection;
    private readonly SqliteCommand insert;
    private readonly IDisposable mark;
    private readonly long number;
    private readonly JobKind kind;
    private bool disposed;

    /// <summary>Takes over the connection and the mark.</summary>
    public JobRecorder(
        SqliteConnection connection,
        IDisposable mark,
        string id,
        JobKind kind,
        IReadOnlyList<Reading> earlier
    )
    {
        this.kind = kind;
        this.connection = connection;
        this.mark = mark;
        Id = id;
        Earlier = earlier;
        number = JobId.Number(id)!.Value;
        Count = earlier.Count;
        insert = connection.Command(
            "INSERT INTO readings VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15)"
        );
    }

    public string Id { get; }

    public IReadOnlyList<Reading> Earlier { get; }

    public int Count { get; private set; }

    public void Append(Reading reading) =>
        Write(() =>
        {
            (Pose pose, IReadOnlyList<int> phaseCodes, IReadOnlyList<int> attenuatorCodes) = reading.Setting;
            insert.Bind(
                number,
                reading.Index,
                reading.Stage.Label,
                Sql.Stamp(reading.Time),
                pose.ProbeDeg,
                Number.List().ToStored(pose.RotationsDeg),
                pose.FromAbove,
                Integer.List().ToStored(phaseCodes),
                Integer.List().ToStored(attenuatorCodes),
                reading.PowerDbm,
                reading.Stage.Key,
                reading.PhaseDeg,
                reading.Sensed?.ProbeDeg,
                reading.Sensed is { } sensed ? NumberOrNull.List().ToStored(sensed.RotationsDeg) : null,
                reading.FollowsPause
            );
            insert.ExecuteNonQuery();
            Count++;
        });

    /// <summary>
    /// From any thread. It never throws into a driver: what cannot be written now is written, or fails, with the next
    /// call.
    /// </summary>
    public void Note(Incident incident)
    {
        lock (gate)
        {
            if (disposed)
                return;
            unwritten.Enqueue(new(DateTimeOffset.UtcNow, Count, incident.Device, incident.What));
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
                UPDATE jobs SET status = 'finished', ended = ?2, verdict = ?3, calibrates = ?4, warning_count = ?5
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

    public void Abandon(JobStatus status, string message) =>
        Write(() =>
            connection.Execute(
                "UPDATE jobs SET status = ?2, ended = ?3, message = ?4 WHERE number = ?1",
                number,
                JobShapes.StatusShape.WordOf(status),
                Sql.Stamp(DateTimeOffset.UtcNow),
                message
            )
        );

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            insert.Dispose();
            connection.Dispose();
            mark.Dispose();
        }
    }

    private void Write(Action write)
    {
        lock (gate)
        {
            try
            {
                WriteIncidents();
                write();
            }
            catch (SqliteException problem)
            {
                throw new DeviceException(
                    "store",
                    $"{connection.DataSource} cannot be written ({StoreFile.Cause(problem)}). Make room on its disk.",
                    problem
                );
            }
        }
    }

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
            unwritten.Dequeue();
        }
    }

    private sealed class ByteCounter : MemoryStream
    {
        public long Bytes { get; private set; }

        public override void Write(ReadOnlySpan<byte> buffer) => Bytes += buffer.Length;
    }
}
