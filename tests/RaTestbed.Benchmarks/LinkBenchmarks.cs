using System.Text;
using BenchmarkDotNet.Attributes;
using RaTestbed.Cli;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Simulation;

namespace RaTestbed.Benchmarks;

/// <summary>The `text` driver and a virtual board, over a pseudo-terminal and over a loopback socket.</summary>
public class LinkBenchmarks : IDisposable
{
    private readonly SemaphoreSlim asked = new(0);
    private ServedRig served = null!;
    private LoadedRig rig = null!;
    private CancellationTokenSource job = new();

    /// <summary>The kind of link.</summary>
    [Params("serial", "tcp")]
    public string Link { get; set; } = "";

    private IRotators Rotators => rig.Parts.Probe.Device;

    /// <summary>Serves the board and connects to it.</summary>
    [GlobalSetup]
    public void Connect()
    {
        string toml = Encoding.UTF8.GetString(RigExamples.Get("text-board").Toml);
        served = new(
            RigSource.OfText(Link == "tcp" ? toml.Replace("/dev/ttyACM0", "tcp://127.0.0.1:1") : toml),
            TimeProvider.System
        );
        rig = RigFile.Load(served.Source, new RigEnvironment());
        rig.Rig.Connect(CancellationToken.None);
    }

    /// <summary>One query and its reply.</summary>
    [Benchmark]
    public void RoundTrip() => Rotators.Poll(CancellationToken.None);

    /// <summary>Leaves a thread waiting for a reply that is lost.</summary>
    [IterationSetup(Target = nameof(StopInMidQuery))]
    public void BeginQuery()
    {
        job.Dispose();
        CancellationToken token = (job = new()).Token;
        served.Ports["board"].Mishaps = _ =>
        {
            served.Ports["board"].Mishaps = _ => Mishap.None;
            asked.Release();
            return Mishap.Lost;
        };
        _ = Task.Run(() => Rotators.Poll(token), token);
        asked.Wait();
    }

    /// <summary>From the cancellation to the board's acknowledgement of the stop, with the link back in step.</summary>
    [Benchmark]
    public void StopInMidQuery()
    {
        job.Cancel();
        Rotators.Stop(CancellationToken.None);
    }

    /// <inheritdoc/>
    [GlobalCleanup]
    public void Dispose()
    {
        rig.Dispose();
        served.Dispose();
        job.Dispose();
        asked.Dispose();
        GC.SuppressFinalize(this);
    }
}
