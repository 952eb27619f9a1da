using Microsoft.Data.Sqlite;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

public sealed class ResumeTests : IDisposable
{
    private const int Taken = 20;

    private readonly Chamber chamber = new();

    public ResumeTests()
    {
        using CancellationTokenSource interrupt = new();
        using Testbed testbed = chamber.Open(what =>
        {
            if (what is JobAdvanced { Progress.Readings: Taken })
                interrupt.Cancel();
        });
        Assert.Throws<StoppedException>(() => testbed.Execute(Chamber.Run, 1, interrupt.Token));
    }

    public void Dispose() => chamber.Dispose();

    [Fact]
    public void A_job_goes_on_with_its_own_calibration_and_takes_no_reading_twice()
    {
        int replayed = 0;
        using Testbed testbed = chamber.Open(what =>
            replayed += what is JobAdvanced { Step: ReadingTaken { Replayed: true } } ? 1 : 0
        );
        Assert.True(testbed.Calibrate(TestContext.Current.CancellationToken).Passed);

        StoredJob job = testbed.Continue("run-2", TestContext.Current.CancellationToken);

        Assert.Equal((Verdict.Pass, "calibration-1", Taken), (job.Summary.Verdict, job.Origin.CalibrationId, replayed));
        Assert.True(chamber.Bears(job.RunResult()));
        Assert.Contains("nothing to resume", Refusal(testbed));
    }

    [Fact]
    public void A_job_goes_on_from_its_own_copy_of_a_rig_file_that_has_gone()
    {
        File.Delete(chamber.Scratch.PathOf("rig.toml"));
        using Testbed testbed = Testbed.OpenFor("run-2", new() { DataFolder = chamber.Store.Folder });
        Assert.Equal(Verdict.Pass, testbed.Continue("run-2", TestContext.Current.CancellationToken).Summary.Verdict);
    }

    [Fact]
    public void A_changed_rig_file_is_refused_before_any_reading()
    {
        chamber.EditRigFile("step_db = 0.5", "step_db = 0.25");
        using Testbed testbed = chamber.Open();
        Assert.Contains("attenuator", Refusal(testbed));
        Assert.Equal(Taken, chamber.Readings);
    }

    [Fact]
    public void Another_instrument_is_refused_before_any_reading()
    {
        // The store now tells of jobs that were done with another meter.
        using (SqliteConnection store = Samples.Connect(chamber.StorePath))
        {
            store.Execute(
                "DROP TRIGGER finished_jobs_stay; "
                    + "UPDATE jobs SET origin = replace(origin, 'Virtual power meter', 'ACME,PM-2,77')"
            );
        }
        using Testbed testbed = chamber.Open();
        Assert.Contains("ACME,PM-2,77", Refusal(testbed));
        Assert.Contains(
            "ACME,PM-2,77",
            Assert.Throws<InputException>(() => testbed.Execute(Chamber.Run, 1, CancellationToken.None)).Message
        );
        Assert.Equal(Taken, chamber.Readings);
    }

    [Fact]
    public void A_rig_that_has_drifted_is_refused_and_left_safe()
    {
        chamber.Array.Faults = new() { ChangedCables = [2] };
        using Testbed testbed = chamber.Open();
        Assert.Contains("drifted", Refusal(testbed));
        Assert.True(chamber.IsSafe);
        Assert.Equal(Taken, chamber.Store.Get("run-2").Summary.Readings);
    }

    [Fact]
    public void A_job_of_another_revision_stays_interrupted_and_names_the_version_that_can_resume_it()
    {
        chamber.EditStore(
            "UPDATE jobs SET revision = revision + 1, origin = json_set(origin, '$.program_version', '7.7')"
        );
        using Testbed testbed = chamber.Open();
        Assert.Contains("RaTestbed 7.7 can resume it", Refusal(testbed));
        AssertStillInterrupted();
        Assert.Equal(Taken, chamber.Readings);
    }

    [Fact]
    public void So_does_one_whose_replay_asks_for_other_settings()
    {
        chamber.EditStore(
            "UPDATE jobs SET origin = json_set(origin, '$.program_version', '7.7'); "
                + "UPDATE readings SET probe_deg = probe_deg + 1 WHERE job = 2 AND place = 5"
        );
        using Testbed testbed = chamber.Open();
        string refusal = Refusal(testbed);
        Assert.Matches("^Reading 6 .* RaTestbed 7.7 can resume it", refusal);
        Assert.DoesNotContain("runs resume", refusal);
        AssertStillInterrupted();
        Assert.True(chamber.IsSafe);
    }

    private void AssertStillInterrupted()
    {
        StoredJob job = chamber.Store.Get("run-2");
        Assert.Equal(JobStatus.Interrupted, job.Summary.Status);
        Assert.Equal(Taken, job.Summary.Readings);
        Assert.DoesNotContain("runs resume run-2`", job.HowToResume);
    }

    private static string Refusal(Testbed testbed) =>
        Assert.Throws<InputException>(() => testbed.Continue("run-2", CancellationToken.None)).Message;
}
