namespace RaTestbed.Core.Tests;

public class PaperTests
{
    private static readonly ArrayModel Paper = ArrayModel.Uniform(15);

    [Theory]
    [InlineData(SolveMethod.Paper)]
    [InlineData(SolveMethod.Best)]
    public void One_beam_gets_the_full_gain_and_the_baselines_their_closed_forms(SolveMethod method)
    {
        Scene scene = Oracle.Scene([60], []);
        Design design = Oracle.Solve(Paper, scene, new() { Method = method });
        Assert.Equal(94.64, Math.Pow(10, design.MinGainDb / 10), 0.005);
        Assert.All(design.RotationsDeg, rotation => Assert.Equal(-30, rotation));
        Assert.Equal(
            design.MinGainDb - (12 * 30 * 30 / 65.0 / 65),
            Oracle.Solve(Paper, scene, new() { Method = method, Scheme = Scheme.Fixed }).MinGainDb,
            1e-6
        );
        Assert.Equal(
            10 * Math.Log10(15),
            Solver.Solve(Paper, scene, new() { Method = method, Scheme = Scheme.Isotropic }, Oracle.Token).MinGainDb,
            1e-6
        );
    }

    [Fact]
    public void The_closed_form_matches_unequal_elements()
    {
        ArrayModel array = Oracle.Uniform(2, (element, n) => n == 0 ? element : element with { MinDeg = 2.5 });
        Assert.Equal(
            10 * Math.Log10(Math.Pow(10, 0.8) + Math.Pow(10, 0.5)),
            Oracle.Solve(array, Oracle.Scene([60], []), new() { Method = SolveMethod.Paper }).MinGainDb,
            1e-9
        );
    }

    [Theory]
    [InlineData(55, 60, 77.5, 78.19)]
    [InlineData(60, 140, 25.5, 27.08)]
    public void The_papers_scenes_reach_their_share_of_the_full_gain(
        double first,
        double second,
        double paperPercent,
        double bestPercent
    )
    {
        Scene scene = Oracle.Scene([first, second], [20, 160]);
        double Percent(SolveOptions options) =>
            100 * Math.Pow(10, (Oracle.Solve(Paper, scene, options).MinGainDb - 8) / 10) / 15;
        double best = Percent(new());
        double paper = Enumerable
            .Range(1, 20)
            .Average(seed => Percent(new() { Method = SolveMethod.Paper, Seed = seed }));
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"The paper's method {paper:F2}% over 20 seeds, the best method {best:F3}%"
        );
        Assert.InRange(best, bestPercent, bestPercent + 0.03);
        Assert.InRange(paper, paperPercent, best);
    }

    [Fact]
    public void The_study_averages_gains_both_ways()
    {
        MeanGain mean = MeanGain.Of([0, 20]);
        Assert.Equal(10, mean.MeanOfDb, 1e-12);
        Assert.Equal(10 * Math.Log10(50.5), mean.LinearMeanDb, 1e-12);
    }
}
