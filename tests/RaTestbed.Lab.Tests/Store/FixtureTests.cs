using System.IO.Compression;
using Microsoft.Data.Sqlite;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>
/// Stores as released versions wrote them. A change that fails here needs a step in <see cref="StoreFormat"/>, not a
/// new fixture.
/// </summary>
public sealed class FixtureTests
{
    public static TheoryData<int> Formats => [1];

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_store_of_each_format_opens_and_its_calibration_still_serves(int format)
    {
        using Scratch scratch = new();
        string fixture = Checkout.PathOf($"tests/RaTestbed.Lab.Tests/Store/format-{format}.sqlite.gz");
        using (GZipStream packed = new(File.OpenRead(fixture), CompressionMode.Decompress))
        using (FileStream file = File.Create(scratch.PathOf(RunStore.FileName)))
            packed.CopyTo(file);
        List<double> powers;
        List<double> gains;
        using (SqliteConnection raw = Samples.Connect(scratch.PathOf(RunStore.FileName)))
        {
            powers = raw.Rows("SELECT power_dbm FROM readings WHERE job = 2 ORDER BY place", row => row.GetDouble(0));
            gains = raw.Rows(
                "SELECT value ->> 'measured_db' FROM results, json_each(CAST(results.json AS TEXT), "
                    + "'$.run.directions')",
                row => row.GetDouble(0)
            );
        }

        RunStore store = new(scratch.Folder);
        Assert.Equal(["check-4", "sweep-3", "run-2", "calibration-1"], store.List().Jobs.Select(job => job.Id));
        Assert.All(store.List().Jobs, job =>
            Assert.Equal("finished", (string?)Documents.Job(store.Get(job.Id))["status"])
        );
        Assert.Equal(powers, store.Readings("run-2").Select(reading => reading.Signal.LevelDbm));
        Assert.Equal(gains, store.Get("run-2").RunResult().Directions.Select(row => row.MeasuredDb), (a, b) =>
            Math.Abs(a - b) < 1e-9
        );

        using Testbed testbed = Testbed.OpenFor("run-2", new() { DataFolder = scratch.Folder });
        Assert.Equal("calibration-1", testbed.Calibration().Id);
    }
}
