using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

/// <summary>The figures for an ordinary lab in the README, docs/calibration.md and docs/running.md.</summary>
[Trait("Category", "Long")]
public class LongLabChecks
{
    private const int Seeds = 100;

    /// <summary>Seeds that no other test uses.</summary>
    private const int FirstSeed = 8000;

    private static readonly Scene[] Scenes =
    [
        new([50, 65], [Sector.At(100), Sector.At(150)], -15),
        new([130], [Sector.At(75)], -20),
    ];

    [Theory(Explicit = true)]
    [InlineData("Power")]
    [InlineData("Analyser")]
    public void Runs_with_every_trouble(string receiver)
    {
        Rigged[] rigs = Bench.Seeds(Seeds, seed =>
            Try(
                Bench.OrdinaryLab(FirstSeed + seed, settings =>
                    settings with
                    {
                        Receiver = Enum.Parse<ReceiverKind>(receiver),
                    }
                )
            )
        );
        Judgement[] runs = [.. rigs.SelectMany(rig => rig.Runs)];
        Judgement[] passes = [.. runs.Where(run => run.Result.Verdict == Verdict.Pass)];
        Estimate[] errors = [.. runs.SelectMany(run => run.ErrorsDb)];
        double coverage = Coverage.Of(errors);
        int blamed = rigs.Count(rig =>
            rig.Fit.Findings.Concat(rig.Runs.SelectMany(run => run.Result.Findings))
                .Any(finding => finding.Elements.Count > 0)
        );
        int overCap = passes.Count(run => run.TrueLeakDb > run.Result.Scene.CapDb);

        Bench.Say(
            $"{receiver}: {rigs.Count(rig => rig.Fit.Verdict == Verdict.Pass)} of {Seeds} calibrations pass, "
                + $"in {rigs.Average(rig => rig.Fit.Readings) / 8:0} readings an element; {blamed} blame an element"
        );
        Bench.Say(
            $"  {passes.Length} of {runs.Length} runs pass; "
                + $"of those, {overCap} are truly over the cap, and "
                + $"{passes.Count(run => run.IsFalsePass) - overCap} truly more than the tolerance from "
                + $"their prediction"
        );
        Bench.Say(
            $"  signals: error {errors.Select(error => error.Value).RootMeanSquare():0.00} dB rms, "
                + $"stated {errors.Average(error => error.Uncertainty):0.00} dB; "
                + $"{100 * coverage:0.0}% of {errors.Length} inside their 95% intervals"
        );
        Bench.Say(
            $"  {runs.Average(run => run.ReadingsEach):0.0} readings "
                + $"for each element and direction; {runs.Average(run => run.Result.Tries):0.0} tries"
        );

        Assert.Equal((0, 0), (blamed, overCap));
        Assert.InRange(passes.Length, 0.95 * runs.Length, runs.Length);
        Assert.InRange(coverage, 0.92, receiver == "Power" ? 0.98 : 1);
        Assert.InRange(Coverage.Ratio(errors), 0.6, 1.2);
        if (receiver == "Power")
        {
            Published.Holds(
                "README.md",
                "# of 200 runs pass, in about # readings for each element and direction. Gains are off by # dB rms",
                passes.Length,
                runs.Average(run => run.ReadingsEach),
                errors.Select(error => error.Value).RootMeanSquare()
            );
        }
    }

    private static Rigged Try(Bench bench)
    {
        CalibrationResult fit = bench.Calibrate();
        Assert.NotNull(fit.Calibration);
        return new(fit, [.. Scenes.Select(scene => Judgement.Of(bench, fit.Calibration, new RunOptions(scene)))]);
    }

    private sealed record Rigged(CalibrationResult Fit, Judgement[] Runs);
}
