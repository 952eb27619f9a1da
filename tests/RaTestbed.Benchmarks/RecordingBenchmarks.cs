using BenchmarkDotNet.Attributes;
using RaTestbed.Lab;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Benchmarks;

/// <summary>
/// Whole recorded sweeps on the built-in rig, whose clock never waits. The time is all ours, and the simulator's.
/// </summary>
[WarmupCount(1)]
[IterationCount(3)]
public class RecordingBenchmarks
{
    private const int Readings = 10_000;

    /// <summary>On a file system in memory, where a flush costs nothing.</summary>
    [Benchmark(OperationsPerInvoke = Readings)]
    public void ReadingWithoutFlush() => InMemory.Value.Sweep(Readings);

    [Benchmark(OperationsPerInvoke = Readings)]
    public void ReadingWithFlush() => OnDisk.Value.Sweep(Readings);

    private Lazy<RecordingRig> InMemory { get; } = new(() => new(RecordingRig.InMemory));

    private Lazy<RecordingRig> OnDisk { get; } = new(() => new("artifacts"));

    [GlobalCleanup]
    public void Close()
    {
        foreach (Lazy<RecordingRig> rig in new[] { InMemory, OnDisk }.Where(rig => rig.IsValueCreated))
            rig.Value.Dispose();
    }
}

/// <summary>Prints the memory in use in the course of one long sweep.</summary>
[WarmupCount(0)]
[IterationCount(1)]
public class RecordingMemoryBenchmarks
{
    [Params(100_000)]
    public int Readings { get; set; }

    [Benchmark]
    public void Sweep()
    {
        using RecordingRig rig = new(RecordingRig.InMemory, what =>
        {
            if (
                what is JobAdvanced
                {
                    Step: ReadingTaken,
                    Progress.Readings: (10_000 or 50_000 or 100_000) and int count
                }
            )
            {
                Console.WriteLine(
                    $"// After {count} readings: live heap {GC.GetTotalMemory(true) >> 10} KiB, "
                        + $"resident {Environment.WorkingSet >> 20} MiB"
                );
            }
        });
        rig.Sweep(Readings);
    }
}

/// <summary>The built-in rig, calibrated, with a data folder that is deleted afterwards.</summary>
internal sealed class RecordingRig : IDisposable
{
    public const string InMemory = "/dev/shm";

    private readonly Testbed testbed;

    public RecordingRig(string parent, Action<LabEvent>? listener = null)
    {
        testbed = new Testbed(
            new TestbedOptions
            {
                DataFolder = Path.Combine(parent, Path.GetRandomFileName()),
                Listener = listener ?? (_ => { }),
            }
        );
        testbed.Calibrate();
    }

    public void Sweep(int readings)
    {
        int stored = testbed
            .Execute(
                new SweepJob(new SweepOptions(StepDeg: 180.0 / (readings - 1))),
                Testbed.DefaultSeed,
                CancellationToken.None
            )
            .Summary.Readings;
        if (stored != readings)
            throw new InvalidOperationException($"The sweep stored {stored} readings, not {readings}.");
    }

    public void Dispose()
    {
        testbed.Dispose();
        Directory.Delete(testbed.Store.Folder, recursive: true);
    }
}
