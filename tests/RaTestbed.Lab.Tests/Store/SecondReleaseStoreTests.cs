using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

/// <summary>A store of format 2, from version 0.2.0.</summary>
public sealed class SecondReleaseStoreTests : IDisposable
{
    private readonly ReleasedStore store = new("0.2.0");

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => store.Dispose();

    [Fact]
    public void Every_key_and_value_of_its_exports_is_still_there() => store.AssertExportsHold();

    [Fact]
    public void A_new_run_passes_with_its_calibration()
    {
        using Testbed testbed = store.Chamber.Open();

        StoredJob run = testbed.Execute(Chamber.Run, 1, Token);

        Assert.Equal(("calibration-5", Verdict.Pass), (run.Origin.CalibrationId, run.Summary.Verdict));
        Assert.True(store.Chamber.Bears(run.RunResult()));
    }

    /// <summary>A job resumes only if this program would have chosen every stored setting itself.</summary>
    [Theory]
    [InlineData("check-11", 3)]
    [InlineData("sweep-12", 20)]
    [InlineData("calibration-13", 330)]
    public void Its_interrupted_jobs_resume(string id, int stored)
    {
        using Testbed testbed = store.Chamber.Open();
        Assert.Equal(stored, store.Chamber.Store.Get(id).Summary.Readings);

        testbed.Resume(id, cancellation: Token);

        JobSummary job = store.Chamber.Store.Get(id).Summary;
        Assert.Equal((JobStatus.Finished, Verdict.Pass), (job.Status, job.Verdict ?? Verdict.Pass));
        Assert.InRange(job.Readings, stored + 1, 500);
    }

    [Fact]
    public void Its_interrupted_run_stays_as_it_is_and_names_the_version_that_can_resume_it()
    {
        using Testbed testbed = store.Chamber.Open();

        InputException refusal = Assert.Throws<InputException>(() => testbed.Resume("run-10", cancellation: Token));

        Assert.Contains("RaTestbed 0.2.0 can resume it", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(30, store.Chamber.Store.Get("run-10").Summary.Readings);
    }
}
