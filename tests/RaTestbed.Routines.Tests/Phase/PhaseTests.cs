using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class PhaseTests
{
    private static readonly SimulationSettings Analyser = new() { Receiver = ReceiverKind.Analyser };
    private static readonly Scene Scene = new([60], [Sector.At(25), Sector.At(120)], -25);

    [Theory]
    [InlineData("Analyser")]
    [InlineData("Radio")]
    [InlineData("ConjugatingRadio")]
    public void With_phases_of_either_sign_a_rig_is_calibrated_and_run_in_fewer_readings(string kind)
    {
        var bench = new Bench(
            new SimulationSettings
            {
                Coupling = 0,
                Receiver = Enum.Parse<ReceiverKind>(kind),
                ProbeCableDeg = 120,
            },
            Bench.Uniform(8)
        );

        CalibrationResult fit = bench.Calibrate();
        RunResult run = bench.Run(fit.Calibration!, Scene);

        Assert.Equal(
            (Verdict.Pass, kind == "ConjugatingRadio"),
            (fit.Verdict, fit.Calibration!.Receiver.Phase!.Conjugated)
        );
        Assert.InRange(Errors.Of(bench, fit).Rms("phase_deg"), 0, 1);
        Assert.InRange(fit.Readings, 0, 50 * 8);
        Assert.Equal((Verdict.Pass, true), (run.Verdict, bench.Falseness(run) <= 0));
        Assert.InRange(run.Readings, 0, 6 * 8 * 3);
    }

    [Fact]
    public void With_every_trouble_an_analyser_is_as_robust_as_a_power_meter() => Assert.All(Bench.Seeds(3, seed =>
            {
                Bench bench = Bench.OrdinaryLab(seed, settings => settings with { Receiver = ReceiverKind.Analyser });
                RunResult run = bench.Run(bench.Calibrated(), Scene with { CapDb = -18 });
                return (run.Verdict, run.Findings.Count, bench.Falseness(run) <= 0);
            }), outcome => Assert.Equal((Verdict.Pass, 0, true), outcome));

    [Fact]
    public void A_radio_that_is_not_locked_is_used_for_its_power()
    {
        var bench = new Bench(
            new SimulationSettings { Receiver = ReceiverKind.Radio, PhaseDriftDegPerS = 1234 },
            Bench.Uniform(4)
        );

        CalibrationResult fit = bench.Calibrate();

        Assert.Equal((Verdict.Pass, null), (fit.Verdict, fit.Calibration!.Receiver.Phase));
        Assert.Contains(fit.Reasons, reason => reason.Contains("only its power is used", StringComparison.Ordinal));
        Assert.Equal(Verdict.Pass, bench.Run(fit.Calibration, new Scene([60], [Sector.At(120)])).Verdict);
    }

    [Theory]
    [InlineData("Analyser", true, "MirroredArray", false)]
    [InlineData("Analyser", false, "ReversedPhase", false)]
    [InlineData("Radio", true, "ReversedPhase", true)]
    [InlineData("Radio", false, "ReversedPhase", true)]
    public void Only_an_analyser_tells_a_mirrored_array_from_reversed_shifters(
        string kind,
        bool mirrored,
        string named,
        bool namesBoth
    )
    {
        RigLayout told = Bench.Uniform(6);
        var settings = new SimulationSettings
        {
            Receiver = Enum.Parse<ReceiverKind>(kind),
            Faults = new() { ReversedShifters = mirrored ? [] : [1, 2, 3, 4, 5, 6] },
        };
        var bench = new Bench(
            settings,
            mirrored ? Bench.Uniform(6, (element, n) => element with { PositionWavelengths = 0.5 * (5 - n) }) : told
        );
        using var rig = new Rig(told, bench.Rig.Parts, bench.Rig.Host);
        Experiment Experiment() => new(rig, new Journal(), _ => { }, 1, TestContext.Current.CancellationToken);

        CalibrationResult fit = Calibrator.Calibrate(Experiment(), new CalibrateOptions(), null);
        RunResult run = BeamRun.Run(Experiment(), fit.Calibration!, new RunOptions(Scene with { CapDb = -15 }));

        Finding finding = Assert.Single(fit.Findings);
        Assert.Equal(
            (named, namesBoth),
            ($"{finding.Kind}", finding.Message.Contains("can tell which", StringComparison.Ordinal))
        );
        Assert.Equal((Verdict.Pass, true), (run.Verdict, bench.Falseness(run) <= 0));
    }

    [Fact]
    public void A_run_that_is_resumed_twice_does_not_compare_phases_across_the_pauses()
    {
        Bench Steady() => new(Analyser with { PhaseDriftDegPerS = 0 }, Bench.Uniform(6));
        Calibration calibration = Steady().Calibrated();
        List<Reading> stored = [];
        RunResult? run = null;
        foreach (int stopAfter in new[] { 44, 51, int.MaxValue })
        {
            using var stop = new CancellationTokenSource();
            var journal = new Journal(
                stored.Select(reading =>
                    reading with
                    {
                        Signal = reading.Signal with { PhaseDeg = reading.Signal.PhaseDeg + 100 },
                    }
                )
            );
            Bench bench = Steady();
            Experiment experiment = bench.Experiment(
                journal,
                _ => (stored.Count + journal.Added.Count == stopAfter ? stop : null)?.Cancel(),
                stop.Token
            );
            Exception? stopped = Record.Exception(() =>
                run = BeamRun.Run(experiment, calibration, new RunOptions(Scene))
            );
            Assert.True(stopped is null or OperationCanceledException, stopped?.Message);
            stored = [.. journal.Earlier, .. journal.Added];
        }

        Assert.Equal([44, 51], stored.Where(reading => reading.FollowsPause).Select(reading => reading.Index));
        Assert.Equal((Verdict.Pass, 0), (run!.Verdict, run.Outliers!.Count));
    }

    [Theory]
    [InlineData("Analyser", 0)]
    [InlineData("ConjugatingRadio", 30)]
    [InlineData("Power", -20)]
    public void Element_patterns_are_the_simulators_over_the_main_beam(string kind, double rotationDeg)
    {
        var bench = new Bench(
            new SimulationSettings { Receiver = Enum.Parse<ReceiverKind>(kind), Coupling = 0.2 },
            Bench.Uniform(6)
        );
        var options = new PatternSurveyOptions([rotationDeg], 90 + rotationDeg - 32, 90 + rotationDeg + 32, 8);

        PatternSurveyResult result = PatternSurvey.Measure(bench.Experiment(), bench.Calibrated(), options);

        List<Complex> ratios = [];
        foreach ((int stop, ElementPoint point) in result.Elements[0].Points.Index())
        {
            Complex[] truth = bench.Array.Responses(point.ProbeDeg, bench.Array.TrueRotationsDeg());
            Complex[] each =
            [
                .. result.Elements.Select(
                    (pattern, n) =>
                        Units.Phasor(pattern.Points[stop].GainDbi.Value, pattern.Points[stop].PhaseDeg.Value)
                        * Complex.Exp(new Complex(0, Math.PI * n * Math.Cos(point.ProbeDeg * Math.PI / 180)))
                        / (truth[n] * bench.Array.Channels[n].Cable)
                ),
            ];
            ratios.AddRange(
                each.Select(ratio => ratio * Complex.FromPolarCoordinates(1, -each.Aggregate(Complex.Add).Phase))
            );
        }

        double gainDb = ratios.Select(Units.Db).RootMeanSquare();
        double phaseDeg = ratios.Select(Units.PhaseDeg).RootMeanSquare();
        Bench.Say($"{kind}: {gainDb:0.000} dB and {phaseDeg:0.00} degrees rms, in {result.Readings} readings");
        Assert.InRange(gainDb, 0, 0.2);
        Assert.InRange(phaseDeg, 0, 2);
    }
}
