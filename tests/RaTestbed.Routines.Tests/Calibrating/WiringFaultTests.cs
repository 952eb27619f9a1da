using RaTestbed.Core;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class WiringFaultTests
{
    private static readonly int[] All = [1, 2, 3, 4, 5, 6];

    /// <summary>Each fault on six elements, what it must be called, and whether beams can work around it.</summary>
    internal static Dictionary<string, (SimulatedFaults Faults, FindingKind Kind, int[] Elements, bool Usable)> Cases =>
        new()
        {
            ["dead channel"] = (new() { DeadChannels = [1] }, FindingKind.DeadChannel, [1], true),
            ["smallest shifter bit"] = (
                new() { StuckShifterBit = new(2, 0, false) },
                FindingKind.StuckShifterBit,
                [2],
                true
            ),
            ["largest shifter bit"] = (
                new() { StuckShifterBit = new(5, 5, true) },
                FindingKind.StuckShifterBit,
                [5],
                true
            ),
            ["attenuator bit low"] = (
                new() { StuckAttenuatorBit = new(3, 5, false) },
                FindingKind.StuckAttenuatorBit,
                [3],
                true
            ),
            ["attenuator bit high"] = (
                new() { StuckAttenuatorBit = new(6, 3, true) },
                FindingKind.StuckAttenuatorBit,
                [6],
                true
            ),
            ["jammed rotator"] = (new() { JammedRotators = [4] }, FindingKind.JammedRotator, [4], true),
            ["all rotators unpowered"] = (new() { JammedRotators = All }, FindingKind.JammedRotator, All, true),
            ["reversed rotator"] = (new() { ReversedRotators = [2] }, FindingKind.ReversedRotator, [2], true),
            ["all rotators reversed"] = (new() { ReversedRotators = All }, FindingKind.ReversedRotator, All, true),
            ["reversed shifter"] = (new() { ReversedShifters = [3] }, FindingKind.ReversedPhase, [3], true),
            ["reversed phase sign"] = (new() { ReversedShifters = All }, FindingKind.ReversedPhase, All, true),
            ["swapped cables"] = (new() { SwappedCables = (3, 4) }, FindingKind.SwappedCables, [3, 4], false),
            ["swapped far cables"] = (new() { SwappedCables = (1, 5) }, FindingKind.SwappedCables, [1, 5], false),
            ["swapped rotators"] = (new() { SwappedRotators = (1, 2) }, FindingKind.SwappedRotators, [1, 2], false),
            ["reversed order"] = (new() { ReversedOrder = true }, FindingKind.ReversedOrder, All, false),
        };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Calibration_names_the_fault_and_its_elements(string name)
    {
        (SimulatedFaults faults, FindingKind kind, int[] elements, bool usable) = Cases[name];
        var bench = new Bench(new SimulationSettings { Faults = faults }, Bench.Uniform(6));

        CalibrationResult result = bench.Calibrate();

        Finding finding = Assert.Single(result.Findings);
        Assert.Equal((Verdict.Fail, kind, usable), (result.Verdict, finding.Kind, result.Calibration is not null));
        Assert.Equal(elements, finding.Elements);
        if ((faults.StuckShifterBit ?? faults.StuckAttenuatorBit) is { } stuck)
            Assert.Contains($"bit {stuck.Bit} stuck", finding.Message, StringComparison.Ordinal);
        if (!usable)
            return;
        RunResult run = bench.Run(result.Calibration!, new Scene([55], [Sector.At(110)]));
        Assert.Equal((Verdict.Pass, true), (run.Verdict, bench.Falseness(run) <= 0));
    }

    [Fact]
    public void Healthy_elements_that_seem_weak_and_cancel_are_not_called_inverted() =>
        Assert.Empty(new Bench(new SimulationSettings { Seed = 33 }, Bench.Uniform(8)).Calibrate().Findings);

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void Each_fault_is_named_over_many_seeds()
    {
        const int Seeds = 20;
        int[] named =
        [
            .. Cases.Select(pair =>
            {
                int right = Bench
                    .Seeds(Seeds, seed =>
                        new Bench(new SimulationSettings { Seed = seed, Faults = pair.Value.Faults }, Bench.Uniform(6))
                            .Calibrate()
                            .Findings
                    )
                    .Count(findings =>
                        findings is [var only]
                        && only.Kind == pair.Value.Kind
                        && only.Elements.SequenceEqual(pair.Value.Elements)
                    );
                Bench.Say($"{pair.Key}: named rightly, and nothing else, in {right} of {Seeds}");
                return right;
            }),
        ];

        Assert.All(named, right => Assert.InRange(right, Seeds - 1, Seeds));
    }

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void The_check_names_a_later_fault_over_many_seeds()
    {
        (FindingKind Kind, Func<int, SimulatedFaults> On)[] faults =
        [
            (FindingKind.DeadChannel, n => new() { DeadChannels = [n] }),
            (FindingKind.ChangedChannel, n => new() { ChangedCables = [n] }),
            (FindingKind.JammedRotator, n => new() { JammedRotators = [n] }),
        ];
        (bool Healthy, int Element, CheckResult[] Broken)[] rigs = Bench.Seeds(40, seed =>
        {
            var bench = new Bench(new SimulationSettings { Seed = seed }, Bench.Uniform(8));
            Calibration calibration = bench.Calibrated();
            int element = 1 + (seed % 8);
            CheckResult Check(SimulatedFaults fault)
            {
                bench.Array.Faults = fault;
                return CalibrationCheck.Check(bench.Experiment(), calibration);
            }

            return (
                Check(new()).Verdict == Verdict.Pass,
                element,
                faults.Select(fault => Check(fault.On(element))).ToArray()
            );
        });

        Bench.Say($"healthy: {rigs.Count(rig => rig.Healthy)} of 40 pass the check");
        int[] named =
        [
            .. faults.Select(
                (fault, i) =>
                {
                    int right = rigs.Count(rig =>
                        rig.Broken[i].Findings is [{ Elements: [int n] } only]
                        && only.Kind == fault.Kind
                        && n == rig.Element
                    );
                    Bench.Say(
                        $"{fault.Kind}: noticed in {rigs.Count(rig => rig.Broken[i].Verdict == Verdict.Fail)} "
                            + $"of 40, named rightly in {right}"
                    );
                    return right;
                }
            ),
        ];
        Assert.All(rigs, rig => Assert.True(rig.Healthy && rig.Broken.All(check => check.Verdict == Verdict.Fail)));
        Assert.All(named, right => Assert.InRange(right, 36, 40));
    }
}
