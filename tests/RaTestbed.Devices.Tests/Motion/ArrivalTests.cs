using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>Probes with the habits of real ones, behind each driver that infers rest from positions.</summary>
public class ArrivalTests
{
    private const string Rotctld = "driver = \"rotctld\"\nlink = \"a\"";
    private const string Text =
        "driver = \"text\"\nlink = \"a\"\nmove = \"GO {degrees}\"\nposition = \"AT?\"\nok = \"OK\"";

    public static TheoryData<string> Drivers => [Rotctld, Text];

    [Theory]
    [InlineData(Rotctld, 6, 0.5, 1, 0, "resolution_deg = 1\ntolerance_deg = 3")]
    [InlineData(Rotctld, 0.7, 0, 1, 0, "resolution_deg = 1")]
    [InlineData(Rotctld, 30, 2, 0, 0, "tolerance_deg = 4")]
    [InlineData(Rotctld, 8, 0, 0, 0.4, "tolerance_deg = 4")]
    [InlineData(Text, 4, 0.3, 1, 0, "tolerance_deg = 2")]
    [InlineData(Text, 10, 3.5, 0, 0, "")]
    public void A_coarse_late_or_slowly_renewed_position_is_not_taken_for_rest(
        string driver,
        double speed,
        double delayS,
        double stepDeg,
        double periodS,
        string keys
    )
    {
        MotorHabits habits = new()
        {
            StartDelay = TimeSpan.FromSeconds(delayS),
            ReportStepDeg = stepDeg,
            ReportPeriod = TimeSpan.FromSeconds(periodS),
        };
        using VirtualBench bench = Probe($"{driver}\n{keys}", speed, habits);
        foreach (double direction in new[] { 93, 92, 96 })
            bench.MeasureTruly(At(direction));
    }

    [Theory]
    [InlineData(Rotctld, 4, 1, 0)]
    [InlineData(Rotctld, 1, 3, 0)]
    [InlineData(Rotctld, 20, 25, 0)]
    [InlineData(Text, 4, 1, 0)]
    [InlineData(Text, 30, 2, 655.35)]
    public void An_impossible_jump_is_neither_arrival_nor_a_stall(string driver, int first, int count, double wildDeg)
    {
        int reports = int.MinValue;
        MotorHabits habits = new()
        {
            Spoil = degrees => ++reports >= first && reports < first + count ? wildDeg : degrees,
        };
        using VirtualBench bench = Probe(driver, 20, habits);

        // The rig asks once before it starts.
        reports = -1;
        bench.Rig.Measure(At(0), Patience);
        Assert.Equal(0, bench.Array.Probe.MotorDeg);
        Assert.Equal(0, bench.Array.ReadingsWhileMoving);
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public void A_sensor_that_jitters_comes_to_rest_but_not_on_the_way(string driver)
    {
        var rng = new Rng(3);
        MotorHabits habits = new()
        {
            Spoil = degrees => degrees + rng.Uniform(-0.1, 0.1),
            StartDelay = TimeSpan.FromSeconds(0.4),
        };
        using VirtualBench bench = Probe($"{driver}\ntolerance_deg = 2", 5, habits);
        foreach (double direction in new[] { 91.5, 95, 94, 88 })
            bench.MeasureTruly(At(direction));
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public void A_turntable_that_wraps_arrives_and_its_sensed_direction_is_kept(string driver)
    {
        using VirtualBench bench = Probe(
            $"{driver}\nturntable = true",
            100,
            new() { Wraps = true, ReportStepDeg = 0.25 }
        );
        foreach (double direction in new[] { 120, 60, 170 })
            bench.MeasureTruly(At(direction));
        Assert.Equal(130, bench.Rig.Measure(At(130.1), Patience).Sensed.ProbeDeg);
    }

    [Fact]
    public void A_turntable_that_wraps_and_has_no_stop_is_not_sent_round_by_one()
    {
        using VirtualBench bench = Probe($"{Rotctld}\nturntable = true", 100, new() { Wraps = true });
        var daemon = (VirtualRotctld)bench.Port.Device;
        daemon.CanStop = false;
        daemon.HighestDeg = 450;
        bench.MeasureTruly(At(120));
        Assert.Empty(bench.Rig.MakeSafe());
        bench.Array.Time.Sleep(TimeSpan.FromSeconds(10), Patience);
        Assert.Equal(120, bench.Array.Probe.MotorDeg, 0.01);
    }

    /// <summary>
    /// The least possible is the travel and the 50 ms of settling. The released version took up to 10 ms more.
    /// </summary>
    [Theory]
    [InlineData(1, 1000)]
    [InlineData(60, 1000)]
    [InlineData(1, 60)]
    [InlineData(0.5, 6)]
    [InlineData(1, 2)]
    [InlineData(30, 30)]
    public void A_well_behaved_motor_is_not_kept_waiting(double travelDeg, double speed)
    {
        using VirtualBench bench = Probe(Rotctld, speed, new());
        for (int move = 1; move <= 2; move++)
        {
            long start = bench.Rig.Time.GetTimestamp();
            bench.Rig.MoveProbe(90 + (move % 2 * travelDeg), Patience);
            double least = (travelDeg / speed) + 0.05;
            Assert.InRange(bench.Rig.Time.GetElapsedTime(start).TotalSeconds, least, 1.2 * (least + 0.01));
        }
    }

    [Theory]
    [InlineData(92, true)]
    [InlineData(150, false)]
    public void A_stall_names_the_tolerance_only_near_the_target(double direction, bool named)
    {
        using VirtualBench bench = Probe(Rotctld, 30, new());
        bench.Array.Probe.Stalled = true;
        string message = Assert.Throws<DeviceException>(() => bench.Rig.MoveProbe(direction, Patience)).Message;
        Assert.Contains("stalled at 90.0 degrees", message, StringComparison.Ordinal);
        Assert.Equal(named, message.Contains("tolerance_deg", StringComparison.Ordinal));
    }

    [Fact]
    public void A_sensor_that_gives_only_noise_ends_the_move()
    {
        var rng = new Rng(4);
        using VirtualBench bench = Probe(Rotctld, 30, new() { Spoil = _ => rng.Uniform(0, 180) });
        Assert.Throws<DeviceException>(() => bench.Rig.MoveProbe(60, Patience));
    }

    [Fact]
    public void A_stuck_motor_whose_position_leaps_to_and_fro_has_stalled()
    {
        int reports = 0;
        using VirtualBench bench = Probe(
            Rotctld,
            30,
            new() { Spoil = degrees => reports++ / 20 % 2 == 0 ? degrees : 0 }
        );
        bench.Array.Probe.Stalled = true;
        Assert.Throws<DeviceException>(() => bench.Rig.MoveProbe(30, Patience));
    }

    [Fact]
    public void A_Dynamixel_with_factory_gains_arrives_and_its_true_angle_is_kept()
    {
        using VirtualBench bench = new VirtualBench(Toml(DynamixelTests.Servos)).Connected();
        foreach (VirtualServo servo in ((VirtualDynamixels)bench.Port.Device).Servos.Values)
            servo.StopsShortBy = 10;
        SensedPose sensed = bench
            .Rig.Measure(new(new Source(90), new Pose([45, -22.5]), new Codes([0, 0], [0, 0])), Patience)
            .Sensed;
        const double ShortDeg = 10 * 360.0 / 4096;
        Assert.Equal([45 - ShortDeg, -22.5 - ShortDeg], sensed.RotationsDeg);
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public void A_rotator_that_repeats_its_target_is_given_the_time_that_its_speed_implies(string driver)
    {
        double target = 90;
        using VirtualBench bench = Probe($"{driver}\nspeed_deg_per_s = 15", 15, new() { Spoil = _ => target });
        foreach (double direction in new[] { 120, 118, 119, 40 })
        {
            bench.Rig.MoveProbe(target, Patience);
            target = direction;
            bench.MeasureTruly(At(direction));
        }

        Assert.Contains("never confirmed", Assert.Single(bench.Incidents.Split('\n')), StringComparison.Ordinal);
    }

    [Fact]
    public void With_no_speed_given_an_arrival_at_once_is_reported()
    {
        double target = 90;
        using VirtualBench bench = Probe(Rotctld, 15, new() { Spoil = _ => target });
        bench.Rig.MoveProbe(90, Patience);
        Assert.Empty(bench.Incidents);
        target = 130;
        bench.Rig.MoveProbe(130, Patience);
        Assert.Contains("Give speed_deg_per_s", bench.Incidents, StringComparison.Ordinal);
    }

    [Fact]
    public void A_rotator_that_is_seen_on_its_way_is_not_held_to_a_cautious_speed()
    {
        using VirtualBench bench = Probe($"{Rotctld}\nspeed_deg_per_s = 10", 20, new());
        long start = bench.Rig.Time.GetTimestamp();
        bench.Rig.MoveProbe(130, Patience);
        Assert.InRange(bench.Rig.Time.GetElapsedTime(start).TotalSeconds, 2, 2.2);
    }

    [Fact]
    public void A_very_late_start_has_a_key_which_the_stall_names()
    {
        MotorHabits late = new() { StartDelay = TimeSpan.FromSeconds(7) };
        using VirtualBench hasty = Probe(Rotctld, 30, late);
        string message = Assert.Throws<DeviceException>(() => hasty.Rig.MoveProbe(120, Patience)).Message;
        Assert.Contains("raise start_timeout_ms from 5000", message, StringComparison.Ordinal);

        using VirtualBench patient = Probe($"{Rotctld}\nstart_timeout_ms = 8000", 30, late);
        patient.MeasureTruly(At(120));
    }

    private static Setting At(double directionDeg) =>
        new(new Source(directionDeg), new Pose([0, 0]), new Codes([0, 0], [0, 0]));

    private static VirtualBench Probe(string keys, double speed, MotorHabits habits)
    {
        VirtualBench bench = new(Toml(probe: keys, address: "tcp://127.0.0.1:1"));
        bench.Array.Probe.SpeedDegPerS = speed;
        if (bench.Port.Device is VirtualRotctld daemon)
            daemon.Habits = habits;
        else
            ((VirtualTextBoard)bench.Port.Device).Habits = habits;
        return bench.Connected();
    }
}
