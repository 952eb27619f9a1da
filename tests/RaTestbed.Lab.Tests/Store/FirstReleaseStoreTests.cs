using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

/// <summary>A store of format 1, from version 0.1.0.</summary>
public sealed class FirstReleaseStoreTests : IDisposable
{
    private const string Interrupted = "run-6";

    private readonly ReleasedStore store = new("0.1.0");
    private readonly Chamber chamber;

    public FirstReleaseStoreTests() => chamber = store.Chamber;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => store.Dispose();

    [Fact]
    public void Every_key_and_value_of_its_exports_is_still_there() => store.AssertExportsHold();

    [Fact]
    public void Its_jobs_are_listed_with_the_warnings_that_their_exports_hold()
    {
        Assert.All(chamber.Store.List().Jobs.Where(job => job.Id != Interrupted), job =>
        {
            JsonNode then = JsonNode.Parse(store.Released($"{JobId.Number(job.Id)}.json"))!;
            Assert.Equal(
                (then["warnings"]?.AsArray().Count ?? 0) + (then["findings"]?.AsArray().Count ?? 0),
                job.WarningCount
            );
        });
        Assert.Null(chamber.Store.Get(Interrupted).Summary.WarningCount);
    }

    [Fact]
    public void Its_readings_gain_the_keys_of_their_stages_and_no_phase()
    {
        Reading[] readings = [.. chamber.Store.Readings("run-2")];
        Assert.All(readings, reading => Assert.Null(reading.Signal.PhaseDeg));
        Assert.All(readings, reading => Assert.Null(reading.Sensed));
        Assert.Contains(readings, reading => reading.Stage.Is(Stage.Verification));
        Assert.All(readings, reading =>
            Assert.Equal(reading.Stage.Label == "checking", reading.Stage.Is(Stage.Verification))
        );
    }

    [Fact]
    public void A_new_run_passes_with_its_calibration()
    {
        using Testbed testbed = chamber.Open();
        StoredJob run = testbed.Execute(Chamber.Run, 1, Token);
        Assert.Equal("calibration-5", run.Origin.CalibrationId);
        Assert.Equal(Verdict.Pass, run.Summary.Verdict);
        Assert.True(chamber.Bears(run.RunResult()));
    }

    [Fact]
    public void Its_interrupted_run_goes_on_or_stays_as_it_is_and_names_the_version_that_can()
    {
        int readings = chamber.Store.Get(Interrupted).Summary.Readings;
        using Testbed testbed = chamber.Open();
        Exception? refusal = Record.Exception(() => testbed.Resume(Interrupted, cancellation: Token));

        // Even at the same revision, another kind of computer may round differently, and so choose other settings.
        StoredJob job = chamber.Store.Get(Interrupted);
        if (refusal is null)
        {
            Assert.Equal(1, Chamber.Run.Revision);
            Assert.True(job.Summary.Verdict == Verdict.Pass && chamber.Bears(job.RunResult()));
            return;
        }

        Assert.Matches(
            @"RaTestbed 0\.1\.0\S* can resume it.*runs\.sqlite\.format-1",
            Assert.IsType<InputException>(refusal).Message
        );
        Assert.True(File.Exists($"{chamber.StorePath}.format-1"));
        Assert.Equal(JobStatus.Interrupted, job.Summary.Status);
        Assert.Equal(readings, job.Summary.Readings);
    }

    [Fact]
    public void While_that_version_runs_a_job_its_store_is_read_but_not_upgraded()
    {
        byte[] before = File.ReadAllBytes(chamber.StorePath);
        using FileStream? mark = JobMark.Take(chamber.Store.Folder, Interrupted);
        Assert.Equal(6, chamber.Store.List().Jobs.Count);
        Assert.Equal(Verdict.Pass, chamber.Store.Get("run-2").RunResult().Verdict);
        Assert.Contains("earlier RaTestbed is running", Assert.Throws<InputException>(chamber.Store.Prepare).Message);
        Assert.Equal(before, File.ReadAllBytes(chamber.StorePath));
    }
}
