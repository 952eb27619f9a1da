using RaTestbed.Lab;

namespace RaTestbed.Firmware.Tests;

/// <summary>
/// The main job through the real driver and the AVR binaries. Each rig has a class, so that they run side by side.
/// </summary>
public abstract class EndToEndTests(string file, ITestOutputHelper output)
{
    [Fact]
    public void The_rig_calibrates_and_passes_a_run()
    {
        using var bench = new AvrRig(file);
        var options = new TestbedOptions
        {
            RigFile = bench.RigPath,
            DataFolder = Path.Combine(bench.Folder, "data"),
            Time = bench.Environment.Time,
            Trace = bench.Environment.Trace,
            Listener = seen =>
            {
                if (seen is IncidentSeen trouble)
                    bench.Incidents.Enqueue(trouble.Incident);
            },
        };
        string account = MainJob.CalibrateAndRun(options, bench.Physics);
        output.WriteLine(Invariant($"{file}: {account}. {bench.Main.NowMs / 1000:0} s of the board's time"));
        Assert.Empty(bench.Incidents);
    }

    public sealed class Servos(ITestOutputHelper output) : EndToEndTests("arduino-servos.toml", output);

    public sealed class Steppers(ITestOutputHelper output) : EndToEndTests("steppers.toml", output);
}
