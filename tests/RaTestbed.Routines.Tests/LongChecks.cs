using MathNet.Numerics.Statistics;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

/// <summary>The figures in the README, docs/calibration.md and docs/running.md.</summary>
[Trait("Category", "Long")]
public class LongChecks
{
    private const int Seeds = 100;

    /// <summary>Seeds that no other test uses, and that nothing was tuned on.</summary>
    private const int FirstSeed = 7000;

    [Theory(Explicit = true)]
    [InlineData(0)]
    [InlineData(0.1)]
    public void Calibration_accuracy(double coupling)
    {
        (Errors Ours, Errors Textbook)[] both = Bench.Seeds(Seeds, seed =>
        {
            var bench = new Bench(
                new SimulationSettings
                {
                    Seed = FirstSeed + seed,
                    NoiseDb = 0.1,
                    Coupling = coupling,
                }
            );
            CalibrationResult result = bench.Calibrate();
            foreach (Finding alarm in result.Findings)
                Bench.Say($"seed {seed}: {alarm.Message}");
            var ours = Errors.Of(bench, result);
            return (ours, Errors.OfRotatingElements(bench, ours.Readings));
        });
        Errors[] all = [.. both.Select(pair => pair.Ours)];
        Errors[] textbook = [.. both.Select(pair => pair.Textbook)];

        Bench.Say(
            $"coupling {coupling}, {Seeds} seeds, at most {all.Max(errors => errors.Readings) / 15.0:0} "
                + $"readings an element, {all.Count(errors => errors.Findings > 0)} false alarms"
        );
        foreach (string name in all[0].ByName.Keys)
        {
            Bench.Say(
                $"  {name}: 95th percentile of rms error {Errors.Percentile95(all, name):0.0000}, "
                    + $"{100 * Errors.Coverage(all, name):0.0}% inside their 95% intervals; "
                    + $"error over stated {Errors.Ratio(all, name):0.00}"
            );
        }
        foreach (string name in textbook[0].ByName.Keys)
        {
            Bench.Say(
                $"  textbook REV {name}: 95th percentile {Errors.Percentile95(textbook, name):0.00}, "
                    + $"median {textbook.Select(errors => errors.Rms(name)).Median():0.00}"
            );
        }

        Assert.InRange(all.Max(errors => errors.Readings), 0, 150 * 15);
        Assert.InRange(all.Count(errors => errors.Findings > 0), 0, 1);
        Published.Holds(
            "README.md",
            coupling > 0 ? "| #° of phase, # dB, and #° of rotator zero" : "Without coupling: #°, # dB and #°",
            Errors.Percentile95(all, "phase_deg"),
            Errors.Percentile95(all, "gain_db"),
            Errors.Percentile95(all, "zero_deg")
        );
        if (coupling > 0)
        {
            // The intervals allow for any coupling of the size that was seen, and the simulator's is only one.
            Assert.All(all[0].ByName.Keys, name => Assert.InRange(Errors.Ratio(all, name), 0.4, 1.2));
            return;
        }

        Assert.InRange(Errors.Percentile95(all, "phase_deg"), 0, 1);
        Assert.InRange(Errors.Percentile95(all, "gain_db"), 0, 0.15);
        Assert.InRange(Errors.Percentile95(all, "zero_deg"), 0, 0.5);
        Assert.All(all[0].ByName.Keys, name => Assert.InRange(Errors.Coverage(all, name), 0.92, 0.98));
    }

    [Fact(Explicit = true)]
    public void Runs_on_the_built_in_rig()
    {
        (RunResult Result, double Falseness, Verdict OpenLoop)[] runs = Bench.Seeds(Seeds, seed =>
        {
            var bench = new Bench(new SimulationSettings { Seed = FirstSeed + seed });
            Calibration calibration = bench.Calibrated();
            RunResult result = bench.Run(calibration, Bench.PaperScene);
            return (result, bench.Falseness(result), bench.Run(calibration, Bench.PaperScene, openLoop: true).Verdict);
        });
        var passes = runs.Where(run => run.Result.Verdict == Verdict.Pass).ToArray();

        Bench.Say(
            $"{passes.Length} of {Seeds} pass; the worst pass is {-passes.Max(run => run.Falseness):0.00} dB "
                + $"inside its limits, by the true state"
        );
        Bench.Say(
            $"readings for each element and direction: mean "
                + $"{runs.Average(run => run.Result.Readings) / 60:0.0}, "
                + $"most {runs.Max(run => run.Result.Readings) / 60.0:0.0}"
        );
        Bench.Say(
            $"rotation gains {runs.Average(run => run.Result.RotationGainDb):0.00} dB on average; "
                + $"{runs.Count(run => run.Result.Findings.Count > 0)} runs raise an alarm; "
                + $"{runs.Count(run => run.OpenLoop == Verdict.Pass)} pass with --open-loop"
        );

        Published.Holds(
            "README.md",
            "# of 100 seeds pass, in about # readings for each element and direction. In open loop # pass",
            passes.Length,
            runs.Average(run => run.Result.Readings) / 60,
            runs.Count(run => run.OpenLoop == Verdict.Pass)
        );
        Assert.InRange(passes.Max(run => run.Falseness), double.NegativeInfinity, new SimulationSettings().NoiseDb);
    }
}
