using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;

namespace RaTestbed.Firmware.Tests;

/// <summary>The `board` driver, over a pseudo-terminal, against the AVR binary.</summary>
public sealed class DriverTests
{
    internal static readonly Setting Beam = new(
        new Source(70),
        new Pose([-30, -10, 12, 41]),
        new Codes([5, 17, 40, 63], [0, 3, 9, 22])
    );

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(AvrRig.Servos)]
    [InlineData(AvrRig.Steppers)]
    public void A_setting_reaches_the_physics_and_the_reading_comes_back(string file)
    {
        using var bench = new AvrRig(file);
        using LoadedRig loaded = Connected(bench);
        double level = loaded.Rig.Measure(Beam, Token).LevelDbm;
        AssertBeamIsSet(bench);
        Assert.Equal(bench.Physics.TrueDbm(70), level, tolerance: 0.3);
        Assert.Equal(0, bench.Physics.ReadingsWhileMoving);
        Assert.Empty(bench.Incidents);
    }

    [Theory]
    [InlineData(AvrRig.Servos)]
    [InlineData(AvrRig.Steppers)]
    public void A_later_command_finds_the_beam_as_it_was_left_and_does_not_touch_it(string file)
    {
        using var bench = new AvrRig(file);
        using (LoadedRig first = Connected(bench))
            first.Rig.Apply(Beam, Token);
        bench.Main.TakeEvents();
        bench.Main.Run(1000);

        using LoadedRig second = Connected(bench);
        Assert.All(second.Rig.State.RotationsDeg.Zip(Beam.Pose.RotationsDeg), pair =>
            Assert.Equal(pair.Second, pair.First!.Value, tolerance: 0.06)
        );
        second.Parts.Rotators[0].Device.Prepare(Token);
        second.Rig.MoveProbe(75, Token);
        Assert.All(bench.Main.TakeEvents(), seen => Assert.Equal("pulse", seen.Kind));
        AssertBeamIsSet(bench, probeDeg: 75);
    }

    [Fact]
    public void A_reset_is_noticed_by_confirm_and_the_rig_homes_and_sets_everything_again()
    {
        using var bench = new AvrRig(AvrRig.Steppers);
        using LoadedRig loaded = Connected(bench);
        loaded.Rig.Apply(Beam, Token);

        // The detector is on the other board, so only Confirm can tell.
        bench.Main.Tell($"reset 0");
        DeviceException fault = Assert.Throws<DeviceException>(() => loaded.Rig.ReadDbm(Token));
        Assert.True(fault.StateLost);
        Assert.Contains("link array: it has reset", fault.Message, StringComparison.Ordinal);

        Assert.Equal(loaded.Rig.Measure(Beam, Token).LevelDbm, bench.Physics.TrueDbm(70), tolerance: 0.3);
        AssertBeamIsSet(bench);
        Assert.Contains("has reset", Assert.Single(bench.Incidents).What, StringComparison.Ordinal);
    }

    [Fact]
    public void The_board_s_own_safe_word_for_a_part_that_counts_backward_is_all_zeros()
    {
        using var bench = new AvrRig(AvrRig.Servos, text =>
            text.Replace("pe4302", "hmc425a", StringComparison.Ordinal)
        );
        using LoadedRig loaded = Connected(bench);

        // This bench shows the levels on the six lowest outputs.
        loaded.Parts.Attenuators[0].Device.SetCodes([0, 1, 32, 5], Token);
        Assert.Equal([63, 62, 31, 58], bench.Physics.AttenuatorCodes);
        bench.Main.Tell($"stop 1");
        bench.Main.Run(10);
        Assert.Equal([0, 0, 0, 0], bench.Physics.AttenuatorCodes);
    }

    [Fact]
    public void Muting_after_a_reset_works_and_does_not_hide_the_reset()
    {
        using var bench = new AvrRig(AvrRig.Servos);
        using LoadedRig loaded = Connected(bench);
        bench.Main.Tell($"reset 0");
        loaded.Parts.Attenuators[0].Device.SetCodes([63, 63, 63, 63], Token);
        Assert.True(Assert.Throws<DeviceException>(() => loaded.Rig.ReadDbm(Token)).StateLost);
    }

    [Fact]
    public void A_board_that_resets_when_its_port_opens_is_waited_for_in_silence()
    {
        using var bench = new AvrRig(AvrRig.Servos, text =>
            text.Replace("timeout_ms = 20000", "timeout_ms = 500\nboot_ms = 20000", StringComparison.Ordinal)
        );
        bench.Main.Tell($"reset_on_open 3000");
        List<bool> sending = [];
        using LoadedRig loaded = RigFile.Load(bench.RigPath, new() { Trace = (_, sent, _) => sending.Add(sent) });
        Assert.Equal("Arduino Uno, RaTestbed firmware 0.1", loaded.Parts.Receiver.Device.Connect(Token));
        loaded.Parts.Receiver.Device.Release();
        Assert.Equal([true, false], sending[..2]);
    }

    [Fact]
    public void The_emergency_stop_is_a_fault_that_no_recovery_clears()
    {
        using var bench = new AvrRig(AvrRig.Servos);
        using LoadedRig loaded = Connected(bench);
        loaded.Rig.Apply(Beam, Token);
        Press(true);
        AssertStopped("emergency stop is pressed", () => loaded.Rig.Measure(Beam, Token));
        Assert.Equal([63, 63, 63, 63], bench.Physics.AttenuatorCodes);
        Assert.Empty(loaded.Rig.MakeSafe());
        AssertStopped("emergency stop is pressed", () => loaded.Rig.Connect(Token));
        Press(false);
        loaded.Rig.Connect(Token);

        // A press that nobody has been told of is not undone by connecting again, as a recovery from another fault
        // would.
        Press(true);
        Press(false);
        AssertStopped("emergency stop was pressed", () => loaded.Rig.Connect(Token));
        loaded.Rig.Connect(Token);
        loaded.Rig.Apply(Beam, Token);
        AssertBeamIsSet(bench);

        void Press(bool pressed)
        {
            bench.Main.Tell($"stop {(pressed ? 1 : 0)}");
            bench.Main.Run(10);
        }

        static void AssertStopped(string words, Action act)
        {
            DeviceException fault = Assert.Throws<DeviceException>(act);
            Assert.Contains(words, fault.Message, StringComparison.Ordinal);
            Assert.False(fault.StateLost);
        }
    }

    [Fact]
    public void The_heartbeat_keeps_an_idle_board_armed_and_its_loss_is_recovered_from()
    {
        using var bench = new AvrRig(AvrRig.Servos);
        using var beats = new SemaphoreSlim(0);
        using LoadedRig loaded = RigFile.Load(
            bench.RigPath,
            bench.Environment with
            {
                Trace = (link, sending, bytes) =>
                {
                    bench.Environment.Trace!(link, sending, bytes);
                    if (!sending)
                        beats.Release();
                },
            }
        );
        loaded.Rig.Connect(Token);
        loaded.Rig.Apply(Beam, Token);
        for (int i = 0; i < 4; i++)
        {
            bench.Main.Run(300);
            while (beats.Wait(0, Token))
                continue;
            Assert.True(beats.Wait(30_000, Token) && beats.Wait(30_000, Token));
        }

        loaded.Rig.ReadDbm(Token);

        // The harness serves no request while it runs, as if the host had frozen.
        bench.Main.Run(450);
        loaded.Rig.Measure(Beam, Token);
        Assert.Contains("heard nothing for 0.4 s", Assert.Single(bench.Incidents).What, StringComparison.Ordinal);
        AssertBeamIsSet(bench);
    }

    [Fact]
    public void A_lost_reply_is_asked_for_again_and_the_command_is_carried_out_once()
    {
        using var bench = new AvrRig(AvrRig.Servos, text =>
            text.Replace("timeout_ms = 20000", "timeout_ms = 300\nretries = 20", StringComparison.Ordinal)
        );
        int latchFrames = 0;
        using LoadedRig loaded = RigFile.Load(
            bench.RigPath,
            bench.Environment with
            {
                Trace = (_, sending, bytes) =>
                {
                    if (sending && bytes.Span[3] == (byte)BoardCommand.Latch && latchFrames++ == 0)
                        bench.Main.Tell($"drop 1");
                },
            }
        );
        loaded.Rig.Connect(Token);
        bench.Main.TakeEvents();
        loaded.Parts.PhaseShifters[0].Device.SetCodes([1, 2, 3, 4], Token);
        Assert.InRange(latchFrames, 2, 21);
        Assert.Single(bench.Main.TakeEvents());
        Assert.Contains(bench.Incidents, incident =>
            incident.What.Contains("no sound reply to Latch", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_rig_that_never_connected_stops_a_move_and_mutes()
    {
        using var bench = new AvrRig(AvrRig.Steppers);
        using (LoadedRig first = Connected(bench))
        {
            first.Rig.Apply(Beam, Token);
            first.Parts.Rotators[0].Device.StartMove([90, 90, 90, 90], Token);
            first.Rig.Host.Dispose();
        }

        using LoadedRig second = bench.Load();
        Assert.Empty(second.Rig.MakeSafe());
        bench.Main.TakeEvents();
        bench.Main.Run(100);
        Assert.Empty(bench.Main.TakeEvents());
        Assert.Equal([127, 127, 127, 127], bench.Physics.AttenuatorCodes);
        Assert.InRange(bench.Physics.Rotators[0].MotorDeg, -30, 0);

        // The halt may have lost steps, so the next move homes first.
        second.Rig.Connect(Token);
        Assert.All(second.Rig.State.RotationsDeg, Assert.Null);
        second.Rig.Apply(Beam, Token);
        AssertBeamIsSet(bench);
    }

    [Theory]
    [InlineData(-100_000, "motor 2 of the board on link array did not reach its home switch")]
    [InlineData(100_000, "motor 2 of the board on link array did not get off its home switch")]
    public void A_broken_home_switch_is_named(int switchSteps, string words)
    {
        using var bench = new AvrRig(AvrRig.Steppers);
        bench.Main.Tell($"switch 1 {switchSteps} 0");
        using LoadedRig loaded = Connected(bench);
        Assert.Contains(
            words,
            Assert.Throws<DeviceException>(() => loaded.Rig.Apply(Beam, Token)).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(AvrRig.Servos, "channels = [5]", "channels = [6]", "the Arduino Uno has 5 motors")]
    [InlineData(
        AvrRig.Servos,
        "part = \"pe4302\"",
        "part = \"pe4302\"\nchannels = [2, 3, 4, 5]",
        "the Arduino Uno has 4 lanes"
    )]
    [InlineData(AvrRig.Servos, "part = \"ad8318\"", "part = \"ad8318\"\ninput = 1", "has no free input A1")]
    [InlineData(AvrRig.Steppers, "channels = [4]", "channels = [1]", "drives steppers on motors [4, 5] only")]
    [InlineData(
        AvrRig.Steppers,
        "steps_per_rev = 3200",
        "steps_per_rev = 12800",
        "at most 4000 steps a second, not 6400"
    )]
    public void What_the_board_cannot_do_is_refused_with_its_cure(string file, string line, string wrong, string words)
    {
        using var bench = new AvrRig(file, text => text.Replace(line, wrong, StringComparison.Ordinal));
        using LoadedRig loaded = bench.Load();
        Assert.Contains(
            words,
            Assert.Throws<DeviceException>(() => loaded.Rig.Connect(Token)).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(0, "never gives")]
    [InlineData(400, "overloaded")]
    [InlineData(3400, "full scale")]
    public void A_detector_voltage_outside_its_law_is_no_reading(double mv, string words)
    {
        using var bench = new AvrRig(AvrRig.Servos);
        using LoadedRig loaded = Connected(bench);
        bench.Arm.DetectorMv = () => mv;
        Assert.Contains(
            words,
            Assert.Throws<DeviceException>(() => loaded.Rig.ReadDbm(Token)).Message,
            StringComparison.Ordinal
        );
    }

    private static LoadedRig Connected(AvrRig bench)
    {
        LoadedRig loaded = bench.Load();
        loaded.Rig.Connect(Token);
        return loaded;
    }

    private static void AssertBeamIsSet(AvrRig bench, double probeDeg = 70)
    {
        Assert.All(bench.Physics.Rotators.Zip(Beam.Pose.RotationsDeg), pair =>
            Assert.Equal(pair.Second, pair.First.MotorDeg, tolerance: 0.2)
        );
        Assert.Equal(probeDeg, bench.Physics.Probe.MotorDeg, tolerance: 0.2);
        Assert.Equal(Beam.Codes.Phases, bench.Physics.PhaseCodes);
        Assert.Equal(Beam.Codes.Attenuations, bench.Physics.AttenuatorCodes);
    }
}
