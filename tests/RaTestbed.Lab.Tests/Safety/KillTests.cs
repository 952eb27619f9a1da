using System.Diagnostics;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

/// <summary>SIGKILL at random moments of a calibration, a run and a sweep, through the real drivers.</summary>
public sealed class KillTests(ITestOutputHelper output)
{
    [Fact]
    public void A_killed_job_resumes_to_its_proper_verdict() => Kill(2);

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void Fifty_kills() => Kill(50);

    private static int ReadingsOf(Job options)
    {
        using Chamber chamber = new();
        using Testbed testbed = chamber.Open();
        return testbed.Execute(options, Testbed.DefaultSeed, CancellationToken.None).Summary.Readings;
    }

    private void Kill(int kills)
    {
        (string[] Words, Lazy<int> Readings)[] jobs =
        [
            (Chamber.RunWords, new(() => ReadingsOf(Chamber.Run))),
            (Chamber.SweepWords, new(() => ReadingsOf(Chamber.Sweep))),
            (["calibrate"], new(() => ReadingsOf(new CalibrationJob(new CalibrateOptions())))),
        ];
        Rng rng = new(6);
        int resumed = 0;
        int lostInAll = 0;
        for (int trial = 0; trial < kills; trial++)
        {
            (string[] words, Lazy<int> readings) = jobs[trial % jobs.Length];
            using Chamber chamber = new();
            int atReading = 1 + rng.Below(readings.Value);
            Process process = Posix.Start(chamber.Scratch.Folder, [.. words, "--rig", "rig.toml"]);
            Background.Await(() => chamber.Readings >= atReading || process.HasExited);

            // From within a query to a few readings on, so that commits, moves and fits are hit too.
            long from = Stopwatch.GetTimestamp();
            for (
                double delayMs = Math.Pow(10, rng.Uniform(-1.5, 1.3));
                Stopwatch.GetElapsedTime(from).TotalMilliseconds < delayMs;

            )
            {
                Thread.Yield();
            }
            process.Send(Posix.Kill);
            Assert.Equal(128 + Posix.Kill, Tool.Finish(process).Status);

            JobSummary killed = chamber.Store.List().Jobs[0];
            Reading[] kept = [.. chamber.Store.Readings(killed.Id)];
            Assert.InRange(chamber.Readings - kept.Length, 0, 1);
            lostInAll += chamber.Readings - kept.Length;
            if (killed.Status != JobStatus.Finished)
            {
                Assert.Equal(JobStatus.Interrupted, killed.Status);
                Finished again = chamber.Command("runs", "resume", killed.Id);
                Assert.True(again.Status == 0, $"trial {trial}: {again.Output}{again.Errors}");
                resumed++;
            }

            StoredJob job = chamber.Store.Get(killed.Id);
            Assert.Equal(
                (JobStatus.Finished, job.Summary.Options is SweepJob ? null : Verdict.Pass),
                (job.Summary.Status, job.Summary.Verdict)
            );
            Assert.Equal(
                kept.Select(reading => reading.Time),
                chamber.Store.Readings(job.Id).Take(kept.Length).Select(reading => reading.Time)
            );
            Assert.Empty(chamber.WrongReadings(job.Id));
            Assert.True(job.Result is not RunJobResult run || chamber.Bears(run.Run));
        }

        output.WriteLine(
            $"{kills} kills: the store opened each time, {lostInAll} lost the reading in flight and none lost more, "
                + $"{resumed} were resumed and {kills - resumed} had finished, all with the proper verdict."
        );
    }
}
