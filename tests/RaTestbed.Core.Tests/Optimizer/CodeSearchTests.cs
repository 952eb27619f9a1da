using System.Numerics;

namespace RaTestbed.Core.Tests;

public class CodeSearchTests
{
    private static readonly Channel SixBits = Channel.Nominal(StateTable.Shifter(6), StateTable.Attenuator(6, 0.5));

    public static TheoryData<string> Kinds =>
        ["phase only", "one bit", "with attenuator", "uneven and lossy", "attenuator only"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Tiny_arrays_match_exhaustive_search(string kind)
    {
        var rng = new Rng(1);
        for (int trial = 0; trial < 12; trial++)
        {
            (int elements, Channel channel) = Tiny(kind, rng);
            Complex[] Row() => Oracle.Times(elements, rng.ComplexNormal);
            Complex[][] signals = Oracle.Times(1 + rng.Below(2), Row);
            Complex[][] interferers = Oracle.Times(1 + rng.Below(2), Row);
            double cap = Math.Pow(10, rng.Uniform(-2.5, -0.5));
            (double Gain, double Excess)[] all =
            [
                .. Oracle
                    .Every(elements, States(channel))
                    .Select(states => Judge(channel, states, signals, interferers, cap)),
            ];
            CodeDesign design = CodeSearch.Solve(
                signals,
                interferers,
                [.. interferers.Select(_ => cap)],
                [.. Enumerable.Repeat(channel, elements)],
                Oracle.Token
            );
            (double gain, double excess) = Judge(
                channel,
                [.. design.Codes.Phases.Zip(design.Codes.Attenuations)],
                signals,
                interferers,
                cap
            );
            Assert.Equal(10 * Math.Log10(gain), design.MinGainDb, 1e-9);
            Assert.Equal(10 * Math.Log10(excess), design.ExcessDb, 1e-9);
            Assert.Equal(all.Any(one => one.Excess <= 1), design.CapsMet);
            double shortfall = design.CapsMet
                ? all.Where(one => one.Excess <= 1).Max(one => one.Gain) / gain
                : excess / all.Min(one => one.Excess);
            Assert.Equal(0, 10 * Math.Log10(shortfall), 0.02);
        }
    }

    [Fact]
    public void Codes_and_coarse_rotations_together_match_exhaustive_search()
    {
        var rng = new Rng(2);
        var channel = Channel.Nominal(StateTable.Shifter(2), StateTable.Absent);
        ArrayModel array = Oracle.Uniform(3, (element, _) => element with { MinDeg = -90, MaxDeg = 90, StepDeg = 30 });
        for (int trial = 0; trial < 10; trial++)
        {
            Scene scene = Oracle.RandomScene(rng, 2, 1);
            double best = (
                from rotationsDeg in Oracle.Every(3, Oracle.Steps(-90, 90, 30))
                let rows = scene
                    .SignalsDeg.Append(scene.Interferers[0].FromDeg)
                    .Select(deg => array.Responses(rotationsDeg, deg))
                    .ToArray()
                from states in Oracle.Every(3, States(channel))
                select Judge(channel, states, rows[..2], rows[2..], 0.1)
            )
                .Where(one => one.Excess <= 1)
                .Max(one => one.Gain);
            Design design = HardwareSolver.Solve(
                array,
                [channel, channel, channel],
                scene,
                new() { Certify = true },
                Oracle.Token
            );
            Oracle.AssertTrueAndFeasible(array, scene, design);
            Assert.Equal(10 * Math.Log10(best), design.MinGainDb, 0.01);
            Assert.InRange(design.UpperBoundDb!.Value, design.MinGainDb, 20);
        }
    }

    [Fact]
    public void Six_bits_meet_a_deep_cap_at_almost_no_loss_with_no_common_attenuation()
    {
        var rng = new Rng(3);
        for (int trial = 0; trial < 10; trial++)
        {
            Complex[][] rows = Oracle.Times(3, () => Oracle.Times(15, () => 2 * rng.UnitPhasor()));
            Array.ForEach(rows, row => row[4] = 0);
            CodeDesign design = CodeSearch.Solve(
                rows[..1],
                rows[1..],
                [1e-3, 1e-3],
                [.. Enumerable.Repeat(SixBits, 15)],
                Oracle.Token
            );
            (double gain, double excess) = Judge(
                SixBits,
                [.. design.Codes.Phases.Zip(design.Codes.Attenuations)],
                rows[..1],
                rows[1..],
                1e-3
            );
            Assert.InRange(excess, 0, 1);
            Assert.InRange(
                WeightSolver.Solve(rows[..1], rows[1..], [1e-3, 1e-3], Oracle.Token).MinGainDb
                    - (10 * Math.Log10(gain)),
                0,
                0.05
            );
            Assert.InRange(design.Codes.Attenuations.Min(), 0, 1);
            Assert.Equal(63, design.Codes.Attenuations[4]);
        }
    }

    [Fact]
    public void A_cap_that_no_codes_meet_turns_the_array_down_and_says_so()
    {
        ArrayModel array = Oracle.Uniform(1, (element, _) => element with { MinDeg = 0, MaxDeg = 0 });
        Design design = HardwareSolver.Solve(array, [SixBits], Oracle.Scene([90], [122.5]), new(), Oracle.Token);
        Assert.Equal(15, design.TurnDownDb, 1e-6);
        Assert.Equal(-7, design.MinGainDb, 1e-6);
        Assert.Contains(design.Warnings, warning =>
            warning.Contains("turning the whole array down by 15.00 dB", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(SolveMethod.Best)]
    [InlineData(SolveMethod.Paper)]
    public void The_weights_are_those_of_the_codes_and_hold_a_whole_sector_under_the_cap(SolveMethod method)
    {
        ArrayModel array = ArrayModel.Uniform(12);
        Scene scene = new Scene([60], [new Sector(75, 95)], -20);
        Design design = HardwareSolver.Solve(
            array,
            [.. Enumerable.Repeat(SixBits, 12)],
            scene,
            new() { Method = method },
            Oracle.Token
        );
        Oracle.AssertTrueAndFeasible(array, scene, design);
        double norm = Math.Sqrt(design.Codes!.Attenuations.Sum(code => Math.Pow(10, -0.05 * code)));
        Complex Set(int n) =>
            Complex.FromPolarCoordinates(
                Math.Pow(10, -0.025 * design.Codes.Attenuations[n]) / norm,
                2 * Math.PI * design.Codes.Phases[n] / 64
            );
        Assert.All(design.Weights, (weight, n) => Assert.Equal(0, (weight - Set(n)).Magnitude, 1e-9));
    }

    private static (int Elements, Channel Channel) Tiny(string kind, Rng rng) =>
        kind switch
        {
            "phase only" => (4, Channel.Nominal(StateTable.Shifter(3), StateTable.Absent)),
            "one bit" => (11, Channel.Nominal(StateTable.Shifter(1), StateTable.Absent)),
            "with attenuator" => (3, Channel.Nominal(StateTable.Shifter(2), StateTable.Attenuator(2, 3))),
            "attenuator only" => (4, Channel.Nominal(StateTable.Absent, StateTable.Attenuator(3, 3))),
            _ => (
                3,
                new Channel(
                    new StateTable(Oracle.Times(7, () => Units.Phasor(rng.Uniform(-3, 0), rng.Uniform(0, 264)))),
                    new StateTable([1, Units.Phasor(-3.4, 20), Units.Phasor(-7.5, 50)]),
                    [1, 0.5, 0.16]
                )
            ),
        };

    private static (int, int)[] States(Channel channel) =>
        [
            .. from phase in Enumerable.Range(0, channel.Shifter.Count)
            from level in Enumerable.Range(0, channel.Attenuator.Count)
            select (phase, level),
        ];

    private static (double Gain, double Excess) Judge(
        Channel channel,
        (int Phase, int Level)[] states,
        Complex[][] signals,
        Complex[][] interferers,
        double cap
    )
    {
        double norm = Math.Sqrt(states.Sum(state => channel.NominalPowers[state.Level]));
        Complex[] weights =
        [
            .. states.Select(state =>
                Complex.Conjugate(channel.Shifter[state.Phase] * channel.Attenuator[state.Level]) / norm
            ),
        ];
        return (signals.Min(row => Oracle.Gain(weights, row)), interferers.Max(row => Oracle.Gain(weights, row)) / cap);
    }
}
