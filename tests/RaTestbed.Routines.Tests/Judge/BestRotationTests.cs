using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

/// <summary>A few of the runs that <see cref="JudgedRuns"/> makes many of.</summary>
public class BestRotationTests
{
    /// <summary>Two signals on either side, which no common angle serves.</summary>
    private static readonly Scene Apart = new([55, 135], [Sector.At(25), Sector.At(160)], -12);

    [Fact]
    public void Each_element_finds_its_own_angle_in_whatever_order_they_are_numbered()
    {
        double[] places = [1.4, 0, 2.1, 0.7];
        var wires = new FullWaveArray(WireAntenna.Reflector, places);
        RigLayout layout = Bench.Uniform(4, (element, n) =>
            element with
            {
                PositionWavelengths = places[n],
                Pattern = wires.LonePattern,
            }
        );
        var bench = new Bench(new SimulationSettings { Antennas = wires.Responses }, layout);

        var run = Judgement.Of(bench, bench.Calibrated(), new RunOptions(Apart));

        var truth = new TrueOptimum(bench.Array, Apart);
        double commonDb = Enumerable.Range(-5, 11).Max(step => truth.GainDb([.. places.Select(_ => 15.0 * step)]));
        Assert.Equal((Verdict.Pass, false), (run.Result.Verdict, run.IsFalsePass));
        Assert.InRange(truth.BestGainDb() - run.TrueGainDb, -0.1, 0.4);
        Assert.InRange(run.TrueGainDb - commonDb, 0.5, 5);
    }

    [Fact]
    public void On_elements_unlike_their_model_the_prediction_and_the_export_are_true()
    {
        Judgement[] runs = Bench.Seeds(6, seed =>
        {
            var rig = JudgedRig.Draw(RigKind.Unlike, seed);
            return Judgement.Of(rig.Bench, rig.Bench.Calibrated(), new RunOptions(rig.Scene));
        });

        Assert.All(runs, run => Assert.Equal((Verdict.Pass, false), (run.Result.Verdict, run.IsFalsePass)));
        Assert.InRange(Coverage.Ratio(runs.SelectMany(run => run.ResponseErrors)), 0.5, 1.6);
    }

    [Fact]
    public void More_effort_tries_more_poses_and_leaves_less_to_gain()
    {
        var bench = new Bench(new SimulationSettings { Coupling = 0.3 }, Bench.Uniform(5));
        Calibration calibration = bench.Calibrated();

        var hasty = Judgement.Of(bench, calibration, new RunOptions(Apart) { Effort = 0.1 });
        var patient = Judgement.Of(bench, calibration, new RunOptions(Apart) { Effort = 2 });

        Assert.Equal(2, hasty.Result.Candidates.Count);
        Assert.InRange(patient.Result.Candidates.Count, 4, 26);
        Assert.InRange(patient.Result.FurtherGainDb!.Value, 0, hasty.Result.FurtherGainDb!.Value / 2);
        Assert.InRange(new TrueOptimum(bench.Array, Apart).BestGainDb() - patient.TrueGainDb, -0.1, 0.3);
    }

    [Theory]
    [InlineData(0.05, false, "from 0.1 to 10")]
    [InlineData(double.NaN, false, "from 0.1 to 10")]
    [InlineData(2, true, "tries none")]
    public void An_effort_that_cannot_be_made_is_refused(double effort, bool openLoop, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<InputException>(() =>
                    BeamRun.CheckInput(Bench.Uniform(4), new(Apart, openLoop) { Effort = effort })
                )
                .Message,
            StringComparison.Ordinal
        );
}
