using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>Hamlib's own daemon. Before a GS-232B, what counts is where the controller is told to go.</summary>
public sealed class HamlibTests : IDisposable
{
    private readonly ScriptedDevice controller;
    private Process? daemon;
    private volatile int azimuth;
    private volatile int elevation;

    public HamlibTests() => controller = new ScriptedDevice(AnswerAsGs232B);

    private IEnumerable<string> Orders => controller.Heard.Where(line => line.StartsWith('W'));

    [Fact]
    public void Its_dummy_is_moved_stopped_and_understood_when_it_refuses()
    {
        using ScriptedRig rig = Serve("-m 1", time: TimeProvider.System);
        IRotators probe = rig.Rig.Parts.Probe.Device;
        Assert.Equal("Dummy rotator", probe.Connect(Patience));
        Assert.Equal(new MotorRange(-180, 450), probe.Range);

        rig.Rig.MoveProbe(2, Patience);
        Assert.Equal(2, probe.Poll(Patience)[0].PositionDeg!.Value, 0.5);
        probe.StartMove([170], Patience);
        WaitUntil(() => probe.Poll(Patience)[0].PositionDeg > 2.6);
        probe.Stop(Patience);
        double? stopped = probe.Poll(Patience)[0].PositionDeg;
        Thread.Sleep(100);
        Assert.Equal(stopped, probe.Poll(Patience)[0].PositionDeg);

        Assert.Contains("refused P 999.00 0.00", Failure(() => probe.StartMove([999], Patience)));
        Assert.Equal(stopped, probe.Poll(Patience)[0].PositionDeg);
    }

    [Theory]
    [InlineData("", "turntable = true", 10, 100, "long way")]
    [InlineData("-o -45", "", 20, 30, "offset of -45")]
    [InlineData("-o -45 -C max_az=360", "", 20, 30, "azimuth_offset_deg")]
    [InlineData("-o -45 -C max_az=360", "azimuth_offset_deg = -45", 20, 30, "offset of -45")]
    [InlineData("-C south_zero=1", "", 20, 160, "seam at 180")]
    [InlineData("-C south_zero=1", "", 340, 180, "seam at 180")]
    [InlineData("-C south_zero=1 -o 100", "", 350, 95, "seam at 80")]
    public void A_move_that_would_go_the_long_way_is_refused_and_fails_the_checkup(
        string settings,
        string keys,
        int shaftDeg,
        double probeDeg,
        string cause
    )
    {
        azimuth = shaftDeg;
        using ScriptedRig rig = Serve($"-m 603 {settings}", keys).Connected();
        Assert.Contains(cause, Failure(() => rig.Rig.MoveProbe(probeDeg, Patience)));
        Checkup found = rig.Examine("probe");
        Assert.Equal(CheckupStatus.Failed, found.Status);
        Assert.Contains(cause, found.Detail);
        Assert.Empty(Orders);
    }

    [Theory]
    [InlineData("-o 40", "turntable = true\nmax_deg = 130", 50, 120, "W010 035")]
    [InlineData("-o -45 -O 10", "min_deg = 45", 20, 50, "W005 035")]
    [InlineData("-C min_az=0,max_az=360", "", 20, 5, "W005 035")]
    [InlineData("-C south_zero=1", "turntable = true", 170, 120, "W150 035")]
    [InlineData("-C south_zero=1", "zero_deg = 180\napproach_deg = 5", 30, 2, "W000 035,W002 035")]
    public void A_move_on_one_side_of_the_seam_goes_straight_and_keeps_its_elevation(
        string settings,
        string keys,
        int shaftDeg,
        double probeDeg,
        string orders
    )
    {
        (azimuth, elevation) = (shaftDeg, 35);
        using ScriptedRig rig = Serve($"-m 603 {settings}", keys).Connected();
        Assert.Equal(CheckupStatus.Ok, rig.Examine("probe").Status);
        rig.Rig.MoveProbe(probeDeg, Patience);
        Assert.Equal(orders.Split(','), Orders);
    }

    [Theory]
    [InlineData("-m 603 -C max_el=90", "", "an elevation of 135")]
    [InlineData("-m 603", "elevation_deg = -20", "elevation_deg is -20")]
    [InlineData("-m 603 -C south_zero=1,min_az=0,max_az=360", "", "Give azimuth_offset_deg")]
    [InlineData("-m 604", "", "such as elevation_deg = 0.")]
    public void A_rotator_on_which_no_move_is_sure_to_be_the_one_asked_for_is_not_connected(
        string settings,
        string keys,
        string words
    )
    {
        elevation = 135;
        using ScriptedRig rig = Serve(settings, keys);
        Assert.Contains(words, Failure(() => rig.Connected()));
        Assert.Empty(Orders);
    }

    [Fact]
    public void An_elevation_offset_and_a_tilt_by_hand_between_moves_are_both_kept()
    {
        (azimuth, elevation) = (60, 3);
        using ScriptedRig rig = Serve("-m 603 -O 20").Connected();
        rig.Rig.MoveProbe(50, Patience);
        elevation = 70;
        rig.Rig.MoveProbe(40, Patience);
        Assert.Equal(["W050 003", "W040 070"], Orders);
    }

    /// <summary>The model's own limits are 0 to 360, so these look like an offset of -180.</summary>
    [Fact]
    public void Limits_that_only_look_like_an_offset_are_told_by_the_position()
    {
        static RotctldReply Reply(params string[] lines) => new(lines, RotctldReply.Ok);
        HamlibLimits? limits = HamlibLimits.Read(
            Reply("Minimum Azimuth: -180", "Maximum Azimuth: 180", "South Zero: 0"),
            Reply("Min Azimuth: 0.00", "Max Azimuth: 360.00"),
            Reply("Azimuth: -20", "Elevation: 0"),
            givenOffsetDeg: null
        );
        Assert.Equal([new MotorRange(-180, 180)], limits!.Azimuths);
    }

    public void Dispose()
    {
        daemon?.Kill();
        daemon?.Dispose();
        controller.Dispose();
    }

    private static string Failure(Action act) => Assert.Throws<DeviceException>(act).Message;

    private static bool Listens(int port)
    {
        using var client = new TcpClient();
        return Record.Exception(() => client.Connect(IPAddress.Loopback, port)) is null;
    }

    /// <summary>
    /// The port is held until the daemon has it, so that no other test's socket is given it meanwhile.
    /// </summary>
    private ScriptedRig Serve(string settings, string keys = "", TimeProvider? time = null)
    {
        using var reserved = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        reserved.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        int port = ((IPEndPoint)reserved.LocalEndPoint!).Port;
        string[] wiring = ["-r", new Uri(controller.Address).Authority, "-T", "127.0.0.1", "-t", $"{port}"];
        daemon = Tool.Start(
            Outside.Require("rotctld", "libhamlib-utils"),
            ".",
            [.. settings.Split(' ', StringSplitOptions.RemoveEmptyEntries), "-C", "timeout=10000", .. wiring]
        );
        WaitUntil(() => Listens(port));
        return new(Toml(probe: $"driver = 'rotctld'\nlink = 'a'\n{keys}", address: $"localhost:{port}"), time);
    }

    private string? AnswerAsGs232B(string command)
    {
        if (command is ['W', ..])
        {
            int[] angles = [.. command[1..].Split(' ').Select(angle => int.Parse(angle, CultureInfo.InvariantCulture))];
            (azimuth, elevation) = (angles[0], angles[1]);
        }

        return command == "C2" ? $"AZ={azimuth:000}  EL={elevation:000}\r\n" : null;
    }
}
