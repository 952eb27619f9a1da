using System.Globalization;
using RaTestbed.Core;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class OrdinaryLabTests
{
    private static readonly Scene Scene = new([65], [Sector.At(30), Sector.At(120)], -20);

    [Fact]
    public void With_every_trouble_runs_pass_truly_with_honest_intervals_and_nothing_is_blamed()
    {
        Judgement[] runs = Bench.Seeds(6, seed =>
        {
            Bench bench = Bench.OrdinaryLab(seed);
            CalibrationResult fit = bench.Calibrate();
            Assert.Equal(Verdict.Pass, fit.Verdict);
            return Judgement.Of(bench, fit.Calibration!, new RunOptions(Scene with { SignalsDeg = [65, 80] }));
        });

        Assert.All(runs, run =>
            Assert.Equal((Verdict.Pass, 0, false), (run.Result.Verdict, run.Result.Findings.Count, run.IsFalsePass))
        );
        Assert.InRange(Coverage.Ratio(runs.SelectMany(run => run.ErrorsDb)), 0.45, 1.6);
    }

    [Fact]
    public void A_null_that_no_table_can_hold_is_tuned_by_measurement_and_then_checked_afresh()
    {
        // Errors of 4 degrees in each state fill a null to about -15 dB.
        var bench = new Bench(new SimulationSettings { Troubles = new() { StatePhaseDeg = 4 } }, Bench.Uniform(8));
        Calibration calibration = bench.Calibrated();
        var journal = new Journal();

        RunResult run = BeamRun.Run(bench.Experiment(journal), calibration, new RunOptions(Scene with { CapDb = -25 }));

        Assert.Equal(double.DegreesToRadians(4), calibration.Conditions!.StateError, 0.015);
        Assert.Equal((Verdict.Pass, true), (run.Verdict, bench.Falseness(run) <= 0));
        Assert.InRange(run.Tries!.Value, 2, 25);
        Assert.Contains(run.Reasons, reason =>
            reason.StartsWith($"{run.Tries} designs were tried", StringComparison.Ordinal)
        );
        Reading[] checking = [.. journal.Added.SkipWhile(reading => !reading.Stage.Is(Stage.Verification))];
        Assert.All(checking, reading => Assert.Equal(run.Beam.Codes, reading.Setting.Codes));
        Assert.InRange(checking.Length, 12, 96);
    }

    [Fact]
    public void A_rig_that_warms_up_is_followed_and_its_drift_is_in_the_uncertainty()
    {
        var warming = new LabTroubles { WarmUpDeg = 9, WarmUpS = 600 };
        var bench = new Bench(new SimulationSettings { DriftDbPerHour = 3, Troubles = warming }, Bench.Uniform(8));
        Calibration calibration = bench.Calibrated();
        ((Devices.VirtualTime)bench.Rig.Time).Advance(TimeSpan.FromMinutes(14), TestContext.Current.CancellationToken);

        RunResult run = bench.Run(calibration, Scene);

        Assert.Equal(Verdict.Pass, run.Verdict);
        Assert.Equal(
            [FindingKind.DriftedChannels, FindingKind.ChangedLevel],
            run.Findings.Select(finding => finding.Kind)
        );
        double driftDb = 3 * bench.Rig.Time.GetElapsedTime(0).TotalHours;
        Assert.Equal(driftDb / Math.Sqrt(2), run.Directions[0].Budget!.DriftDb, 0.1);
        Assert.Equal(bench.Array.TrueGainDb(65), run.Directions[0].MeasuredDb, 1.96 * run.Directions[0].UncertaintyDb);
    }

    [Fact]
    public void The_reference_levels_stated_uncertainty_enters_every_gain()
    {
        var bench = new Bench(new SimulationSettings(), Bench.Uniform(4) with { IsotropicUncertaintyDb = 0.4 });

        RunResult run = bench.Run(bench.Calibrated(), new Scene([70], []));

        Assert.Equal(0.4, run.Directions[0].UncertaintyDb, 0.02);
        Assert.Contains(run.Notices, notice => notice.Kind == "uncertain_gains");
    }

    [Fact]
    public void Backlash_that_the_room_blurs_is_named_from_all_the_rotators_together()
    {
        CalibrationResult fit = Bench.OrdinaryLab(1, settings => settings with { BacklashDeg = 15 }).Calibrate();

        Assert.Contains(fit.Reasons, reason => reason.Contains("approach_deg", StringComparison.Ordinal));
    }

    [Fact]
    public void An_analyser_tells_its_floor_from_a_leak_and_no_rig_is_called_perfectly_repeatable()
    {
        Calibration calibration = Bench
            .OrdinaryLab(1, settings => settings with { Receiver = ReceiverKind.Analyser })
            .Calibrated();

        Assert.Equal(-90, calibration.Receiver.FloorDbm.Value, 3 * calibration.Receiver.FloorDbm.Uncertainty);
        Assert.InRange(calibration.Conditions!.Repeatability, 0.001, 0.03);
    }

    [Fact]
    public void The_margin_under_a_deep_cap_never_costs_the_beam_its_gain()
    {
        double[] costsDb = Bench.Seeds(6, CostDb);

        Assert.All(costsDb, costDb => Assert.InRange(costDb, -0.5, 1));

        static double CostDb(int seed)
        {
            var bench = new Bench(
                new SimulationSettings { Seed = seed, Receiver = ReceiverKind.Analyser },
                Bench.Uniform(6)
            );
            Calibration calibration = bench.Calibrated();
            return TrueGainDb(-20) - TrueGainDb(-35);

            double TrueGainDb(double capDb)
            {
                bench.Run(calibration, new Scene([95], [Sector.At(60), Sector.At(130)], capDb));
                return bench.Array.TrueGainDb(95);
            }
        }
    }

    [Fact]
    public void A_cap_out_of_reach_leaves_the_best_beam_that_the_rig_can_hold_and_says_so() => Bench.Seeds(2, seed =>
        {
            Bench bench = Bench.OrdinaryLab(seed);
            Calibration calibration = bench.Calibrated();
            bench.Run(calibration, Scene);
            double usualDb = bench.Array.TrueGainDb(65);

            RunResult run = bench.Run(calibration, Scene with { CapDb = -50 });

            double leakDb = Math.Max(bench.Array.TrueGainDb(30), bench.Array.TrueGainDb(120));
            string said = Assert.Single(run.Reasons, reason =>
                reason.StartsWith("The best beam", StringComparison.Ordinal)
            );
            Assert.NotEqual(Verdict.Pass, run.Verdict);
            Assert.InRange(usualDb - bench.Array.TrueGainDb(65), -0.5, 1);
            Assert.InRange(double.Parse(said.Split(' ')[^2], CultureInfo.InvariantCulture), leakDb, -20);
            return run;
        });

    [Fact]
    public void A_cap_out_of_reach_across_a_sector_costs_no_gain_and_promises_none()
    {
        Bench bench = Bench.OrdinaryLab(7);

        RunResult run = bench.Run(bench.Calibrated(), new Scene([115], [new Sector(45, 62)], -45));

        // Eight elements of 8 dBi have 17 dB, less half a decibel that coupling takes.
        Assert.InRange(bench.Array.TrueGainDb(115), 15.5, 17.5);
        Assert.InRange(run.FurtherGainDb!.Value, 0, 0.5);
        Assert.All(Enumerable.Range(45, 18), angle => Assert.InRange(bench.Array.TrueGainDb(angle), -300, -20));
    }

    [Fact]
    public void A_leak_is_not_taken_for_the_floor()
    {
        Calibration calibration = Bench.OrdinaryLab(6).Calibrated();

        Assert.Equal(-45 - 25, calibration.Conditions!.LeakDbm!.Value, 4.0);
        Assert.Equal(-90, calibration.Receiver.FloorDbm.Value, 3 * calibration.Receiver.FloorDbm.Uncertainty);
    }

    [Theory]
    [InlineData("Floor", "source's power")]
    [InlineData("Leakage", "Shield")]
    [InlineData("StateErrors", "measured table")]
    [InlineData("Repeatability", "cables down")]
    [InlineData("Drift", "warm up")]
    [InlineData("CodeSteps", "more bits")]
    public void The_report_on_the_range_names_the_limit_and_a_run_meets_its_depth(string cause, string advice)
    {
        LabTroubles troubles = cause switch
        {
            "Leakage" => new() { LeakDb = -8 },
            "StateErrors" => new() { StatePhaseDeg = 3 },
            "Repeatability" => new() { CableRepeatDeg = 1.5 },
            "Drift" => new() { WarmUpDeg = 10, WarmUpS = 300 },
            _ => new(),
        };
        var bench = new Bench(
            new SimulationSettings { FloorDbm = cause == "Floor" ? -70 : -100, Troubles = troubles },
            cause == "CodeSteps" ? Bench.Uniform(6, phaseBits: 3, attenuators: false) : Bench.Uniform(6)
        );

        CalibrationResult fit = bench.Calibrate();
        RunResult run = bench.Run(
            fit.Calibration!,
            new Scene([90], [Sector.At(55), Sector.At(125)], fit.Range!.DeepestNullDb + 2)
        );

        Assert.Equal(cause, $"{fit.Range.Limits[0].Cause}");
        Assert.Contains(advice, fit.Range.Advice, StringComparison.Ordinal);
        Assert.Equal(Verdict.Pass, run.Verdict);
    }
}
