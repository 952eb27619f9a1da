using System.Diagnostics;

namespace RaTestbed.Firmware.Tests;

/// <summary>
/// Separate `ratestbed` processes against an AVR binary that runs in real time, with only their own heartbeat.
/// </summary>
public sealed class CommandLineTests(ITestOutputHelper output)
{
    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void A_beam_outlasts_its_command_and_a_killed_command_leaves_the_board_safe()
    {
        using var bench = new AvrRig(AvrRig.Servos);
        bench.Main.Tell($"pace");
        Must("doctor");
        Must("calibrate");
        Must("run", "--signals", "60", "--interferers", "130");
        double gainDb = bench.Physics.TrueGainDb(60);
        int[] attenuations = [.. bench.Physics.AttenuatorCodes];

        Must("move", "--probe", "100");
        bench.Main.Run(1000);
        Assert.Equal(100, bench.Physics.Probe.MotorDeg, tolerance: 0.2);
        Assert.Equal(gainDb, bench.Physics.TrueGainDb(60), tolerance: 0.02);
        Assert.Equal(attenuations, bench.Physics.AttenuatorCodes);

        using Process sweep = Tool.Start(Tool.Ratestbed, bench.Folder, "sweep", "--rig", bench.RigPath);
        Assert.True(SpinWait.SpinUntil(() => bench.Physics.Probe.MotorDeg < 50, TimeSpan.FromMinutes(1)));
        sweep.Kill();
        sweep.WaitForExit();
        bench.Main.Run(500);
        Assert.Equal([63, 63, 63, 63], bench.Physics.AttenuatorCodes);

        bench.Main.Tell($"stop 1");
        Finished stopped = Tool.Run(bench.Folder, "move", "--probe", "90", "--rig", bench.RigPath);
        output.WriteLine(stopped.Errors);
        Assert.Equal(3, stopped.Status);
        Assert.Contains("emergency", stopped.Errors, StringComparison.Ordinal);
        Must("stop");

        void Must(params string[] arguments)
        {
            Finished finished = Tool.Run(bench.Folder, [.. arguments, "--rig", bench.RigPath]);
            output.WriteLine($"ratestbed {string.Join(' ', arguments)}\n{finished.Output}");
            Assert.True(finished.Status == 0, finished.Errors);
        }
    }
}
