using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace RaTestbed.Records;

/// <summary>
/// The files that one connection writes to. SQLite goes on writing to a file that has been deleted, moved or replaced,
/// and reports success, so this looks at what the paths lead to. It owns the connection.
/// </summary>
internal sealed class OpenStore : IDisposable
{
    /// <summary>About the 1,000 pages of log after which SQLite would do it.</summary>
    private const int WritesPerCheckpoint = 500;

    private readonly Func<SqliteConnection, bool> holdsOurWork;
    private readonly string log;
    private readonly (long? Log, long? Index) logs;
    private FileStamp? stamp;
    private Loss loss;
    private int writes;

    /// <param name="connection">One that has begun a transaction, so that its log exists.</param>
    /// <param name="path">The store, as the user names it.</param>
    /// <param name="holdsOurWork">Whether another connection sees all that this one has written.</param>
    public OpenStore(SqliteConnection connection, string path, Func<SqliteConnection, bool> holdsOurWork)
    {
        Connection = connection;
        Path = path;
        this.holdsOurWork = holdsOurWork;
        log = $"{connection.DataSource}-wal";
        logs = Logs();
        stamp = FileStamp.Of(path);

        // Only a checkpoint changes the main file. With ours made here, any other change is somebody else's.
        connection.Execute("PRAGMA wal_autocheckpoint = 0");
    }

    private enum Loss
    {
        None,

        /// <summary>The files are whole, and only this connection still reaches them.</summary>
        Unlinked,

        /// <summary>Another file was copied over the main one.</summary>
        Overwritten,
    }

    public SqliteConnection Connection { get; }

    public string Path { get; }

    /// <summary>Whether what is written can no longer be found under the store's name. That is final.</summary>
    public bool IsLost()
    {
        if (loss == Loss.None)
            loss = Look();
        return loss != Loss.None;
    }

    /// <summary>Call after each write that has left the store in its place.</summary>
    public void Wrote()
    {
        if (++writes % WritesPerCheckpoint == 0)
            Checkpoint("PASSIVE");
    }

    /// <summary>
    /// Writes the whole store, as this connection sees it, to a new file. False where it is not whole.
    /// </summary>
    public bool TryCopyTo(string path)
    {
        if (loss == Loss.Overwritten)
            return false;
        try
        {
            Connection.Execute("VACUUM INTO ?1", path);
            return true;
        }
        catch (SqliteException)
        {
            File.Delete(path);
            return false;
        }
    }

    /// <summary>Our log must not be applied to a store that has taken this one's place, which it would ruin.</summary>
    public void Dispose()
    {
        const int NoCheckpointOnClose = 1006;
        IsLost();
        if (loss == Loss.Overwritten)
        {
            sqlite3_db_config(Connection.Handle, NoCheckpointOnClose, 1, out _);
            SetLogAside();
        }
        else
        {
            Checkpoint(loss == Loss.None ? "PASSIVE" : "TRUNCATE");
        }

        Connection.Dispose();
    }

    private (long? Log, long? Index) Logs() =>
        (FileStamp.Of(log)?.Identity, FileStamp.Of($"{Connection.DataSource}-shm")?.Identity);

    private Loss Look()
    {
        var now = FileStamp.Of(Path);
        if (now is null || now.Identity != stamp?.Identity)
            return Loss.Unlinked;
        bool sameLogs = Logs() == logs;
        if (now != stamp && !(sameLogs && IsSound()))
            return Loss.Overwritten;
        stamp = now;
        return sameLogs ? Loss.None : Loss.Unlinked;
    }

    /// <summary>
    /// Tells another controller's checkpoint from an overwriting, through a connection with no cache.
    /// </summary>
    private bool IsSound()
    {
        try
        {
            using SqliteConnection fresh = StoreFile.Open(Path, SqliteOpenMode.ReadOnly, _ => { });
            return StoreFile.Damage(fresh) is null && holdsOurWork(fresh);
        }
        catch (SqliteException problem)
        {
            return !StoreFile.IsDamage(problem);
        }
    }

    private void Checkpoint(string mode)
    {
        try
        {
            Connection.Execute($"PRAGMA wal_checkpoint({mode})");
        }
        catch (SqliteException)
        {
            // All is still in the log, as on a full disk, and the next write says what is wrong.
        }

        if (FileStamp.Of(Path) is { } now && now.Identity == stamp?.Identity)
            stamp = now;
    }

    private void SetLogAside()
    {
        try
        {
            if (FileStamp.Of(log)?.Identity == logs.Log)
                File.Move(log, $"{log}.of-replaced-store", overwrite: true);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            // The job's own message, which says where its readings are, matters more.
        }
    }
}
