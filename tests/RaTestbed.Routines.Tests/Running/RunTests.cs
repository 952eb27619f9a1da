using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class RunTests
{
    private static readonly Scene Scene = new([55], [Sector.At(20), Sector.At(120)], -15);
    private static readonly Lazy<Calibration> Known = new(() => Healthy().Calibrated());

    public static TheoryData<string> RigNames => [.. Rigs.Keys];

    private static Dictionary<string, RigLayout> Rigs =>
        new()
        {
            ["phase only"] = Bench.Uniform(6, attenuators: false),
            ["three bits"] = Bench.Uniform(6, phaseBits: 3),
            ["no rotators"] = Bench.Uniform(5, (element, _) => element with { MinDeg = 0, MaxDeg = 0 }),
            ["two rotators"] = Bench.Uniform(6, (element, n) => element with { SharedRotator = n / 3 }),
            ["coarse rotators"] = Bench.Uniform(5, (element, _) => element with { StepDeg = 15 }),
            ["one-sided limits"] = Bench.Uniform(5, (element, _) => element with { MinDeg = -40, MaxDeg = 0 }),
            ["uneven places"] = Bench.Uniform(5, (element, n) =>
                element with
                {
                    PositionWavelengths = (0.5 * n) + (0.06 * n * n),
                }
            ),
            ["a failed element"] = Bench.Uniform(6, (element, n) => element with { Failed = n == 2 }),
            ["a short probe"] = Bench.Uniform(5) with { ProbeMinDeg = 50, ProbeMaxDeg = 125 },
            ["two elements"] = Bench.Uniform(2),
        };

    [Fact]
    public void The_papers_scene_passes_and_is_true()
    {
        var bench = new Bench(new SimulationSettings());

        RunResult result = bench.Run(bench.Calibrated(), Bench.PaperScene);

        Assert.Equal((Verdict.Pass, true, 0), (result.Verdict, bench.Falseness(result) <= 0, result.Findings.Count));
        Assert.Equal(10 * Math.Log10(0.782 * 94.64), result.Directions[0].ModelDb, 0.02);
        Assert.All(result.Directions.Take(2), signal =>
            Assert.Equal(bench.Array.TrueGainDb(signal.AngleDeg), signal.MeasuredDb, 0.1)
        );
        Assert.InRange(result.RotationGainDb!.Value, 2, 4);
        Assert.InRange(result.Readings, 1, 12 * 15 * 4);
        Assert.Equal(0, bench.Array.ReadingsWhileMoving);
    }

    [Theory]
    [MemberData(nameof(RigNames))]
    public void Other_rigs_calibrate_and_pass(string name)
    {
        var bench = new Bench(new SimulationSettings(), Rigs[name]);
        Calibration calibration = bench.Calibrated();

        RunResult result = bench.Run(calibration, new Scene([60], [Sector.At(115)]));

        Assert.Empty(result.Findings);
        Assert.Equal((Verdict.Pass, true), (result.Verdict, bench.Falseness(result) <= 0));
    }

    [Fact]
    public void One_element_is_simply_turned_toward_the_signal()
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(1));

        RunResult result = bench.Run(bench.Calibrated(), new Scene([40], []));

        Assert.Equal(Verdict.Pass, result.Verdict);
        Assert.Equal(-50, bench.Array.TrueRotationsDeg()[0], 2.0);
    }

    [Fact]
    public void Rotation_that_gains_nothing_is_reported_as_nothing()
    {
        RunResult result = Healthy().Run(Known.Value, new Scene([90], []));

        Assert.Equal(
            (Verdict.Pass, 0, "unrotated"),
            (result.Verdict, result.RotationGainDb, result.Candidates.Single(candidate => candidate.Chosen).Name)
        );
    }

    [Fact]
    public void A_whole_sector_stays_under_the_cap()
    {
        Bench bench = Healthy();

        RunResult result = bench.Run(Known.Value, new Scene([60], [new Sector(105, 135)], -12));

        Assert.Equal(Verdict.Pass, result.Verdict);
        Assert.All(Enumerable.Range(0, 121), step =>
            Assert.InRange(bench.Array.TrueGainDb(105 + (step / 4.0)), -300, -11.9)
        );
    }

    [Fact]
    public void Coupling_defeats_the_open_loop_and_not_the_closed_one()
    {
        Scene deep = Scene with { CapDb = -25 };
        Bench bench = Healthy();

        RunResult open = bench.Run(Known.Value, deep, openLoop: true);
        Assert.Equal((Verdict.Fail, true), (open.Verdict, bench.Falseness(open) > 0));
        Assert.Equal(Verdict.Pass, bench.Run(Known.Value, deep).Verdict);

        var uncoupled = new Bench(new SimulationSettings { Coupling = 0 }, Bench.Uniform(8));
        RunResult trusted = uncoupled.Run(uncoupled.Calibrated(), Scene, openLoop: true);
        Assert.Equal((Verdict.Pass, 3 * 4), (trusted.Verdict, trusted.Readings));
    }

    [Theory]
    [InlineData("JammedRotator", "Fail")]
    [InlineData("DeadChannel", "Pass")]
    [InlineData("ChangedChannel", "Pass")]
    public void A_fault_after_calibration_is_named_by_the_check_and_by_both_kinds_of_run(string kind, string closedLoop)
    {
        Bench bench = Healthy();
        CheckResult before = CalibrationCheck.Check(bench.Experiment(), Known.Value);
        bench.Array.Faults = kind switch
        {
            "JammedRotator" => new() { JammedRotators = [3] },
            "DeadChannel" => new() { DeadChannels = [3] },
            _ => new() { ChangedCables = [3] },
        };

        CheckResult after = CalibrationCheck.Check(bench.Experiment(), Known.Value);
        RunResult open = bench.Run(Known.Value, Scene, openLoop: true);
        RunResult closed = bench.Run(Known.Value, Scene);

        Assert.Equal(
            (Verdict.Pass, Verdict.Fail, Verdict.Fail, closedLoop),
            (before.Verdict, after.Verdict, open.Verdict, $"{closed.Verdict}")
        );
        Assert.InRange(after.Readings, 1, (3 * 8) + 2);
        Assert.All([after.Findings, open.Findings, closed.Findings], findings =>
            Assert.Equal((kind, 3), ($"{Assert.Single(findings).Kind}", findings[0].Elements.Single()))
        );
    }

    [Fact]
    public void A_fault_between_the_prediction_and_the_check_fails_the_run()
    {
        Bench bench = Healthy();
        double predictedDb = 0;
        Experiment experiment = bench.Experiment(listener: what =>
        {
            if (what is PredictionFixed prediction)
            {
                predictedDb = prediction.Pattern.Single(point => point.AngleDeg == 55).PredictedDb;
                bench.Array.Faults = new() { DeadChannels = [4] };
            }
        });

        RunResult result = BeamRun.Run(experiment, Known.Value, new RunOptions(Scene));

        Assert.Equal(
            (Verdict.Fail, Verdict.Fail, predictedDb),
            (result.Verdict, result.Directions[0].Verdict, result.Directions[0].PredictedDb)
        );
    }

    [Fact]
    public void A_source_that_has_changed_its_power_makes_the_run_inconclusive()
    {
        RunResult result = new Bench(new SimulationSettings { IsotropicDbm = -47 }, Bench.Uniform(8)).Run(
            Known.Value,
            Scene
        );

        Assert.Equal(Verdict.Inconclusive, result.Verdict);
        Assert.Contains("2.0 dB lower", Assert.Single(result.Findings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Rotators_that_have_all_stopped_turning_never_give_a_pass()
    {
        Bench bench = Healthy();
        bench.Array.Faults = new() { JammedRotators = [1, 2, 3, 4, 5, 6, 7, 8] };

        RunResult result = bench.Run(Known.Value, Scene);

        Assert.Equal(
            (Verdict.Inconclusive, FindingKind.ChangedArray),
            (result.Verdict, Assert.Single(result.Findings).Kind)
        );
    }

    [Fact]
    public void A_failed_element_is_neither_turned_nor_turned_up()
    {
        var bench = new Bench(new SimulationSettings(), Rigs["a failed element"]);
        bench.Array.Rotators[2].Stalled = true;

        RunResult result = bench.Run(bench.Calibrated(), Scene);

        Assert.Equal((Verdict.Pass, 63), (result.Verdict, bench.Array.AttenuatorCodes[2]));
    }

    [Fact]
    public void A_receiver_that_rounds_is_not_taken_for_an_exact_one()
    {
        var bench = new Bench(new SimulationSettings { NoiseDb = 0.005 }, Bench.Uniform(4));
        var meter = new Rounding(bench.Rig.Parts.Receiver.Device, 0.4);
        using var rig = new Rig(bench.Layout, bench.Rig.Parts with { Receiver = new("meter", meter) }, bench.Rig.Host);
        Experiment Experiment() => new(rig, new Journal(), _ => { }, 1, TestContext.Current.CancellationToken);

        Calibration calibration = Calibrator.Calibrate(Experiment(), new CalibrateOptions(), null).Calibration!;
        DirectionResult signal = BeamRun.Run(Experiment(), calibration, new RunOptions(new Scene([60], []))).Directions[
            0
        ];

        Assert.Equal(0.4 / Math.Sqrt(12), signal.UncertaintyDb, 0.06);
        Assert.Equal(bench.Array.TrueGainDb(60), signal.MeasuredDb, 2 * signal.UncertaintyDb);
    }

    [Fact]
    public void A_stored_check_is_not_trusted_once_a_small_change_has_filled_its_null()
    {
        var journal = new Journal();
        var options = new RunOptions(Scene);
        double nearestDeg = BeamRun
            .Run(Healthy().Experiment(journal), Known.Value, options)
            .Directions.Skip(1)
            .MaxBy(found => found.MeasuredDb)!
            .AngleDeg;
        Reading[] stored = [.. journal.Added.SkipLast(1)];
        Reading[] deeper =
        [
            .. stored.Select(reading =>
                reading.Stage.Is(Stage.Verification) && reading.Setting.Source.AzimuthDeg == nearestDeg
                    ? reading with
                    {
                        Signal = new(reading.Signal.LevelDbm - 12),
                    }
                    : reading
            ),
        ];

        Assert.Equal(
            Verdict.Pass,
            BeamRun.Run(Healthy().Experiment(new Journal(stored)), Known.Value, options).Verdict
        );
        Rig rig = Healthy().Rig;
        Assert.Throws<InputException>(() =>
            Resumption.CheckUnchanged(
                deeper,
                setting => rig.Measure(setting, TestContext.Current.CancellationToken).LevelDbm,
                capDbm: stored.Last(reading => reading.Setting.Source.AzimuthDeg == nearestDeg).Signal.LevelDbm - 3
            )
        );
    }

    [Fact]
    public void A_cap_beneath_the_floor_is_inconclusive_and_says_so()
    {
        var bench = new Bench(new SimulationSettings { FloorDbm = -65 }, Bench.Uniform(5));

        RunResult result = bench.Run(bench.Calibrated(), new Scene([55], [Sector.At(120)], -32));

        Assert.Equal(Verdict.Inconclusive, result.Verdict);
        Assert.Contains(result.Reasons, reason => reason.Contains("floor", StringComparison.Ordinal));
    }

    [Fact]
    public void A_scene_that_the_rig_cannot_meet_says_so_and_why()
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(3, phaseBits: 2, attenuators: false));

        RunResult result = bench.Run(
            bench.Calibrated(),
            new Scene([90], [Sector.At(60), Sector.At(75), Sector.At(110)], -30)
        );

        Assert.Equal(Verdict.Fail, result.Verdict);
        Assert.StartsWith(
            "No codes were found that meet the cap of -30 dB",
            result.Reasons[0],
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_direction_beyond_the_probes_reach_is_refused_before_anything_moves()
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(8) with { ProbeMinDeg = 30 });

        Assert.Contains(
            "cannot reach 20 degrees",
            Assert.Throws<InputException>(() => bench.Run(Known.Value, Scene)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(0, bench.Rig.Time.GetTimestamp());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(40)]
    [InlineData(130)]
    public void An_interrupted_run_resumes_without_retaking_readings_unless_the_rig_has_changed(int stopAfter)
    {
        using var stop = new CancellationTokenSource();
        var first = new Journal();
        Experiment interrupted = Healthy()
            .Experiment(first, _ => (first.Added.Count == stopAfter ? stop : null)?.Cancel(), stop.Token);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            BeamRun.Run(interrupted, Known.Value, new RunOptions(Scene))
        );
        Bench same = Healthy();
        Bench changed = Healthy();
        var rest = new Journal(first.Added);
        changed.Array.Faults = new() { ChangedCables = [2, 5, 6] };

        RunResult result = BeamRun.Run(same.Experiment(rest), Known.Value, new RunOptions(Scene));

        Assert.Equal((Verdict.Pass, stopAfter, stopAfter), (result.Verdict, first.Added.Count, rest.Added[0].Index));
        Assert.Equal(result.Readings, stopAfter + rest.Added.Count);
        Assert.Contains(
            "changed or drifted",
            Assert
                .Throws<InputException>(() =>
                    BeamRun.Run(changed.Experiment(new Journal(first.Added)), Known.Value, new RunOptions(Scene))
                )
                .Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_sweep_measures_the_true_pattern_beside_the_runs_prediction()
    {
        Bench bench = Healthy();
        RunResult run = bench.Run(Known.Value, Scene);

        SweepResult sweep = Sweeper.Sweep(
            bench.Experiment(),
            Known.Value,
            new SweepOptions(run.Beam, Scene, 15, 101, 5) { Predicted = run.Pattern }
        );

        Assert.Equal(
            [.. Enumerable.Range(3, 18).Select(step => 5.0 * step), 101],
            sweep.Pattern.Select(point => point.AngleDeg)
        );
        Assert.All(sweep.Pattern.Where(point => point.MeasuredDb > -10), point =>
            Assert.Equal(bench.Array.TrueGainDb(point.AngleDeg), point.MeasuredDb!.Value, 0.3)
        );
        Assert.Equal(
            run.Directions[0].PredictedDb,
            sweep.Pattern.Single(point => point.AngleDeg == 55).PredictedDb,
            1e-6
        );
        Assert.InRange(sweep.RmsErrorDb, 0, 0.6);
    }

    [Fact]
    public void A_sweep_with_no_beam_shows_a_broadside_beam_of_full_gain()
    {
        var bench = new Bench(SimulationSettings.Ideal with { CablePhaseDeg = 180 }, Bench.Uniform(4));

        SweepResult sweep = Sweeper.Sweep(bench.Experiment(), bench.Calibrated(), new SweepOptions(StepDeg: 30));

        Assert.Equal(8 + (10 * Math.Log10(4)), sweep.Pattern[3].MeasuredDb!.Value, 0.03);
        Assert.InRange(sweep.Pattern[2].MeasuredDb!.Value, -300, -15);
    }

    private static Bench Healthy() => new(new SimulationSettings(), Bench.Uniform(8));

    private sealed class Rounding(IReceiver exact, double stepDb) : IReceiver
    {
        public string Connect(CancellationToken cancellation) => "rounding";

        public ReceivedSignal Read(CancellationToken cancellation) =>
            new(stepDb * Math.Round(exact.Read(cancellation).LevelDbm / stepDb));
    }
}
