using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

/// <summary>
/// A store that version 0.1.0 made through real drivers, beside that version's own exports of it. See
/// make-served-fixture.sh.
/// </summary>
public sealed class ReleasedStoreTests : IDisposable
{
    private const string Interrupted = "run-6";

    private readonly Scratch released = new();
    private readonly Chamber chamber;

    public ReleasedStoreTests()
    {
        string fixture = Checkout.PathOf("tests/RaTestbed.Lab.Tests/Store/served-0.1.0.tar.gz");
        using (GZipStream archive = new(File.OpenRead(fixture), CompressionMode.Decompress))
            TarFile.ExtractToDirectory(archive, released.Folder, overwriteFiles: false);
        chamber = new(calibrated: false, toml: File.ReadAllText(released.PathOf("source.toml")));
        Directory.Move(released.PathOf(Testbed.DefaultDataFolder), chamber.Store.Folder);
    }

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose()
    {
        chamber.Dispose();
        released.Dispose();
    }

    [Fact]
    public void Every_key_and_value_of_its_exports_is_still_there()
    {
        AssertHolds(JsonNode.Parse(Released("list.json")), Documents.List(chamber.Store.List()), "list");
        for (int job = 1; job <= 6; job++)
        {
            AssertHolds(
                JsonNode.Parse(Released($"{job}.json")),
                JsonNode.Parse(Export(job, ExportFormat.Json)),
                $"{job}"
            );
            AssertColumnsHold(Released($"{job}.csv"), Export(job, ExportFormat.Csv));
            if (job != JobId.Number(Interrupted))
                AssertColumnsHold(Released($"{job}.results"), Export(job, ExportFormat.Results));
        }
    }

    [Fact]
    public void Its_jobs_are_listed_with_the_warnings_that_their_exports_hold()
    {
        Assert.All(chamber.Store.List().Jobs.Where(job => job.Id != Interrupted), job =>
        {
            JsonNode then = JsonNode.Parse(Released($"{JobId.Number(job.Id)}.json"))!;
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
        Assert.All(readings, reading => Assert.Null(reading.PhaseDeg));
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

    /// <summary>Objects may gain keys. All else is as it was.</summary>
    private static void AssertHolds(JsonNode? then, JsonNode? now, string path)
    {
        switch (then)
        {
            case JsonObject members:
                foreach ((string key, JsonNode? value) in members)
                {
                    Assert.True(now is JsonObject found && found.ContainsKey(key), $"{path}.{key} is gone");
                    AssertHolds(value, now[key], $"{path}.{key}");
                }
                break;
            case JsonArray items:
                Assert.Equal(items.Count, Assert.IsType<JsonArray>(now).Count);
                for (int i = 0; i < items.Count; i++)
                    AssertHolds(items[i], now[i], $"{path}[{i}]");
                break;
            default:
                Assert.True(JsonNode.DeepEquals(then, now), $"{path} was {then} and is now {now}");
                break;
        }
    }

    /// <summary>Tables may gain columns at their end.</summary>
    private static void AssertColumnsHold(string then, string now) =>
        Assert.Equal(then.Split("\r\n"), now.Split("\r\n"), (earlier, later) =>
            $"{later},".StartsWith($"{earlier},", StringComparison.Ordinal)
        );

    private string Released(string export) => File.ReadAllText(released.PathOf($"exports/{export}"));

    private string Export(int job, ExportFormat format)
    {
        using MemoryStream output = new();
        JobExport.Write(chamber.Store.Get($"{job}"), chamber.Store.Readings($"{job}"), format, output);
        return Encoding.UTF8.GetString(output.ToArray());
    }
}
