using System.Diagnostics;
using RaTestbed.Files;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class RotctldTests
{
    private const string Positioner = "driver = \"rotctld\"\nlink = \"a\"";

    [Fact]
    public void Hamlibs_own_daemon_is_moved_stopped_and_understood_when_it_refuses()
    {
        string program = Outside.Require("rotctld", "libhamlib-utils");
        int port;
        using (LoopbackSocket free = new(0))
            port = free.Port;
        using Process daemon = Tool.Start(program, ".", "-m", "1", "-T", "127.0.0.1", "-t", $"{port}");
        try
        {
            using LoadedRig loaded = RigFile.Load(
                RigSource.OfText(Toml(probe: Positioner, link: "", address: $"localhost:{port}")),
                new RigEnvironment()
            );
            IRotators probe = loaded.Parts.Probe.Device;
            WaitUntil(() => Record.Exception(() => probe.Connect(Patience)) is null);
            Assert.Equal("Dummy rotator", probe.Connect(Patience));
            Assert.Equal(new MotorRange(-180, 450), probe.Range);

            loaded.Rig.MoveProbe(2, Patience);
            Assert.Equal(2, probe.Poll(Patience)[0].PositionDeg!.Value, 0.5);
            probe.StartMove([170], Patience);
            WaitUntil(() => probe.Poll(Patience)[0].PositionDeg > 2.6);
            probe.Stop(Patience);
            double? stopped = probe.Poll(Patience)[0].PositionDeg;
            Thread.Sleep(100);
            Assert.Equal(stopped, probe.Poll(Patience)[0].PositionDeg);

            Assert.Contains(
                "refused P 999.00 0.00",
                Assert.Throws<DeviceException>(() => probe.StartMove([999], Patience)).Message,
                StringComparison.Ordinal
            );
            Assert.Equal(stopped, probe.Poll(Patience)[0].PositionDeg);
        }
        finally
        {
            daemon.Kill();
        }
    }

    [Fact]
    public void A_rotator_that_has_no_stop_is_sent_to_where_it_is()
    {
        using VirtualBench bench = new(Toml(probe: Positioner, link: "", address: "tcp://127.0.0.1:1"));
        ((VirtualRotctld)bench.Port.Device).CanStop = false;
        bench.Array.Probe.MoveTo(170);
        bench.Array.Time.Sleep(TimeSpan.FromMilliseconds(20), Patience);
        Assert.Empty(bench.Rig.MakeSafe());
        bench.Array.Time.Sleep(TimeSpan.FromSeconds(5), Patience);
        Assert.Equal(110, bench.Array.Probe.MotorDeg, 0.01);
    }

    [Fact]
    public void A_daemon_that_has_lost_its_rotator_is_asked_again_and_then_fails()
    {
        using VirtualBench bench = new VirtualBench(
            Toml(probe: Positioner, link: "", address: "tcp://127.0.0.1:1")
        ).Connected();
        ((VirtualRotctld)bench.Port.Device).Failure = -5;
        Assert.Contains(
            "RPRT \"-5\"",
            Assert.Throws<DeviceException>(() => bench.Rig.MoveProbe(30, Patience)).Message,
            StringComparison.Ordinal
        );
        Assert.Contains("asked again", bench.Incidents, StringComparison.Ordinal);
    }
}
