using MathNet.Numerics.Statistics;

namespace RaTestbed.Routines.Tests;

/// <summary>
/// Whole jobs on full-wave antennas, beside the best design on their true responses. See docs/running.md.
/// </summary>
[Trait("Category", "Long")]
public class JudgedRuns
{
    private const int Rigs = 30;

    /// <summary>The limits hold on any seeds, so they are wider than the figures that are usual.</summary>
    [Theory(Explicit = true)]
    [InlineData(RigKind.Clean, 0.2, 0.5)]
    [InlineData(RigKind.Analyser, 0.2, 0.5)]
    [InlineData(RigKind.Troubled, 0.6, 1)]
    [InlineData(RigKind.Unlike, 0.1, 0.2)]
    public void Runs_come_near_the_true_optimum(RigKind kind, double medianLossDb, double ninthDecileLossDb)
    {
        (Judgement Run, double LossDb)[] judged = FreshSeeds.Each(Rigs, seed => Judge(kind, seed, ninthDecileLossDb));
        Judgement[] runs = [.. judged.Select(one => one.Run)];
        double[] lossesDb = [.. judged.Select(one => one.LossDb)];
        Estimate[] gains = [.. runs.SelectMany(run => run.ErrorsDb)];
        Estimate[] responses = [.. runs.SelectMany(run => run.ResponseErrors)];
        int passes = runs.Count(run => run.Result.Verdict == Verdict.Pass);

        Judgement[] untrue = [.. runs.Where(run => run.IsFalsePass)];
        int overCap = untrue.Count(run => run.TrueLeakDb > run.Result.Scene.CapDb);
        Bench.Say(
            $"{passes} of {Rigs} pass; of those, {overCap} are truly over the cap, and "
                + $"{untrue.Length - overCap} truly more than the tolerance from their prediction"
        );
        Bench.Say(
            $"gain lost: median {lossesDb.Median():0.00} dB, mean {lossesDb.Average():0.00}, worst "
                + $"{lossesDb.Max():0.00}; "
                + $"the runs expected {runs.Average(run => run.Result.FurtherGainDb ?? 0):0.00} from other rotations"
        );
        Bench.Say(
            $"{runs.Average(run => run.ReadingsEach):0.0} readings for each element and direction, "
                + $"{runs.Average(run => run.Poses):0.0} moves of the rotators, "
                + $"{runs.Average(run => run.ProbeMoves):0} of the probe"
        );
        Bench.Say(
            $"gains: {100 * Coverage.Of(gains):0}% inside their 95% intervals; error over stated "
                + $"{Coverage.Ratio(gains):0.00}"
        );
        Bench.Say(
            $"exported responses: {100 * responses.Select(error => error.Value).RootMeanSquare():0.0}% off; "
                + $"error over stated {Coverage.Ratio(responses):0.00}"
        );

        // A prediction shares the receiver's law with its check, so a pass cannot see the error of a detector's.
        Assert.Equal(0, overCap);
        Assert.InRange(untrue.Length, 0, kind == RigKind.Troubled ? 2 : 0);
        Assert.InRange(passes, Rigs - 2, Rigs);
        Assert.InRange(lossesDb.Median(), -0.1, medianLossDb);
        Assert.InRange(lossesDb.Quantile(0.9), -0.1, ninthDecileLossDb);
        Assert.InRange(Coverage.Ratio(gains), 0.5, 1.5);
        Assert.InRange(Coverage.Ratio(responses), 0.5, 1.6);
    }

    /// <summary>These seeds were drawn afresh, after the last change to the search.</summary>
    [Theory(Explicit = true)]
    [InlineData(RigKind.Clean, 325903, "A median of # dB is lost, and # dB at worst")]
    [InlineData(RigKind.Troubled, 585313, "With every trouble: # and # dB")]
    public void The_readmes_losses_hold(RigKind kind, int firstSeed, string words)
    {
        (Judgement Run, double LossDb)[] judged = Bench.Seeds(Rigs, nth =>
            Judge(kind, firstSeed + nth - 1, notableDb: 1)
        );

        Assert.DoesNotContain(judged, one => one.Run.IsFalsePass && one.Run.TrueLeakDb > one.Run.Result.Scene.CapDb);
        Published.Holds("README.md", words, judged.Select(one => one.LossDb).Median(), judged.Max(one => one.LossDb));
    }

    [Fact(Explicit = true)]
    public void A_cap_out_of_reach_leaves_a_good_beam()
    {
        (double CostDb, double NullDb)[] runs = FreshSeeds.Each(Rigs, seed =>
        {
            var rig = JudgedRig.Draw(RigKind.Troubled, seed);
            Calibration calibration = rig.Bench.Calibrated();
            Judgement Under(double capDb) =>
                Judgement.Of(rig.Bench, calibration, new RunOptions(rig.Scene with { CapDb = capDb }));
            (Judgement usual, Judgement deep) = (Under(-20), Under(-45));
            return (usual.TrueGainDb - deep.TrueGainDb, deep.TrueLeakDb);
        });
        double[] costsDb = [.. runs.Select(run => run.CostDb)];
        double[] nullsDb = [.. runs.Select(run => run.NullDb)];

        Bench.Say(
            $"a cap of -45 dB costs a median of {costsDb.Median():0.00} dB against -20, and at most "
                + $"{costsDb.Max():0.00}"
        );
        Bench.Say($"it leaves a median null of {nullsDb.Median():0.0} dB, and at worst {nullsDb.Max():0.0}");

        Assert.InRange(costsDb.Quantile(0.9), -1, 1);
        Assert.InRange(nullsDb.Max(), -100, -20);
    }

    private static (Judgement Run, double LossDb) Judge(RigKind kind, int seed, double notableDb)
    {
        var rig = JudgedRig.Draw(kind, seed);
        var run = Judgement.Of(rig.Bench, rig.Bench.Calibrated(), new RunOptions(rig.Scene));
        double lossDb = new TrueOptimum(rig.Bench.Array, rig.Scene).BestGainDb() - run.TrueGainDb;
        if (run.Result.Verdict != Verdict.Pass || run.IsFalsePass || lossDb > notableDb)
        {
            Bench.Say(
                $"  {rig.Description}: {run.Result.Verdict}, {lossDb:0.00} dB lost, a null of {run.TrueLeakDb:0.0} dB"
            );
        }

        return (run, lossDb);
    }
}
