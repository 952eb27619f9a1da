namespace RaTestbed.Core.Tests;

public class SolverTests
{
    [Fact]
    public void Two_elements_of_any_pattern_match_a_fine_grid_and_stay_under_the_bound()
    {
        var rng = new Rng(1);
        for (int trial = 0; trial < 16; trial++)
        {
            ArrayModel array = Oracle.Uniform(2, (element, n) =>
                element with
                {
                    PositionWavelengths = n * rng.Uniform(0.3, 2),
                    Pattern = trial % 2 == 0 ? element.Pattern : Oracle.RandomPattern(rng),
                    MinDeg = -60,
                    MaxDeg = 75,
                }
            );
            Scene scene = Oracle.RandomScene(rng, 1, 1, rng.Uniform(-25, -5));
            double gridDb = Oracle.BestDb(array, scene, Oracle.Every(2, Oracle.Steps(-60, 75, 0.75)));
            Design design = Oracle.Solve(array, scene, new() { Certify = true });
            Assert.InRange(design.MinGainDb - gridDb, -0.02, 0.2);
            Assert.InRange(design.UpperBoundDb!.Value, Math.Max(gridDb, design.MinGainDb), 20);
        }
    }

    [Theory]
    [InlineData(4, 1, 30)]
    [InlineData(3, 1, 10)]
    [InlineData(9, 3, 15)]
    [InlineData(6, 6, 5)]
    public void Coarse_and_shared_rotators_match_exhaustive_search(int elements, int perRotator, double stepDeg)
    {
        var rng = new Rng(2);
        for (int trial = 0; trial < 10; trial++)
        {
            ArrayModel array = Oracle.Uniform(elements, (element, n) =>
                element with
                {
                    MinDeg = -92,
                    MaxDeg = 94,
                    StepDeg = stepDeg,
                    SharedRotator = n / perRotator,
                    Failed = trial % 3 == 0 && n == 1,
                }
            );
            double signalDeg = rng.Uniform(15, 165);
            Scene scene = Oracle.Scene([signalDeg], [signalDeg + rng.Uniform(-15, 15)], -15);
            double bestDb = Oracle.BestDb(
                array,
                scene,
                Oracle
                    .Every(elements / perRotator, Oracle.Steps(-90, 90, stepDeg))
                    .Select(anglesDeg => anglesDeg.SelectMany(deg => Enumerable.Repeat(deg, perRotator)).ToArray())
            );
            Design design = Oracle.Solve(array, scene, new() { Certify = true });
            Assert.InRange(design.MinGainDb - bestDb, -0.01, 1e-6);
            Assert.InRange(design.UpperBoundDb!.Value, bestDb, 30);
        }
    }

    [Fact]
    public void The_bound_sees_a_spike_that_lies_between_its_grid_angles()
    {
        var spiked = ElementPattern.Tabulated([-90, 10.11, 10.12, 10.13, 90, 180], [1, 1, 3, 1, 1, 5]);
        Design design = Oracle.Solve(
            Oracle.Uniform(1, (element, _) => element with { Pattern = spiked, MinDeg = -40, MaxDeg = 40 }),
            Oracle.Scene([90], []),
            new() { Certify = true }
        );
        Assert.InRange(design.UpperBoundDb!.Value, 20 * Math.Log10(3), 20 * Math.Log10(4.9));
    }

    [Theory]
    [InlineData(55, 60)]
    [InlineData(60, 140)]
    public void The_bound_is_tight_on_the_papers_scenes_and_does_not_depend_on_the_design(double first, double second)
    {
        ArrayModel array = ArrayModel.Uniform(15);
        Scene scene = Oracle.Scene([first, second], [20, 160]);
        Design best = Oracle.Solve(array, scene, new() { Certify = true });
        Design paper = Oracle.Solve(array, scene, new() { Certify = true, Method = SolveMethod.Paper });
        Assert.InRange(best.UpperBoundDb!.Value - best.MinGainDb, 0, 0.02);
        Assert.InRange(paper.UpperBoundDb!.Value - best.MinGainDb, 0, 0.02);
    }

    [Fact]
    public void The_bound_is_tight_even_where_the_dual_would_divide_an_element_between_angles()
    {
        Design design = Oracle.Solve(
            ArrayModel.Uniform(1),
            Oracle.Scene([55, 60], [20, 160]),
            new() { Certify = true }
        );
        double Gain(double deg, double rotationDeg) =>
            8 - Math.Min(30, 12 * Math.Pow((deg - 90 - rotationDeg) / 65, 2));
        double bestDb = Oracle
            .Steps(-102, 102, 0.001)
            .Max(turn =>
                Math.Min(Gain(55, turn), Gain(60, turn)) - Math.Max(0, Math.Max(Gain(20, turn), Gain(160, turn)) + 10)
            );
        Assert.Equal(bestDb, design.MinGainDb, 0.002);
        Assert.InRange(design.UpperBoundDb!.Value - bestDb, 0, 0.05);
    }

    [Fact]
    public void A_narrow_peak_over_four_beams_phases_is_found()
    {
        Design design = Oracle.Solve(
            ArrayModel.Uniform(4),
            Oracle.Scene([23.35, 136.9, 55.36, 40.89], []),
            new() { Certify = true }
        );
        Assert.InRange(design.UpperBoundDb!.Value - design.MinGainDb, 0, 0.03);
    }

    [Fact]
    public void The_number_of_threads_changes_nothing()
    {
        var rng = new Rng(3);
        foreach ((int elements, int signals) in new[] { (8, 3), (15, 2), (40, 2), (5, 1) })
        {
            ArrayModel array = ArrayModel.Uniform(elements);
            Scene scene = Oracle.RandomScene(rng, signals, 3, -20);
            Design one = Oracle.Solve(array, scene, new() { Threads = 1, Certify = true });
            Design many = Oracle.Solve(array, scene, new() { Threads = 5, Certify = true });
            Assert.Equal(one.Weights, many.Weights);
            Assert.Equal(one.RotationsDeg, many.RotationsDeg);
            Assert.Equal(one.UpperBoundDb, many.UpperBoundDb);
        }
    }

    [Theory]
    [InlineData(SolveMethod.Best)]
    [InlineData(SolveMethod.Paper)]
    public void A_stop_at_any_moment_leaves_a_feasible_design_and_a_true_bound(SolveMethod method)
    {
        ArrayModel array = ArrayModel.Uniform(8);
        Scene scene = new Scene([60, 140], [Sector.At(20), new Sector(150, 165)]);
        double bestDb = Oracle.Solve(array, scene).MinGainDb;
        foreach (int looks in new[] { 0, 1, 3, 10, 30, 100, 300 })
        {
            Design design = Oracle.Solve(
                array,
                scene,
                new()
                {
                    Method = method,
                    Certify = true,
                    Threads = 1,
                    Time = new TickEachLook(),
                    TimeLimit = TimeSpan.FromSeconds(looks),
                }
            );
            Assert.True(design.StoppedEarly);
            Assert.Contains(design.Warnings, warning => warning.Contains("stopped early", StringComparison.Ordinal));
            Assert.InRange(design.UpperBoundDb!.Value, bestDb, 20);
        }

        Design cancelled = Solver.Solve(array, scene, new() { Method = method }, new CancellationToken(canceled: true));
        Oracle.AssertTrueAndFeasible(array, scene, cancelled);
        Assert.True(cancelled.StoppedEarly);
    }

    [Theory]
    [InlineData(15, 66, 90, -25)]
    [InlineData(32, 0, 50, -30)]
    [InlineData(6, 100, 180, -15)]
    public void A_sector_stays_under_the_cap_between_its_samples_at_little_cost(
        int elements,
        double fromDeg,
        double toDeg,
        double capDb
    )
    {
        Design design = Oracle.Solve(
            ArrayModel.Uniform(elements),
            new Scene([57], [new Sector(fromDeg, toDeg)], capDb),
            new() { Certify = true }
        );
        Assert.Equal(capDb, design.MaxInterfererDb!.Value, 0.01);
        Assert.InRange(design.UpperBoundDb!.Value - design.MinGainDb, 0, 0.3);
    }

    [Fact]
    public void Any_array_and_scene_gives_a_true_feasible_design_under_its_bound() => Fuzz(40);

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void Many_arrays_and_scenes_give_true_feasible_designs_under_their_bounds() => Fuzz(1000);

    [Fact]
    public void A_much_longer_search_finds_little_more() => Assert.InRange(Losses(24).Max(), 0, 0.05);

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void A_much_longer_search_finds_little_more_on_300_scenes()
    {
        double[] losses = Losses(300);
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"Under a search 20 times as long: mean {losses.Average():F4} dB, worst {losses.Max():F3} dB"
        );
        Assert.InRange(losses.Max(), 0, 0.05);
    }

    private static double[] Losses(int scenes)
    {
        var rng = new Rng(4);
        int[] sizes = [4, 6, 8, 15, 15, 15, 32, 64];
        return Oracle.Times(scenes, () =>
        {
            var array = ArrayModel.Uniform(sizes[rng.Below(sizes.Length)]);
            Scene scene = Oracle.RandomScene(rng, 1 + rng.Below(4), rng.Below(4), -10 * (1 + rng.Below(3)));
            if (rng.Below(5) == 0)
            {
                scene = scene with
                {
                    Interferers =
                    [
                        .. scene.Interferers,
                        Sector.At(Math.Abs(scene.SignalsDeg[0] - rng.Uniform(0.5, 5))),
                    ],
                };
            }
            return Math.Max(
                0,
                Oracle.Solve(array, scene, new() { Effort = 20, Seed = 2 }).MinGainDb
                    - Oracle.Solve(array, scene).MinGainDb
            );
        });
    }

    private static void Fuzz(int trials)
    {
        var rng = new Rng(5);
        double[] stepsDeg = [0, 0, 0.088, 1.8, 45];
        for (int trial = 0; trial < trials; trial++)
        {
            double stepDeg = stepsDeg[rng.Below(stepsDeg.Length)];
            int sharing = 1 + rng.Below(3);
            ArrayModel array = Oracle.Uniform(1 + rng.Below(9), (element, n) => new Element(
                    rng.Below(8) == 0 ? 0 : rng.Uniform(-2, 2),
                    rng.Below(3) == 0 ? Oracle.RandomPattern(rng) : element.Pattern
                )
                {
                    MinDeg = rng.Below(4) == 0 ? 0 : rng.Uniform(-200, 0),
                    MaxDeg = rng.Below(4) == 0 ? 0 : rng.Uniform(0, 200),
                    StepDeg = stepDeg,
                    SharedRotator = sharing == 1 ? null : n / sharing,
                    Failed = n > 0 && rng.Below(6) == 0,
                });
            double Direction() => rng.Below(4) == 0 ? 90 * rng.Below(3) : rng.Uniform(0, 180);
            Sector Interferer() =>
                Direction() is var deg && rng.Below(5) == 0
                    ? new Sector(deg, Math.Min(180, deg + rng.Uniform(0, 20)))
                    : Sector.At(deg);
            var scene = new Scene(
                Oracle.Times(1 + rng.Below(3), Direction),
                Oracle.Times(rng.Below(5), Interferer),
                rng.Uniform(-60, 10)
            );
            Design design = Oracle.Solve(
                array,
                scene,
                new()
                {
                    Certify = true,
                    Effort = 0.1,
                    Method = trial % 5 == 0 ? SolveMethod.Paper : SolveMethod.Best,
                }
            );
            Assert.InRange(
                design.UpperBoundDb!.Value,
                Math.Max(design.MinGainDb, Oracle.Solve(array, scene, new() { Seed = 2, Effort = 0.3 }).MinGainDb),
                20
            );
        }
    }

    private sealed class TickEachLook : TimeProvider
    {
        private long seconds;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => seconds++;
    }
}
