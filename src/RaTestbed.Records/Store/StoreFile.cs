using System.Text.Json;
using Microsoft.Data.Sqlite;
using RaTestbed.Core;
using static SQLitePCL.raw;

namespace RaTestbed.Records;

/// <summary>
/// Opens the SQLite file, after making sure without writing that it is a store which this version understands.
/// A lock is waited for, up to the limit or the interruption, and is then a refusal.
/// </summary>
internal sealed class StoreFile(string path, StoreFormat format, CancellationToken interruption)
{
    private const string UseAnother = "It was left untouched. Use another folder with --data";

    /// <summary>The identity of the file that was found sound. One that takes its place is checked again.</summary>
    private long? checkedWhole;

    public string Path { get; } = path;

    private bool HasLog => File.Exists($"{Path}-wal");

    /// <summary>
    /// What the file holds, or <paramref name="ifEmpty"/> where there is no store yet. It creates none.
    /// </summary>
    public T Read<T>(Func<SqliteConnection, T> query, T ifEmpty) =>
        Patiently(() =>
        {
            if (!System.IO.Path.Exists(Path))
                return ifEmpty;
            using (SqliteConnection connection = OpenToRead(out long version))
            {
                if (version == format.Version)
                    return query(connection);
                if (version == 0)
                    return ifEmpty;
            }

            using SqliteConnection upgraded = OpenUpgraded();
            return query(upgraded);
        });

    /// <summary>
    /// A connection whose commits are on the disk when they return. It creates or upgrades the store.
    /// </summary>
    public SqliteConnection OpenToWrite() =>
        Patiently(() =>
        {
            long version = 0;
            if (System.IO.Path.Exists(Path))
            {
                using SqliteConnection look = OpenToRead(out version);
                if (FileStamp.Of(Path)?.Identity != checkedWhole && Damage(look) is { } damage)
                    throw new InvalidDataException(damage);
                if (version > 0 && version < format.Version)
                    PrepareUpgrade(look, version);
            }

            checkedWhole = FileStamp.Of(Path)?.Identity;
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Path)!);
            return Open(Path, SqliteOpenMode.ReadWriteCreate, connection =>
            {
                connection.Execute("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON");
                if (version < format.Version)
                    format.Upgrade(connection);
            });
        });

    /// <summary>Turns a failure of the file or the disk into a message for the user.</summary>
    public T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (SqliteException problem) when (StoreWait.IsLock(problem))
        {
            throw new InputException($"{Path} {StoreWait.Cure}", problem);
        }
        catch (Exception problem) when (IsDamage(problem))
        {
            throw new InputException(
                $"{Path} is damaged, or is no RaTestbed store ({Cause(problem)}). {UseAnother}, or restore a copy.",
                problem
            );
        }
        catch (Exception problem) when (problem is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{Path} cannot be used ({Cause(problem)}). Give --data a folder that can be written and has room.",
                problem
            );
        }
    }

    public static string Cause(Exception problem) =>
        problem is SqliteException sqlite
            ? sqlite3_errstr(sqlite.SqliteErrorCode).utf8_to_string()
            : problem.Message.TrimEnd('.');

    public static bool IsDamage(Exception problem) =>
        problem
            is JsonException
                or FormatException
                or InvalidDataException
                or SqliteException { SqliteErrorCode: SQLITE_CORRUPT or SQLITE_NOTADB or SQLITE_ERROR };

    /// <summary>The first fault in the whole file, or null.</summary>
    public static string? Damage(SqliteConnection connection) =>
        connection.Rows("PRAGMA quick_check(1)", row => row.GetString(0))[0] is not "ok" and string damage
            ? damage.ReplaceLineEndings(" ")
            : null;

    public static SqliteConnection Open(string source, SqliteOpenMode mode, Action<SqliteConnection> prepare)
    {
        SqliteConnection connection = new(
            new SqliteConnectionStringBuilder
            {
                DataSource = source,
                Mode = mode,
                Pooling = false,
                DefaultTimeout = StoreWait.TrySeconds,
            }.ToString()
        );
        try
        {
            connection.Open();
            prepare(connection);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    private T Patiently<T>(Func<T> work) => Guard(() => StoreWait.Outlast(work, interruption));

    /// <summary>
    /// Upgrades the store. One that cannot be changed, such as an archive or one that an earlier version is writing,
    /// is upgraded in memory.
    /// </summary>
    private SqliteConnection OpenUpgraded()
    {
        try
        {
            return OpenToWrite();
        }
        catch (InputException refusal)
            when (refusal.InnerException
                    is IOException
                        or UnauthorizedAccessException
                        or SqliteException { SqliteErrorCode: SQLITE_CANTOPEN or SQLITE_READONLY or SQLITE_FULL }
            )
        {
            using SqliteConnection original = OpenToRead(out _);
            return Open(":memory:", SqliteOpenMode.Memory, copy =>
            {
                original.BackupDatabase(copy);
                format.Upgrade(copy);
            });
        }
    }

    /// <summary>Keeps a copy of an older store. </summary>
    private void PrepareUpgrade(SqliteConnection look, long version)
    {
        if (JobMark.AnyIsHeld(System.IO.Path.GetDirectoryName(Path)!) && Version(look) == version)
        {
            throw new InputException(
                $"An earlier RaTestbed is running a job in {Path}, so it cannot be upgraded yet. "
                    + "Wait for that job, or use another folder with --data.",
                new IOException("The store is in use.")
            );
        }

        string copy = $"{Path}.format-{version}";
        if (!File.Exists(copy))
            look.Execute("VACUUM INTO ?1", copy);
    }

    private SqliteConnection OpenToRead(out long version)
    {
        long found = 0;
        SqliteConnection connection;
        try
        {
            // On closing, a writable connection folds an old log into the file, and a read-only one leaves a new log
            // behind.
            connection = Open(Path, HasLog ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWrite, opened =>
                found = Version(opened)
            );
        }
        catch (SqliteException problem) when (!HasLog && problem.SqliteErrorCode is SQLITE_CANTOPEN or SQLITE_READONLY)
        {
            // An archive on a read-only medium, where SQLite cannot make its index file.
            string uri = $"file:{Uri.EscapeDataString(Path)}?immutable=1";
            connection = Open(uri, SqliteOpenMode.ReadOnly, opened => found = Version(opened));
        }

        version = found;
        return connection;
    }

    private long Version(SqliteConnection connection)
    {
        // One query, so that all three are of one moment while another process creates the store.
        Header header = connection.Rows(
            "SELECT application_id, user_version, "
                + "(SELECT count(*) FROM sqlite_schema) FROM pragma_application_id, pragma_user_version",
            row => new Header(row.GetInt64(0), row.GetInt64(1), row.GetInt64(2))
        )[0];
        long version = header.Version;
        bool ours = header is { Application: StoreFormat.ApplicationId, Version: > 0 };
        bool empty = header is { Application: 0, Version: 0, Tables: 0 };
        if (!ours && !empty)
            throw new InputException($"{Path} is another program's database. {UseAnother}.");
        if (version > format.Version)
        {
            string formats = $"format {version}; this one reads up to {format.Version}";
            throw new InputException(
                $"{Path} was written by a newer RaTestbed ({formats}). {UseAnother}, or update RaTestbed."
            );
        }

        return version;
    }

    private sealed record Header(long Application, long Version, long Tables);
}
