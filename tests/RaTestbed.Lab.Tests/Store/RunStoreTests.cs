using Microsoft.Data.Sqlite;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

public sealed class RunStoreTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly RunStore store;

    public RunStoreTests() => store = new(scratch.PathOf("data; Mode=Memory?#%20"));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Looking_creates_nothing()
    {
        Assert.Empty(store.List().Jobs);
        Assert.Contains("no job 'run-1'", Assert.Throws<InputException>(() => store.Get("run-1")).Message);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void Each_reading_is_there_for_others_at_once_and_bit_for_bit()
    {
        using JobRecorder recorder = store.Begin(new CheckJob(), Samples.Origin, []);
        Rng rng = new(5);
        for (int i = 0; i < 20; i++)
        {
            Reading taken = Samples.Reading(i, rng);
            recorder.Append(taken);
            Assert.Equivalent(taken, new RunStore(store.Folder).Readings(recorder.Id).Last(), strict: true);
        }
    }

    [Fact]
    public void Readings_come_whole_and_in_order_across_pages()
    {
        string id = Samples.Finished(store, 0);
        using (SqliteConnection connection = Samples.Connect(Path.Combine(store.Folder, RunStore.FileName)))
        {
            connection.Execute(
                """
                WITH RECURSIVE n(i) AS (SELECT 0 UNION SELECT i + 1 FROM n WHERE i < 4000)
                INSERT INTO readings
                SELECT 1, i, '', '2026-01-01T00:00:00.0000000Z', 90, '[]', 0, '[]', '[]', -i, '', NULL, NULL, NULL, 0
                FROM n
                """
            );
        }

        Assert.Equal(Enumerable.Range(0, 4001), store.Readings(id).Select(reading => (int)-reading.Signal.LevelDbm));
    }

    [Fact]
    public void A_job_keeps_its_origin_files_incidents_and_result()
    {
        StoredFile[] files =
        [
            new("rig.toml", [0xFF, 0xFE, 0, 1]),
            new("empty.csv", []),
            new("twin.csv", [0xFF, 0xFE, 0, 1]),
        ];
        using (JobRecorder recorder = store.Begin(new CheckJob(), Samples.Origin, files))
        {
            recorder.Append(Samples.Reading(0, new(1)));
            recorder.Note(new("meter", "asked again"));
            recorder.Finish(Samples.Checked);
        }

        StoredJob job = store.Get("check-1");
        Assert.Equivalent(Samples.Origin, job.Origin, strict: true);
        Assert.Equal(files.Select(file => file.Name), store.Files("1").Select(file => file.Name));
        Assert.Equal(files.Select(file => file.Content), store.Files("1").Select(file => file.Content));
        Assert.Equal(
            (1, "meter", "asked again"),
            job.Incidents.Select(row => (row.Readings, row.Device, row.What)).Single()
        );
        Assert.Equal(
            (JobStatus.Finished, Verdict.Pass, Samples.Origin.Rig),
            (job.Summary.Status, job.Summary.Verdict, job.Summary.Rig)
        );
        Assert.Equal(double.NaN, ((CheckJobResult)job.Result!).Check.Validation[0].MeasuredDbm);
        Assert.Null(Documents.Job(job)["validation"]![0]!["measured_dbm"]);
    }

    [Theory]
    [InlineData("check-1", "check-1")]
    [InlineData("1", "check-1")]
    [InlineData("last", "check-2")]
    [InlineData("run-1", null)]
    [InlineData("-1", null)]
    [InlineData("1 OR 1", null)]
    [InlineData("", null)]
    public void A_job_is_found_by_its_id_or_number(string asked, string? found)
    {
        Samples.Finished(store, 0);
        Samples.Finished(store, 0);
        Assert.Equal(found, store.Find(asked)?.Id);
    }

    [Fact]
    public void A_job_runs_while_its_recorder_lives_and_is_interrupted_after()
    {
        JobRecorder recorder = store.Begin(new CheckJob(), Samples.Origin, []);
        recorder.Append(Samples.Reading(0, new(1)));
        Assert.Equal(JobStatus.Running, store.List().Jobs.Single().Status);
        Assert.Contains("still running", Assert.Throws<InputException>(() => store.Continue("1")).Message);

        recorder.Dispose();
        Assert.Equal((JobStatus.Interrupted, 1), (store.List().Jobs[0].Status, store.List().Jobs[0].Readings));
        using JobRecorder again = store.Continue("1");
        Assert.Single(again.Earlier);
        Assert.Equal(JobStatus.Running, store.List().Jobs.Single().Status);
    }

    [Fact]
    public void A_finished_job_never_changes()
    {
        using JobRecorder recorder = store.Begin(new CheckJob(), Samples.Origin, []);
        recorder.Finish(Samples.Checked);
        Assert.Throws<DeviceException>(() => recorder.Abandon(JobStatus.Failed, "late"));
        Assert.Contains("already finished", Assert.Throws<InputException>(() => store.Continue("1")).Message);
        Assert.Equal(JobStatus.Finished, store.Get("1").Summary.Status);
    }

    [Fact]
    public async Task Jobs_that_begin_together_in_a_new_folder_all_get_their_own_id()
    {
        await Task.WhenAll(
            Enumerable.Range(0, 6).Select(_ => Background.Start(() => Samples.Finished(new(store.Folder), 10)))
        );
        Assert.Equal(6, store.List().Jobs.Count);
        Assert.All(store.List().Jobs, job => Assert.Equal((JobStatus.Finished, 10), (job.Status, job.Readings)));
    }
}
