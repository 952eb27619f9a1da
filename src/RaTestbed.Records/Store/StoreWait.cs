using System.Diagnostics;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace RaTestbed.Records;

/// <summary>How a job waits for a store that another program has locked.</summary>
/// <param name="Pause">
/// Called once a write has waited for a second. What it returns is called when that write has succeeded.
/// </param>
/// <param name="Cancellation">Ends the wait within a second.</param>
internal sealed record StoreWait(Func<Action> Pause, CancellationToken Cancellation)
{
    /// <summary>The time of one try, which is the least that SQLite's provider offers.</summary>
    public const int TrySeconds = 1;

    /// <summary>Long enough for a person to see the message and close the other program.</summary>
    public const int LimitSeconds = 30;

    public const string Cure =
        "is locked by another program, such as a database browser with unsaved changes. Close that program.";

    public static StoreWait Plain { get; } = new(() => () => { }, CancellationToken.None);

    public TimeSpan Limit { get; init; } = TimeSpan.FromSeconds(LimitSeconds);

    public static bool IsLock(Exception? problem) => problem is SqliteException { SqliteErrorCode: SQLITE_BUSY };

    /// <summary>For work that is no job's. An interruption ends the wait as the limit does.</summary>
    public static T Outlast<T>(Func<T> work, CancellationToken interruption)
    {
        long start = Stopwatch.GetTimestamp();
        T result = default!;
        while (!Try(() => result = work(), mayFail: MayWait())) { }
        return result;

        bool MayWait() => !interruption.IsCancellationRequested && Stopwatch.GetElapsedTime(start) < Plain.Limit;
    }

    /// <summary>Tries until the lock goes. At the limit, SQLite's own refusal is thrown.</summary>
    public void Until(Action write)
    {
        long start = Stopwatch.GetTimestamp();
        Action? resume = null;
        while (!Try(write, mayFail: Stopwatch.GetElapsedTime(start) < Limit))
        {
            Cancellation.ThrowIfCancellationRequested();
            resume ??= Pause();
        }

        resume?.Invoke();
    }

    private static bool Try(Action write, bool mayFail)
    {
        try
        {
            write();
            return true;
        }
        catch (SqliteException problem) when (mayFail && IsLock(problem))
        {
            return false;
        }
    }
}
