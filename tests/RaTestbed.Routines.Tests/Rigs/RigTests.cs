using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class RigTests
{
    private readonly Bench bench = new(
        SimulationSettings.Ideal with
        {
            BacklashDeg = 3,
            SpeedDegPerS = 10,
        },
        Bench.Uniform(3)
    );

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(90, 100.5, 0)]
    [InlineData(90, double.NaN, 0)]
    [InlineData(181, 0, 0)]
    [InlineData(90, 0, 64)]
    public void One_bad_value_moves_and_sets_nothing(double probeDeg, double lastDeg, int lastCode)
    {
        Assert.Throws<InputException>(() =>
            bench.Rig.Apply(
                new Setting(new Source(probeDeg), new Pose([30, 30, lastDeg]), new Codes([5, 5, lastCode], [1, 1, 1])),
                Token
            )
        );

        Assert.All(bench.Array.Rotators, axis => Assert.Equal((0, false), (axis.MotorDeg, axis.Moving)));
        Assert.Equal([0, 0, 0, 0, 0, 0], [.. bench.Array.PhaseCodes, .. bench.Array.AttenuatorCodes]);
    }

    [Fact]
    public void Elements_move_together_and_are_read_only_once_there()
    {
        bench.Rig.Measure(At(100, 40, 30, 20), Token);

        Assert.Equal([40, 30, 20], bench.Array.TrueRotationsDeg());
        Assert.InRange(bench.Rig.Time.GetElapsedTime(0).TotalSeconds, 4.05, 4.3);
        Assert.Equal(0, bench.Array.ReadingsWhileMoving);
    }

    [Fact]
    public void Any_path_to_a_pose_ends_at_the_same_true_angles()
    {
        var rng = new Rng(5);
        for (int move = 0; move < 40; move++)
        {
            double[] near = [.. Enumerable.Range(0, 3).Select(_ => 10 + rng.Uniform(-7, 7))];
            bench.Rig.Apply(
                new Setting(
                    new Source(90),
                    new Pose(near, FromAbove: move % 3 == 0),
                    new Codes(new int[3], new int[3])
                ),
                Token
            );
            bench.Rig.Apply(At(90, 10, 10, 10), Token);

            Assert.Equal([10, 10, 10], bench.Array.TrueRotationsDeg());
        }
    }

    [Fact]
    public void A_stalled_rotator_is_named_and_no_reading_is_taken()
    {
        bench.Array.Rotators[1].Stalled = true;

        DeviceException fault = Assert.Throws<DeviceException>(() => bench.Rig.Measure(At(90, 20, 20, 20), Token));

        Assert.Contains("element 2 stalled at 0.0 degrees", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Elements_on_one_rotator_cannot_be_given_two_angles()
    {
        var shared = new Bench(
            SimulationSettings.Ideal,
            Bench.Uniform(3, (element, n) => element with { SharedRotator = n < 2 ? 0 : null })
        );

        Assert.Contains(
            "Elements 1, 2 share",
            Assert.Throws<InputException>(() => shared.Rig.Apply(At(90, 10, 20, 20), Token)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_motor_without_feedback_gets_its_own_angles_and_a_modelled_wait()
    {
        var motor = new Scripted();
        using Rig rig = With(parts =>
            parts with
            {
                Rotators =
                [
                    new RotatorBank("servo", motor, [new Mount([0, 1, 2], -90, 90, Ratio: -2, ZeroDeg: 7)])
                    {
                        SpeedDegPerS = 30,
                        ApproachDeg = 0,
                    },
                ],
            }
        );

        rig.Apply(At(90, 0, 0, 0), Token);
        long start = rig.Time.GetTimestamp();
        rig.Apply(At(90, 45, 45, 45), Token);

        Assert.Equal([7, -83], motor.Targets);
        Assert.InRange(rig.Time.GetElapsedTime(start).TotalSeconds, 1.5, 1.6);
        Assert.Equal(["servo"], new Experiment(rig, new Journal(), _ => { }, 1, Token).Unconfirmed);
    }

    [Fact]
    public void One_devices_failure_does_not_keep_the_others_from_being_made_safe()
    {
        using Rig rig = With(parts =>
            parts with
            {
                Probe = parts.Probe with
                {
                    Name = "broken probe",
                    Device = new Scripted { StopFails = true },
                },
            }
        );
        bench.Array.Rotators[0].MoveTo(50);

        IReadOnlyList<string> failures = rig.MakeSafe();

        Assert.Equal(["broken probe could not be made safe: no answer."], failures);
        Assert.Equal([63, 63, 63], bench.Array.AttenuatorCodes);
        Assert.False(bench.Array.SourceOn || bench.Array.Rotators[0].Moving);
    }

    [Fact]
    public void A_reading_taken_after_a_reset_is_thrown_away_and_everything_is_set_again()
    {
        List<Incident> incidents = [];
        var watcher = new Scripted();
        using Rig rig = With(parts => parts with { Probe = parts.Probe with { Device = watcher } }, incidents.Add);
        var setting = new Setting(new Source(90), new Pose([0, 0, 0]), new Codes([0, 32, 0], [0, 0, 0]));
        double right = rig.Measure(setting, Token).LevelDbm;

        bench.Array.PhaseCodes[1] = 0;
        watcher.WasReset = true;

        Assert.Equal(right, rig.Measure(setting, Token).LevelDbm, 1e-3);
        Assert.Contains("it has reset", Assert.Single(incidents).What, StringComparison.Ordinal);
    }

    private static Setting At(double probeDeg, params double[] rotationsDeg) =>
        new(new Source(probeDeg), new Pose(rotationsDeg), new Codes(new int[3], new int[3]));

    private Rig With(Func<RigParts, RigParts> change, Action<Incident>? report = null) =>
        new(
            bench.Layout,
            change(bench.Rig.Parts),
            new DriverHost(
                1e9,
                new Dictionary<string, LinkSpec>(),
                new RigEnvironment { Time = bench.Rig.Time, Report = report ?? (_ => { }) }
            )
        );

    private sealed class Scripted : IRotators
    {
        public List<double?> Targets { get; } = [];

        public bool StopFails { get; init; }

        public bool WasReset { get; set; }

        public bool HasFeedback => false;

        public string Connect(CancellationToken cancellation)
        {
            WasReset = false;
            return "scripted";
        }

        public void Confirm(CancellationToken cancellation)
        {
            if (WasReset)
                throw new DeviceException("board", "it has reset.") { StateLost = true };
        }

        public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation) =>
            Targets.AddRange(targetsDeg);

        public IReadOnlyList<AxisState> Poll(CancellationToken cancellation) => [new(null)];

        public void Stop(CancellationToken cancellation)
        {
            if (StopFails)
                throw new DeviceException("probe", "no answer.");
        }
    }
}
