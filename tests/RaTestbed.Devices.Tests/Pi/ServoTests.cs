using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.PiBench;

namespace RaTestbed.Devices.Tests;

public sealed class ServoTests : IDisposable
{
    private const string Pulses = "min_pulse_us = 1000\nmax_pulse_us = 2000\ntravel_deg = 180\n";
    private const string Servos =
        "[[rotators]]\ndriver = 'pca9685'\nmin_deg = -90\nmax_deg = 90\napproach_deg = 0\nchannels = [0, "
        + $"15]\n{Pulses}";
    private const string Probe = $"[probe]\ndriver = 'pca9685'\nturntable = true\n{Pulses}";

    private readonly PiBench bench = new();
    private readonly List<(TimeSpan At, int Output, double? Us)> pulses = [];
    private Pca9685Model chip;

    public ServoTests() => chip = Plug(25e6);

    public void Dispose() => bench.Dispose();

    [Fact]
    public void Connecting_sets_50_Hz_and_sends_no_pulse_and_the_middle_is_307_counts()
    {
        Rig rig = bench.Connect(Servos);
        Assert.Equal(0x79, chip[0xFE]);
        Assert.Empty(pulses);
        Assert.Equal([null, null], rig.State.RotationsDeg);

        Turn(rig, 0, null);

        Assert.Contains("0600003301", bench.Sent);
        Assert.Null(chip.PulsesUs[15]);
    }

    [Theory]
    [InlineData(23.5e6)]
    [InlineData(27e6)]
    public void The_trim_makes_the_true_pulse_right_to_half_a_count(double oscillatorHz)
    {
        chip = Plug(oscillatorHz);
        Rig rig = bench.Connect(Servos + Invariant($"oscillator_hz = {oscillatorHz}"));

        Turn(rig, -90, 45);

        Assert.Equal(1000, chip.PulsesUs[0]!.Value, 2.5);
        Assert.Equal(1750, chip.PulsesUs[15]!.Value, 2.5);
    }

    [Fact]
    public void Both_pulses_ramp_together_at_the_set_speed_with_no_wrong_width_where_the_high_byte_changes()
    {
        Rig rig = bench.Connect(Servos + "speed_deg_per_s = 90");
        Turn(rig, -90, 90);
        pulses.Clear();

        Turn(rig, 90, -90);

        // 90 degrees a second is 10 us a frame, give or take a count.
        double[] widths = [1000, .. pulses.Where(pulse => pulse.Output == 0).Select(pulse => pulse.Us!.Value)];
        Assert.All(widths.Zip(widths.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 0, 15));
        Assert.Equal([0, 15, 0, 15], pulses.Take(4).Select(pulse => pulse.Output));
        Assert.InRange((pulses[^1].At - pulses[0].At).TotalSeconds, 1.95, 2.2);
    }

    [Fact]
    public void A_later_program_finds_the_servos_where_they_were_left_and_never_interrupts_their_pulses()
    {
        Rig first = bench.Connect(Servos);
        Turn(first, 30, -60);
        pulses.Clear();
        first.Dispose();

        Rig second = bench.Connect(Servos);

        Assert.Empty(pulses);
        Assert.Equal(30, second.State.RotationsDeg[0]!.Value, 0.44);
        Assert.Equal(-60, second.State.RotationsDeg[1]!.Value, 0.44);
    }

    [Fact]
    public void Pulses_that_another_program_left_at_another_rate_are_switched_off_before_they_could_stretch()
    {
        chip.Write([0x00, 0x21]);
        chip.Write([0x06, 0, 0, 0xCD, 0x04]);
        pulses.Clear();

        bench.Connect(Servos);

        Assert.Null(Assert.Single(pulses).Us);
    }

    [Fact]
    public void A_stop_holds_the_pulse_of_that_frame()
    {
        Rig rig = bench.Connect(Servos);
        Turn(rig, -90, null);
        IRotators servos = rig.Parts.Rotators[0].Device;
        double? atStop = null;
        bench.Pi.Paused = () =>
        {
            if (atStop is not null || chip.PulsesUs[0] < 1200)
                return;
            atStop = chip.PulsesUs[0];
            servos.Stop(Token);
        };

        servos.StartMove([90, null], Token);

        Assert.Equal(atStop, chip.PulsesUs[0]);
        Assert.False(servos.Poll(Token)[0].Moving);
        Assert.Equal((atStop!.Value - 1500) * 0.18, servos.Poll(Token)[0].PositionDeg!.Value, 1e-6);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void After_a_loss_of_power_both_tables_on_the_chip_are_set_again_and_it_is_recorded(bool inMidMove)
    {
        Rig rig = bench.Connect(Servos + Probe + "channels = 7");
        rig.Measure(new(new(60), new([45, 0]), new([0, 0], [0, 0])), Token);
        if (inMidMove)
            bench.Pi.Paused = LosePower;
        else
            LosePower();

        rig.Measure(new(new(60), new([45, inMidMove ? -45 : 0]), new([0, 0], [0, 0])), Token);

        Assert.Contains("lost its power", Assert.Single(bench.Incidents).What);
        Assert.Equal(1750, chip.PulsesUs[0]!.Value, 2.5);
        Assert.Equal(inMidMove ? 1250 : 1500, chip.PulsesUs[15]!.Value, 2.5);
        Assert.Equal(1666.7, chip.PulsesUs[7]!.Value, 2.5);

        void LosePower()
        {
            chip.LosePower();
            bench.Pi.Paused = null;
        }
    }

    [Fact]
    public void A_width_that_was_damaged_on_the_bus_is_noticed()
    {
        Rig rig = bench.Connect(Servos);
        bench.Pi.Paused = () => chip.Write([0x08, 0x13]);

        Assert.Contains("does not hold the pulses", Assert.Throws<DeviceException>(() => Turn(rig, 0, 0)).Message);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(90.1)]
    public void An_angle_outside_the_travel_moves_nothing(double angle)
    {
        IRotators servos = bench.Connect(Servos).Parts.Rotators[0].Device;

        Assert.Throws<DeviceException>(() => servos.StartMove([0, angle], Token));
        Assert.Empty(pulses);
    }

    [Theory]
    [InlineData(Probe + "channels = 15", "channel 15 is taken")]
    [InlineData(Probe + "channels = 7\noscillator_hz = 26e6", "Give both tables the same")]
    [InlineData("i2c_address = 40", "with 0x before it")]
    [InlineData("i2c_address = 0x70", "all-call")]
    [InlineData("i2c_address = 0x48\n[receiver]\ndriver = 'ads1115'\npart = 'ad8318'", "is taken by")]
    [InlineData("zero_deg = 10", "reaches only -90 to 90")]
    public void Settings_that_cannot_work_are_refused(string keys, string cure) =>
        Assert.Contains(cure, Refusal(Servos + keys));

    private static void Turn(Rig rig, double? first, double? second) => rig.Turn([first, second], null, false, Token);

    private Pca9685Model Plug(double oscillatorHz)
    {
        var model = new Pca9685Model(oscillatorHz);
        model.PulseChanged += (output, us) => pulses.Add((bench.Pi.Now, output, us));
        bench.Pi.I2c[0x40] = model;
        return model;
    }
}
