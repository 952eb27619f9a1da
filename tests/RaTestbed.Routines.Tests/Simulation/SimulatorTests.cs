using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class SimulatorTests
{
    private static readonly SimulationSettings Ideal = SimulationSettings.Ideal;

    public static TheoryData<string> ErrorNames => [.. Errors.Keys];

    private static Dictionary<string, SimulationSettings> Errors =>
        new()
        {
            ["cable phase"] = Ideal with { CablePhaseDeg = 30 },
            ["cable loss"] = Ideal with { CableLossDb = 1 },
            ["bit phase"] = Ideal with { BitPhaseDeg = 3 },
            ["bit loss"] = Ideal with { BitLossDb = 0.3 },
            ["attenuator slope"] = Ideal with { AttenuatorSlope = 0.1 },
            ["attenuator phase"] = Ideal with { AttenuatorPhaseDegPerDb = 2 },
            ["zero"] = Ideal with { RotatorZeroDeg = 4 },
            ["scale"] = Ideal with { RotatorScale = 0.1 },
            ["backlash"] = Ideal with { BacklashDeg = 3 },
            ["resolution"] = Ideal with { ResolutionDeg = 7 },
            ["coupling"] = Ideal with { Coupling = 0.1 },
            ["noise"] = Ideal with { NoiseDb = 0.2 },
            ["floor"] = Ideal with { FloorDbm = -50 },
            ["gain drift"] = Ideal with { DriftDbPerHour = 500 },
            ["phase drift"] = Ideal with { DriftDegPerHour = 9000 },
        };

    [Fact]
    public void An_ideal_rig_gives_the_papers_full_gain()
    {
        // Toward 60 degrees each element leads the last by a quarter turn, which 16 codes of delay take off.
        var bench = new Bench(Ideal);
        var setting = new Setting(
            new Source(60),
            new Pose([.. Enumerable.Repeat(-30.0, 15)]),
            new Codes([.. Enumerable.Range(0, 15).Select(n => 16 * n % 64)], new int[15])
        );

        Assert.Equal(
            -45 + (10 * Math.Log10(15 * 94.6436)),
            bench.Rig.Measure(setting, TestContext.Current.CancellationToken).LevelDbm,
            1e-4
        );
        Assert.Equal(19.761, bench.Array.TrueGainDb(60), 1e-3);
    }

    [Theory]
    [MemberData(nameof(ErrorNames))]
    public void Each_error_changes_a_reading_and_the_seed_repeats_it(string name)
    {
        Assert.True(Math.Abs(Read(Errors[name]) - Read(Ideal)) > 0.002);
        Assert.Equal(Read(Errors[name]), Read(Errors[name]));

        static double Read(SimulationSettings settings) =>
            new Bench(settings, Bench.Uniform(4))
                .Rig.Measure(
                    new Setting(
                        new Source(70),
                        new Pose([10, 25, -40, 31], FromAbove: true),
                        new Codes([3, 21, 40, 14], [0, 9, 4, 17])
                    ),
                    CancellationToken.None
                )
                .LevelDbm;
    }

    [Fact]
    public void Coupling_changes_the_responses_and_never_adds_power()
    {
        var rng = new Rng(7);
        for (int trial = 0; trial < 200; trial++)
        {
            double spacing = rng.Uniform(0.3, 1.2);
            RigLayout layout = Bench.Uniform(2 + rng.Below(7), (element, n) =>
                element with
                {
                    PositionWavelengths = n * spacing,
                }
            );
            double directionDeg = rng.Uniform(0, 180);
            double[] rotationsDeg = [.. layout.Channels.Select(_ => directionDeg - 90 + rng.Normal(20))];
            Complex[] lone = layout.Array.Responses(rotationsDeg, directionDeg);

            Complex[] coupled = new Bench(Ideal with { Coupling = rng.Uniform(0.05, 0.4) }, layout).Array.Responses(
                directionDeg,
                rotationsDeg
            );

            // The matched beam's gain is the sum of the responses' powers.
            Assert.InRange(coupled.Sum(Units.Power) / lone.Sum(Units.Power), 0.1, 1);
            Assert.NotEqual(lone, coupled);
        }
    }

    [Fact]
    public void A_motor_takes_time_and_its_load_trails_through_backlash()
    {
        var time = new VirtualTime();
        var axis = new SimulatedAxis(time, 0, 10) { ZeroDeg = 3, BacklashDeg = 2 };

        axis.MoveTo(20);
        time.Advance(TimeSpan.FromSeconds(1), TestContext.Current.CancellationToken);
        Assert.Equal((10, true), (axis.MotorDeg, axis.Moving));
        time.Advance(TimeSpan.FromSeconds(5), TestContext.Current.CancellationToken);
        axis.JumpTo(19);
        Assert.Equal((19, 23), (axis.MotorDeg, axis.TrueDeg));
        axis.JumpTo(10);
        Assert.Equal(15, axis.TrueDeg);
    }
}
