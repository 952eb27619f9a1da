using System.Diagnostics;
using Microsoft.Data.Sqlite;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>What might keep a running job from making its rig safe.</summary>
public enum Obstacle
{
    None,
    StoreLocked,
    StoreFull,
    StoreGone,
    OutputBlocked,

    /// <summary>The job's trace goes to its output, which is blocked.</summary>
    TraceBlocked,
}

internal static class Obstacles
{
    /// <summary>The words that a command needs for it.</summary>
    public static string[] Words(this Obstacle obstacle) =>
        obstacle == Obstacle.TraceBlocked ? ["--trace", "/dev/stdout"] : [];

    /// <summary>Gives the lock, where it is one.</summary>
    public static IDisposable? PutBefore(this Obstacle obstacle, Process job, string dataFolder)
    {
        switch (obstacle)
        {
            case Obstacle.StoreLocked:
                return Lock(dataFolder);
            case Obstacle.StoreFull:
                job.FillDisk();
                break;
            case Obstacle.StoreGone:
                Directory.Delete(dataFolder, recursive: true);
                break;
            case Obstacle.OutputBlocked or Obstacle.TraceBlocked:
                job.BlockOutput();
                break;
        }

        return null;
    }

    /// <summary>As a database browser with unsaved changes does.</summary>
    public static SqliteConnection Lock(string dataFolder)
    {
        SqliteConnection browser = new($"Data Source={Path.Combine(dataFolder, RunStore.FileName)};Pooling=false");
        browser.Open();
        browser.Execute("BEGIN IMMEDIATE");
        return browser;
    }
}
