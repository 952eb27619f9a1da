using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.PiBench;

namespace RaTestbed.Devices.Tests;

public sealed class StepperTests : IDisposable
{
    private const string Wiring = """
        [[rotators]]
        driver = 'gpio-stepper'
        min_deg = -90
        max_deg = 90
        approach_deg = 0
        step_pins = [9, 10]
        dir_pins = [11, 12]
        home_pins = [13, 14]
        enable_pins = 4
        steps_per_rev = 3600
        travel_deg = 200

        """;

    private const string Steppers = Wiring + "home_deg = -100\nspeed_deg_per_s = 100\n";

    private readonly PiBench bench = new();
    private readonly List<(double AtS, int Motor)> steps = [];
    private StepperModel[] motors;

    public StepperTests() => motors = Plug(bench.Pi, atTop: false);

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(37, 99)]
    [InlineData(-103, -100)]
    public void Connecting_moves_nothing_and_the_first_move_homes_from_anywhere(double first, double second)
    {
        motors[0].ShaftDeg = first;
        motors[1].ShaftDeg = second;
        Rig rig = bench.Connect(Steppers);
        Assert.Empty(steps);
        Assert.Equal([null, null], rig.State.RotationsDeg);

        Turn(rig, 12.3, -90);

        AssertShafts(12.3, -90);
    }

    [Fact]
    public void Normally_closed_switches_at_the_top_of_the_range_work_too()
    {
        using var other = new PiBench();
        motors = Plug(other.Pi, atTop: true);

        Turn(other.Connect(Wiring + "home_deg = 100\nhome_at_max = true\nhome_active_high = true"), -45, 90);

        AssertShafts(-45, 90);
    }

    [Fact]
    public void Axes_move_together_along_a_ramp_of_the_set_acceleration_and_speed()
    {
        Rig rig = Homed("accel_deg_per_s2 = 200");

        Turn(rig, 90, -90);

        // x = a t^2 / 2 gives 25 degrees in the 0.5 s to full speed, so 90 degrees take 1.4 s.
        double[] times = [.. steps.Where(step => step.Motor == 0).Select(step => step.AtS - steps[0].AtS)];
        Assert.Equal(900, times.Length);
        Assert.Equal(0.5, times[250], 0.03);
        Assert.Equal(1.4, times[^1], 0.06);
        Assert.Equal(0.5, times[^1] - times[^251], 0.03);
        Assert.InRange(times.Zip(times.Skip(1)).Min(pair => pair.Second - pair.First), 0.000999, 0.00102);
        Assert.Equal(times, steps.Where(step => step.Motor == 1).Select(step => step.AtS - steps[0].AtS));
    }

    [Fact]
    public void The_count_stays_true_through_new_targets_and_stops_in_mid_move()
    {
        IRotators driver = Homed().Parts.Rotators[0].Device;
        var rng = new Rng(2);
        for (int round = 0; round < 40; round++)
        {
            double?[] Targets() => [Math.Round(rng.Uniform(-100, 100), 1), Math.Round(rng.Uniform(-100, 100), 1)];
            double?[] targets = Targets();
            bool stops = round % 2 == 0;
            After(
                1 + rng.Below(200),
                stops ? () => StopNow(driver) : () => driver.StartMove(targets = Targets(), Token)
            );
            driver.StartMove(targets, Token);

            double[] counted = [.. driver.Poll(Token).Select(state => state.PositionDeg!.Value)];
            AssertShafts(counted[0], counted[1]);
            if (!stops)
                AssertShafts(targets[0]!.Value, targets[1]!.Value);
        }
    }

    [Theory]
    [InlineData("", 50, true)]
    [InlineData("accel_deg_per_s2 = 200", 0, false)]
    public void A_stop_brakes_along_a_short_ramp_or_else_at_once_and_homes_again(
        string keys,
        int brakingSteps,
        bool keepsCount
    )
    {
        Rig rig = Homed(keys);
        IRotators driver = rig.Parts.Rotators[0].Device;
        After(400, () => StopNow(driver));

        driver.StartMove([90, null], Token);

        Assert.InRange(steps.Count - 400, brakingSteps - 1, brakingSteps);
        Assert.Equal(keepsCount, driver.Poll(Token)[0].PositionDeg is not null);
        Assert.False(bench.Pi.Pins[4]);
        motors[0].ShaftDeg += keepsCount ? 0 : 7.2;
        rig.MakeSafe();
        Turn(rig, 10, 0);
        AssertShafts(10, 0);
    }

    [Fact]
    public void After_the_system_holds_up_the_steps_the_ramp_starts_again()
    {
        Rig rig = Homed();
        After(300, () => bench.Pi.Time.Advance(TimeSpan.FromMilliseconds(50), Token));

        Turn(rig, 90, null);

        Assert.InRange(steps[301].AtS - steps[300].AtS, 0.007, 0.008);
        AssertShafts(90, 0);
    }

    [Fact]
    public void A_cancellation_ends_homing_with_no_further_step()
    {
        using var cancel = new CancellationTokenSource();
        Rig rig = bench.Connect(Steppers);
        After(100, cancel.Cancel);

        Assert.Throws<OperationCanceledException>(() => rig.Turn([0, 0], null, false, cancel.Token));
        Assert.Equal(100, steps.Count);
    }

    [Theory]
    [InlineData(0, "did not reach its home switch")]
    [InlineData(-100, "cannot get off its home switch")]
    public void A_motor_that_cannot_be_homed_is_named(double shaftDeg, string problem)
    {
        motors[1].ShaftDeg = shaftDeg;
        motors[1].Jammed = true;
        Rig rig = bench.Connect(Steppers);

        Assert.Contains($"GPIO 10 {problem}", Assert.Throws<DeviceException>(() => Turn(rig, 0, 0)).Message);
    }

    [Fact]
    public void Lost_steps_that_run_an_axis_into_its_switch_stop_it_there()
    {
        Rig rig = Homed();
        motors[0].ShaftDeg -= 30;

        Assert.Contains("lost steps", Assert.Throws<DeviceException>(() => Turn(rig, -90, null)).Message);
        AssertShafts(-100, 0);
    }

    [Fact]
    public void An_open_limit_loop_stops_every_axis_before_its_next_step_and_keeps_them_stopped()
    {
        bool closed = true;
        bench.Pi.Pins.Switch(26, () => closed);
        Rig rig = Homed("limit_pin = 26");
        After(200, () => closed = false);

        Assert.Contains("limit loop on GPIO 26", Assert.Throws<DeviceException>(() => Turn(rig, 90, 90)).Message);
        Assert.Throws<DeviceException>(() => rig.ReadDbm(Token));
        Assert.Throws<DeviceException>(() => rig.Connect(Token));
        Assert.Equal(200, steps.Count);
    }

    [Fact]
    public void An_emergency_stop_that_one_table_saw_makes_the_other_home_again_too()
    {
        bool closed = true;
        bench.Pi.Pins.Switch(26, () => closed);
        var table = new StepperModel(bench.Pi, 20, 21, 22, 3600) { ShaftDeg = 10 };
        Rig rig = Homed(
            """
            limit_pin = 26
            [probe]
            driver = 'gpio-stepper'
            step_pins = 20
            dir_pins = 21
            home_pins = 22
            limit_pin = 26
            steps_per_rev = 3600
            home_deg = 0
            travel_deg = 180
            """
        );
        rig.MoveProbe(30, Token);
        closed = false;
        table.ShaftDeg = 37;
        Assert.Throws<DeviceException>(() => rig.ReadDbm(Token));
        rig.MakeSafe();
        closed = true;

        rig.MoveProbe(40, Token);

        Assert.Equal(40, table.ShaftDeg, 1e-6);
    }

    [Fact]
    public void A_spike_on_a_switch_wire_is_no_fault()
    {
        int reads = 0;
        bench.Pi.Pins.Switch(26, () => ++reads % 50 != 0);

        Turn(Homed("limit_pin = 26"), 90, 90);

        AssertShafts(90, 90);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(100.1)]
    [InlineData(-100.1)]
    public void An_angle_outside_the_travel_moves_nothing(double angle)
    {
        IRotators driver = Homed().Parts.Rotators[0].Device;

        Assert.Throws<DeviceException>(() => driver.StartMove([10, angle], Token));
        Assert.Empty(steps);
    }

    [Theory]
    [InlineData("home_deg = -100\nspeed_deg_per_s = 600", "6000 steps a second")]
    [InlineData("home_deg = -80", "reaches only -80 to 120")]
    [InlineData("home_deg = -100\nlimit_pin = 13", "GPIO 13 is taken by home_pins")]
    [InlineData("home_deg = -100\nlimit_pin = 3\n[receiver]\ndriver = 'ads1115'\npart = 'ad8318'", "GPIO 3 is taken")]
    [InlineData("", "home_deg")]
    public void Settings_that_cannot_work_are_refused(string keys, string cure) =>
        Assert.Contains(cure, Refusal(Wiring + keys));

    private static void Turn(Rig rig, double? first, double? second) => rig.Turn([first, second], null, false, Token);

    // Here the move runs on the thread that stops it, so the stop must not wait for its end.
    private static void StopNow(IRotators driver) =>
        Assert.Throws<OperationCanceledException>(() => driver.Stop(new CancellationToken(true)));

    private StepperModel[] Plug(SimulatedPi pi, bool atTop) =>
        [
            .. Enumerable
                .Range(0, 2)
                .Select(n => new StepperModel(pi, 9 + n, 11 + n, 13 + n, 3600)
                {
                    EnablePin = 4,
                    SwitchDeg = atTop ? 100 : -100,
                    SwitchAtTop = atTop,
                    NormallyClosed = atTop,
                    Turned = _ => steps.Add((pi.Now.TotalSeconds, n)),
                }),
        ];

    private Rig Homed(string keys = "")
    {
        Rig rig = bench.Connect(Steppers + keys);
        Turn(rig, 0, 0);
        steps.Clear();
        return rig;
    }

    /// <summary>Acts once, in the wait that follows so many more steps.</summary>
    private void After(int count, Action act)
    {
        int until = steps.Count + count;
        bench.Pi.Paused = () =>
        {
            if (steps.Count < until || bench.Pi.Pins[9] || bench.Pi.Pins[10])
                return;
            bench.Pi.Paused = null;
            act();
        };
    }

    private void AssertShafts(double first, double second)
    {
        Assert.Equal(first, motors[0].ShaftDeg, 1e-6);
        Assert.Equal(second, motors[1].ShaftDeg, 1e-6);
    }
}
