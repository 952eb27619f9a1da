using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public class OwnDesignTests
{
    private static readonly Scene Scene = new([50], [Sector.At(100)], -15);
    private static readonly Lazy<Calibration> Known = new(() => Healthy().Calibrated());

    [Fact]
    public void The_fixed_scheme_holds_every_element_at_broadside_and_agrees_with_what_rotation_gained()
    {
        Bench bench = Healthy();

        RunResult rotatable = bench.Run(Known.Value, Scene);
        double rotatableDb = bench.Array.TrueGainDb(50);
        RunResult held = bench.Run(Known.Value, new RunOptions(Scene) { Scheme = Scheme.Fixed });

        Assert.Equal((Verdict.Pass, 0), (held.Verdict, held.RotationGainDb));
        Assert.All(held.Beam.RotationsDeg, angle => Assert.Equal(0, angle, 0.02));

        // Six elements of 8 dBi, each 40 degrees off its boresight.
        Assert.Equal((10 * Math.Log10(6)) + 8 - (12 * Math.Pow(40 / 65.0, 2)), held.Directions[0].ModelDb, 0.15);

        // Both runs point alike, so the pointing's share of the interval does not count between them.
        double uncertaintyDb = Math.Sqrt(
            Math.Pow(rotatable.RotationGainUncertaintyDb!.Value, 2) - Math.Pow(held.PointingUncertaintyDb!.Value, 2)
        );
        Assert.InRange(uncertaintyDb, 0.03, 0.2);
        Assert.Equal(rotatableDb - bench.Array.TrueGainDb(50), rotatable.RotationGainDb!.Value, 2.5 * uncertaintyDb);
    }

    [Fact]
    public void What_rotation_gained_counts_the_margin_that_a_fixed_run_would_pay()
    {
        // 160 degrees is a grating lobe of 60, so only turning parts them, and a fixed beam gains little over the cap.
        RigLayout layout = Bench.Uniform(6, (element, n) => element with { PositionWavelengths = 0.695 * n });
        var bench = new Bench(new SimulationSettings { Coupling = 0 }, layout with { IsotropicUncertaintyDb = 0.5 });
        Calibration calibration = bench.Calibrated();
        Scene scene = new([60], [Sector.At(160)], -10);

        RunResult rotatable = bench.Run(calibration, scene);
        double rotatableDb = bench.Array.TrueGainDb(60);
        bench.Run(calibration, new RunOptions(scene) { Scheme = Scheme.Fixed });

        double trueDb = rotatableDb - bench.Array.TrueGainDb(60);
        double bareDb = rotatable.Candidates.Single(one => one.Chosen).MinGainDb - rotatable.Candidates[0].MinGainDb;
        Assert.Equal(trueDb, rotatable.RotationGainDb!.Value, 1.96 * rotatable.RotationGainUncertaintyDb!.Value);
        Assert.InRange(Math.Abs(trueDb - rotatable.RotationGainDb.Value), 0, (trueDb - bareDb) / 2);
    }

    [Fact]
    public void Weights_for_ideal_elements_give_their_pattern_through_unequal_cables()
    {
        var bench = new Bench(new SimulationSettings { Coupling = 0, CableLossDb = 2 }, Bench.Uniform(6));

        // A binomial taper has no side lobes: its pattern is cos^5 of half the phase step.
        Complex[] binomial = [1, 5, 10, 10, 5, 1];
        RunResult run = bench.Run(
            bench.Calibrated(),
            new RunOptions(new Scene([90], [Sector.At(30)], -25)) { Design = new(new double[6], binomial) }
        );

        Assert.Equal((Verdict.Pass, null), (run.Verdict, run.RotationGainDb));
        Assert.Equal(8 + (10 * Math.Log10(32 * 32 / 252.0)), run.Directions[0].ModelDb, 1e-6);
        double fallDb =
            (12 * Math.Pow(20 / 65.0, 2)) - (100 * Math.Log10(Math.Cos(Math.PI / 2 * Math.Cos(70 * Math.PI / 180))));
        Assert.Equal(fallDb, bench.Array.TrueGainDb(90) - bench.Array.TrueGainDb(70), 0.5);
    }

    [Fact]
    public void Weights_worked_out_on_exported_responses_do_on_the_array_what_those_say()
    {
        Bench bench = Healthy();
        double[] rotationsDeg = [-40, -35, -40, -30, -45, -40];
        RunResult first = bench.Run(Known.Value, new RunOptions(Scene) { Design = new(rotationsDeg, null) });
        IReadOnlyList<Complex> signal = first.Responses!.Directions[0].Responses;
        IReadOnlyList<Complex> interferer = first.Responses.Directions[1].Responses;

        // Zero forcing: the signal's responses, less their part along the interferer's.
        Complex along = Inner(interferer, signal) / Inner(interferer, interferer);
        Complex[] weights = [.. signal.Zip(interferer, (own, other) => own - (along * other))];
        RunResult second = bench.Run(
            Known.Value,
            new RunOptions(Scene with { CapDb = -22 }) { Design = new(rotationsDeg, weights) }
        );

        Assert.Equal((Verdict.Pass, Verdict.Pass), (first.Verdict, second.Verdict));
        Assert.All(second.Beam.RotationsDeg.Zip(rotationsDeg), pair => Assert.Equal(pair.Second, pair.First, 0.02));
        double cost = weights
            .Zip(first.Responses.WeightCosts, (weight, each) => each * Math.Pow(weight.Magnitude, 2))
            .Sum();
        Assert.Equal(
            10 * Math.Log10(Math.Pow(Inner(weights, signal).Magnitude, 2) / cost),
            bench.Array.TrueGainDb(50),
            0.15
        );
    }

    [Theory]
    [InlineData(5, 0, "has 5 rotations")]
    [InlineData(6, 120, "its limits are -100 to 100")]
    [InlineData(6, double.NaN, "element 1")]
    public void A_design_that_the_rig_cannot_set_is_refused_before_anything_moves(
        int count,
        double angle,
        string message
    )
    {
        Bench bench = Healthy();
        var options = new RunOptions(Scene) { Design = new([.. Enumerable.Repeat(angle, count)], null) };

        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => bench.Run(Known.Value, options)).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(0, bench.Rig.Time.GetTimestamp());
    }

    private static Complex Inner(IEnumerable<Complex> one, IEnumerable<Complex> other) =>
        one.Zip(other, (a, b) => Complex.Conjugate(a) * b).Aggregate(Complex.Add);

    private static Bench Healthy() => new(new SimulationSettings(), Bench.Uniform(6));
}
