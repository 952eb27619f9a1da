using Microsoft.Data.Sqlite;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

/// <summary>Small records for tests of the store.</summary>
internal static class Samples
{
    public static JobOrigin Origin { get; } =
        new()
        {
            Rig = "Robert'); DROP TABLE jobs; --",
            RigPath = null,
            Simulated = true,
            FrequencyHz = 2.4e9,
            PositionsWavelengths = [0, 0.5],
            Traits = new Dictionary<string, string> { ["frequency_hz"] = "2400000000" },
            Identities = new Dictionary<string, string> { ["Receiver"] = "ACME,PM-1,0042" },
            CalibrationId = null,
            Seed = long.MaxValue,
            ProgramVersion = "0.1.0",
        };

    public static JobResult Checked { get; } =
        new CheckJobResult(new CheckResult(Verdict.Pass, ["It holds."], [], [new(-30, double.NaN)], 1));

    public static Reading Reading(int index, Rng rng) =>
        new(
            index,
            new("stage", "stage °"),
            new(
                new(rng.Uniform(0, 180)),
                new([rng.Normal(30), rng.Normal(1e-9)], rng.Below(2) == 1),
                new([rng.Below(64), rng.Below(64)], [rng.Below(64), 0])
            ),
            new(rng.Uniform(-90, 0), index % 2 == 0 ? null : rng.Uniform(-180, 180)),
            DateTimeOffset.UnixEpoch.AddTicks(rng.Below(int.MaxValue) * 9_999_991L)
        )
        {
            Sensed = index % 3 == 0 ? null : new(index % 3 == 1 ? null : rng.Uniform(0, 180), [rng.Normal(30), null]),
        };

    public static RunResult RunResult(this StoredJob job) => Assert.IsType<RunJobResult>(job.Result).Run;

    public static SqliteConnection Connect(string path)
    {
        SqliteConnection connection = new(
            new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString()
        );
        connection.Open();
        return connection;
    }

    public static string Finished(RunStore store, int readings)
    {
        using JobRecorder recorder = store.Begin(new CheckJob(), Origin, []);
        Rng rng = new(1);
        for (int i = 0; i < readings; i++)
            recorder.Append(Reading(i, rng));
        recorder.Finish(Checked);
        return recorder.Id;
    }
}
