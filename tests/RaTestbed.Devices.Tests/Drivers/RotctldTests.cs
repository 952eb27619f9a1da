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
    public void Hamlibs_own_GS232_is_not_sent_the_long_way_and_fails_the_checkup()
    {
        string program = Outside.Require("rotctld", "libhamlib-utils");
        int port;
        using (LoopbackSocket free = new(0))
            port = free.Port;

        // The F1TE tracker, of the GS-232 family, only listens, so any open socket will do for it.
        using LoopbackSocket controller = new(0);
        using Process daemon = Tool.Start(
            program,
            ".",
            "-m",
            "604",
            "-r",
            $"127.0.0.1:{controller.Port}",
            "-T",
            "127.0.0.1",
            "-t",
            $"{port}"
        );
        try
        {
            using LoadedRig loaded = RigFile.Load(
                RigSource.OfText(
                    Toml(probe: $"{Positioner}\nturntable = true", link: "", address: $"localhost:{port}")
                ),
                new RigEnvironment()
            );
            WaitUntil(() => Record.Exception(() => loaded.Rig.Connect(Patience)) is null);
            Assert.Equal(new MotorRange(0, 360), loaded.Parts.Probe.Device.Range);
            Assert.False(loaded.Parts.Probe.Device.HasFeedback);
            Checkup failed = Assert.Single(Doctor.Examine(loaded.Rig, Patience), found =>
                found.Status == CheckupStatus.Failed
            );
            Assert.Contains("zero_deg", failed.Detail, StringComparison.Ordinal);
        }
        finally
        {
            daemon.Kill();
        }
    }

    [Fact]
    public void A_GS232_is_refused_a_negative_azimuth_and_its_run_up_stays_above_zero()
    {
        using VirtualBench bench = Served("turntable = true\napproach_deg = 5\ndirection = -1", daemon =>
        {
            daemon.Model = 603;
            daemon.LowestDeg = -180;
            daemon.HighestDeg = 450;
        });
        string message = Assert.Throws<DeviceException>(() => bench.Rig.MoveProbe(60, Patience)).Message;
        Assert.Contains("zero_deg", message, StringComparison.Ordinal);
        bench.Rig.MoveProbe(92, Patience);
        Assert.DoesNotContain("P -", bench.Heard, StringComparison.Ordinal);
        Assert.Equal(92, bench.Array.Probe.MotorDeg);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_server_that_knows_only_the_three_short_commands_is_moved_and_stopped(bool refuses)
    {
        using VirtualBench bench = Served(
            "",
            daemon =>
                daemon.Speaks = refuses ? VirtualRotctld.Dialect.RefusesOthers : VirtualRotctld.Dialect.IgnoresOthers,
            Hasty
        );
        bench.MeasureTruly(2);
        Assert.Empty(bench.Rig.MakeSafe());
        Assert.EndsWith("\nS\n", bench.Heard, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("speed_deg_per_s = 20", 20)]
    [InlineData("", 6)]
    public void A_rotator_that_cannot_tell_its_position_is_given_its_time(string keys, double speed)
    {
        using VirtualBench bench = Served(keys, daemon => daemon.CanTellPosition = false);
        bench.Array.Probe.SpeedDegPerS = speed;
        bench.MeasureTruly(3);
        Assert.Null(bench.Rig.Read(Patience).Sensed.ProbeDeg);
        Assert.Equal(keys == "", bench.Incidents.Contains("speed_deg_per_s", StringComparison.Ordinal));
    }

    [Fact]
    public void A_controller_that_is_busy_for_a_while_is_waited_for()
    {
        using VirtualBench bench = Served("", daemon => daemon.BusyTime = TimeSpan.FromSeconds(1));
        bench.MeasureTruly(2);
        Assert.Contains("RPRT \"-6\"; asked again", bench.Incidents, StringComparison.Ordinal);
    }

    [Fact]
    public void A_position_that_cannot_be_read_is_quoted()
    {
        using VirtualBench bench = Served("", _ => { });
        ((VirtualRotctld)bench.Port.Device).Habits = new() { Spoil = _ => double.NaN };
        string message = Assert.Throws<DeviceException>(() => bench.Rig.MoveProbe(30, Patience)).Message;
        Assert.Contains("\"Azimuth: NaN / Elevation: 0.00\"", message, StringComparison.Ordinal);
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

    private static VirtualBench Served(string keys, Action<VirtualRotctld> habits, string link = Calm)
    {
        VirtualBench bench = new(Toml(probe: $"{Positioner}\n{keys}", link: link, address: "tcp://127.0.0.1:1"));
        habits((VirtualRotctld)bench.Port.Device);
        return bench.Connected();
    }
}
