using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class RotctldTests
{
    private const string Positioner = "driver = \"rotctld\"\nlink = \"a\"";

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

    [Theory]
    [InlineData("-0.7", "", "P 45.00 0.00")]
    [InlineData("61.3", "", "P 45.00 61.30")]
    [InlineData("61.3", "elevation_deg = 10", "P 45.00 61.30")]
    public void A_stop_by_a_move_tilts_nothing(string elevation, string keys, string order)
    {
        using ScriptedDevice server = new(line =>
            line switch
            {
                @"+\dump_state" => "dump_state:\nMinimum Elevation: 0\nMaximum Elevation: 90\nRPRT 0\n",
                "+p" => $"get_pos:\nAzimuth: 45\nElevation: {elevation}\nRPRT 0\n",
                "+S" => "stop:\nRPRT -11\n",
                "+_" => "get_info:\nRPRT -11\n",
                _ => "set_pos:\nRPRT 0\n",
            }
        );
        using ScriptedRig rig = new(Toml(probe: $"{Positioner}\n{keys}", address: server.Address));
        rig.Connected().Rig.Parts.Probe.Device.Stop(Patience);
        Assert.Equal($"+{order}", server.Heard.Last());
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
