using System.Diagnostics;
using RaTestbed.Cli;
using RaTestbed.Files;
using RaTestbed.Lab.Tests;
using RaTestbed.Tests;

namespace RaTestbed.Benchmarks;

/// <summary>
/// `ratestbed calibrate` as a process of its own, on the built-in rig of 15 elements behind real drivers. A trial runs
/// from Ctrl-C, with an obstacle in place, until the virtual generator's RF is off.
/// </summary>
internal static class StopLatency
{
    private const double LimitMs = 500;
    private const int Jobs = 10;
    private const int ReadingsBefore = 5;

    /// <param name="tool">The program to time, or null for the plain build beside this one.</param>
    /// <returns>Whether every trial is within the limit.</returns>
    public static bool Run(string? tool)
    {
        tool = Path.GetFullPath(tool ?? Path.Combine(AppContext.BaseDirectory, "ratestbed"));
        double[] worstMs =
        [
            .. Enum.GetValues<Obstacle>()
                .Select(obstacle =>
                    new Trials([.. Enumerable.Range(0, Jobs).Select(_ => TimeMs(tool, obstacle))])
                        .Print($"RF off, obstacle {obstacle}")
                        .PercentileMs(1)
                ),
        ];
        return worstMs.Max() <= LimitMs;
    }

    private static double TimeMs(string tool, Obstacle obstacle)
    {
        using Scratch scratch = new();
        using LoadedRig builtIn = RigFile.Load((string?)null, new());
        using ServedRig devices = new(builtIn.Source, TimeProvider.System, pace: 100);
        File.WriteAllBytes(scratch.PathOf("rig.toml"), devices.Source.Toml);

        // The meter keeps one reading back, so that the obstacle meets the job at the same point each time.
        using ManualResetEventSlim asked = new();
        using ManualResetEventSlim answer = new();
        int readings = 0;
        devices.Ports["meter"].Heard = heard =>
        {
            if (!heard.Contains("READ?", StringComparison.Ordinal) || ++readings != ReadingsBefore)
                return;
            asked.Set();
            answer.Wait();
        };
        using Process job = Process.Start(
            new ProcessStartInfo(
                Outside.Require("env", "coreutils"),
                [.. Posix.AsFromTerminal, tool, "calibrate", "--rig", "rig.toml", "--data", "data", .. obstacle.Words()]
            )
            {
                WorkingDirectory = scratch.Folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        try
        {
            if (!asked.Wait(TimeSpan.FromMinutes(1)))
                throw new TimeoutException("The job never got under way.");
            using IDisposable? held = obstacle.PutBefore(job, scratch.PathOf("data"));
            answer.Set();

            // A full or lost store ends the job by itself. The others are given time to catch it in a write.
            if (obstacle is not (Obstacle.StoreFull or Obstacle.StoreGone))
                Thread.Sleep(200);
            if (!devices.Array.SourceOn && obstacle is not (Obstacle.StoreFull or Obstacle.StoreGone))
                throw new InvalidOperationException("The RF was off before the stop.");
            long start = Stopwatch.GetTimestamp();
            job.Send(Posix.Interrupt);
            while (devices.Array.SourceOn && Stopwatch.GetElapsedTime(start) < TimeSpan.FromMinutes(1))
                Thread.Sleep(1);
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        }
        finally
        {
            answer.Set();
            job.Kill();
            job.WaitForExit();
        }
    }
}
