using System.Globalization;
using System.Text;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class TextTests
{
    private const string Blind = "driver = \"text\"\nlink = \"a\"\nspeed_deg_per_s = 500\nok = \"OK\"\n";

    [Theory]
    [InlineData("move = 'ROT {element} {degrees}'", -12.345, "ROT 2 -12.35\n")]
    [InlineData("move = 'ROT {element} {degrees}'", -0.001, "ROT 2 0\n")]
    [InlineData("move = 'M{channel:00},{degrees:000.0},{speed}'\nchannels = [7, 3]", 5, "M03,005.0,500\n")]
    [InlineData("move = '{\"axis\":{element},\"to\":{degrees:0}}'", 12.5, "{\"axis\":2,\"to\":13}\n")]
    [InlineData("move = \"GO {element} {degrees}\\r\\n\"", 1, "GO 2 1\n")]
    [InlineData("move = 'GO {element} {degrees}\\n'", 1, "GO 2 1\n")]
    public void A_move_is_written_as_its_template_says_in_any_locale(string keys, double angle, string bytes)
    {
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NegativeSign = "\u2212" },
        };
        using VirtualBench bench = new(Toml(Blind + keys, address: "tcp://127.0.0.1:1"));
        bench.Rig.Parts.Rotators[0].Device.StartMove([null, angle], Patience);
        Assert.Equal(bytes, bench.Heard);
    }

    [Theory]
    [InlineData("move = 'ROT {element} {angle}'", "{angle} is not known here")]
    [InlineData("move = 'ROT {element}'", "Put {degrees} in it")]
    [InlineData("move = 'ROT {degrees}'", "Put {element} or {channel} in it")]
    [InlineData("move = 'ROT {element} {degrees:.2f}'", "has no known format")]
    [InlineData("move = 'ROT {element} {degrees}\u00B0'", "plain ASCII")]
    [InlineData("move = \"ROT {element} {degrees}\\nGO\"", "one line")]
    [InlineData("move = 'ROT {element} {degrees}'\nchannels = [1, 1]", "used twice")]
    [InlineData("move = 'ROT {element} {degrees}'\nfeedback = true", "needs position")]
    public void A_template_that_cannot_work_is_refused(string keys, string cure) =>
        Assert.Contains(cure, Refusal(Toml(Blind + keys)), StringComparison.Ordinal);

    [Fact]
    public void A_doubled_terminator_is_refused() =>
        Assert.Contains(
            "sent once",
            Refusal(Toml(TextMotors, link: "terminator = \"\\n\\n\"")),
            StringComparison.Ordinal
        );

    [Fact]
    public void Rotators_that_cannot_be_asked_are_waited_for_and_never_confirmed()
    {
        using VirtualBench bench = new VirtualBench(
            Toml(Blind + "move = 'ROT {element} {degrees}'\nstop = 'STOP'", TextShifters)
        ).Connected();
        Assert.False(bench.Rig.Parts.Rotators[0].Device.HasFeedback);
        bench.MeasureTruly(3);
    }

    [Fact]
    public void A_board_that_echoes_and_acknowledges_nothing_is_driven_with_a_warning()
    {
        using VirtualBench bench = new(
            Toml(TextMotors.Replace("ok = \"OK\"", "", StringComparison.Ordinal), link: $"{Calm}\npause_ms = 1")
        );
        ((VirtualTextBoard)bench.Port.Device).Echoes = true;
        bench.Connected().MeasureTruly(2);
        Assert.Contains(bench.Rig.Host.Warnings, warning => warning.Contains("with no `ok`", StringComparison.Ordinal));
    }

    [Fact]
    public void A_reply_that_outlasts_its_marker_is_not_taken_for_the_next()
    {
        using VirtualBench bench = new VirtualBench(Toml(TextMotors, TextShifters, link: Hasty)).Connected();
        bench.MeasureTruly(new Setting(new Source(90), new Pose([10, 20]), new Codes([0, 0], [0, 0])));

        // The board is held until the query and the marker after it have both timed out, however long that takes.
        int retries = bench.Incidents.AsSpan().Count("asked again");
        bench.Port.Mishaps = _ =>
        {
            SpinWait.SpinUntil(() => bench.Incidents.AsSpan().Count("asked again") >= retries + 2, 30_000);
            return Mishap.None;
        };
        IRotators rotators = bench.Rig.Parts.Rotators[0].Device;
        Assert.Contains(
            "silent for a while",
            Assert.Throws<DeviceException>(() => rotators.Poll(Patience)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal([10, 20], rotators.Poll(Patience).Select(axis => axis.PositionDeg));
    }

    [Fact]
    public void A_refusal_behind_a_late_OK_is_not_missed()
    {
        using VirtualBench bench = new VirtualBench(
            Toml(TextMotors, TextShifters, link: "timeout_ms = 700")
        ).Connected();
        bench.Once(Mishap.Late, "PHASE 1");
        DeviceException fault = Assert.Throws<DeviceException>(() =>
            bench.Rig.Parts.PhaseShifters[0].Device.SetCodes([1, 64], Patience)
        );
        Assert.Contains(
            "PHASE 2 64 was answered \"ERR unknown command or value\"",
            fault.Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void With_no_marker_a_lost_reply_is_waited_out()
    {
        using VirtualBench bench = new VirtualBench(Toml(shifters: TextShifters, link: Hasty)).Connected();
        bench.MeasureTruly(1);
        bench.Once(Mishap.Lost, "PHASE");
        bench.MeasureTruly(2, seed: 2);
        Assert.Contains("no reply to PHASE", bench.Incidents, StringComparison.Ordinal);
    }

    [Fact]
    public void An_analogue_part_is_sent_its_tables_control_value()
    {
        byte[] table = Encoding.ASCII.GetBytes("voltage_v,phase_deg\n0,0\n1.25,-90\n2.5,-180\n7.75,-270\n");
        string toml = Toml(shifters: TextShifters)
            .Replace(
                "[[phase_shifters]]\nbits = 6",
                "[[phase_shifters]]\ntable = \"states.csv\"",
                StringComparison.Ordinal
            );
        using VirtualBench bench = new(
            RigSource.OfText(toml) with
            {
                Files = new Dictionary<string, byte[]> { ["states.csv"] = table },
            }
        );
        bench.Rig.SetCodes([3, 1], [null, null], Patience);
        Assert.Contains("PHASE 1 7.75\nPHASE 2 1.25\n", bench.Heard, StringComparison.Ordinal);
        Assert.Equal([3, 1], bench.Array.PhaseCodes);
    }

    [Theory]
    [InlineData(TextMotors)]
    [InlineData(DynamixelTests.Servos)]
    public void A_stalled_rotator_ends_the_measurement_by_name(string rotators)
    {
        using VirtualBench bench = new VirtualBench(Toml(rotators)).Connected();
        bench.Array.Rotators[1].Stalled = true;
        DeviceException fault = Assert.Throws<DeviceException>(() =>
            bench
                .Rig.Measure(new Setting(new Source(90), new Pose([0, 40]), new Codes([0, 0], [0, 0])), Patience)
                .LevelDbm
        );
        Assert.Contains("element 2 stalled", fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(TextMotors)]
    [InlineData(Blind + "move = 'ROT {element} {degrees}'\nposition = 'ROT? {element}'")]
    [InlineData(DynamixelTests.Servos)]
    [InlineData(MaestroTests.Servos)]
    public void A_stop_holds_a_motor_part_way(string rotators)
    {
        VirtualTime time = new();
        using VirtualBench bench = new VirtualBench(Toml(rotators), time).Connected();
        bench.Rig.Turn([0, 0], null, false, Patience);
        bench.Rig.Parts.Rotators[0].Device.StartMove([80, -80], Patience);
        time.Advance(TimeSpan.FromMilliseconds(40), Patience);
        double[] caught = bench.Array.TrueRotationsDeg();
        Assert.Empty(bench.Rig.MakeSafe());
        time.Advance(TimeSpan.FromSeconds(10), Patience);
        Assert.InRange(caught[0], 1, 79);
        Assert.All(caught.Zip(bench.Array.TrueRotationsDeg()), pair => Assert.Equal(pair.First, pair.Second, 0.1));
    }

    [Theory]
    [InlineData("stop = 'STOP {element}'", "STOP 1")]
    [InlineData("identify = 'ID?'", "ROT? 1")]
    public void A_motor_that_fails_to_stop_does_not_keep_the_next_running(string key, string failing)
    {
        const string Motors =
            "driver = 'text'\nlink = 'a'\nok = 'OK'\nmove = 'ROT {element} {degrees}'\nposition = 'ROT? {element}'";
        using VirtualBench bench = new VirtualBench(
            Toml($"{Motors}\n{key}", link: "timeout_ms = 5000\nretries = 1")
        ).Connected();
        bench.Rig.Turn([0, 0], null, false, Patience);
        bench.Rig.Parts.Rotators[0].Device.StartMove([80, 80], Patience);
        bench.Port.Mishaps = text => text.Contains(failing, StringComparison.Ordinal) ? Mishap.Garbled : Mishap.None;

        Assert.Contains(failing, bench.FailureToStopRotators(), StringComparison.Ordinal);
        bench.Array.Time.Sleep(TimeSpan.FromSeconds(10), Patience);
        Assert.InRange(bench.Array.TrueRotationsDeg()[1], -1, 79);
    }
}
