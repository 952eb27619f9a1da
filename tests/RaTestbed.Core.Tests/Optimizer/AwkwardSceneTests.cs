namespace RaTestbed.Core.Tests;

public class AwkwardSceneTests
{
    [Theory]
    [InlineData(15, new[] { 60.0 }, new[] { 60.0 }, -10, "lies on an interferer")]
    [InlineData(15, new[] { 60.0, 100 }, new[] { 60.0 }, -10, "lies on an interferer")]
    [InlineData(15, new[] { 60.0, 60 }, new double[0], 19.761, "more than once")]
    [InlineData(15, new[] { 60.0 }, new[] { 120.0, 120 }, 19.761, "more than once")]
    [InlineData(15, new[] { 0.0 }, new double[0], 19.761, "along the array's axis")]
    [InlineData(1, new[] { 55.0, 120 }, new double[0], 5, "One element")]
    [InlineData(1, new[] { 90.0 }, new[] { 90.0 }, -10, "One element")]
    public void Each_gets_its_true_gain_and_a_warning(
        int elements,
        double[] signalsDeg,
        double[] interferersDeg,
        double gainDb,
        string words
    )
    {
        Design design = Oracle.Solve(
            ArrayModel.Uniform(elements),
            Oracle.Scene(signalsDeg, interferersDeg),
            new() { Certify = true }
        );
        Assert.Equal(gainDb, design.MinGainDb, 0.005);
        Assert.InRange(design.UpperBoundDb!.Value, design.MinGainDb, 20);
        Assert.Contains(design.Warnings, warning => warning.Contains(words, StringComparison.Ordinal));
    }

    [Fact]
    public void Opposite_ends_are_one_direction_to_a_fixed_half_wave_array()
    {
        Design design = Oracle.Solve(ArrayModel.Uniform(15), Oracle.Scene([0], [180]), new() { Scheme = Scheme.Fixed });
        Assert.Equal(-10, design.MinGainDb, 1e-4);
        Assert.Contains(design.Warnings, warning => warning.Contains("barely tell", StringComparison.Ordinal));
    }

    [Fact]
    public void More_interferers_than_elements_turn_the_array_down_and_say_so()
    {
        Design design = Oracle.Solve(ArrayModel.Uniform(3), Oracle.Scene([90], [70, 78, 85, 95, 102, 110], -40));
        Assert.Equal(-10 * Math.Log10(Oracle.Inner(design.Weights, design.Weights).Real), design.TurnDownDb, 1e-9);
        Assert.Contains(design.Warnings, warning =>
            warning.Contains("turning the whole array down", StringComparison.Ordinal)
        );
        Assert.Contains(design.Warnings, warning => warning.Contains("at most 2 directions", StringComparison.Ordinal));
    }

    [Fact]
    public void An_ordinary_scene_has_no_warning() =>
        Assert.Empty(Oracle.Solve(ArrayModel.Uniform(15), Oracle.Scene([55, 60], [20, 160])).Warnings);

    [Theory]
    [InlineData(4096, 2, 2)]
    [InlineData(24, 16, 64)]
    public void Each_limit_can_be_reached(int elements, int signals, int interferers)
    {
        Design design = Oracle.Solve(
            ArrayModel.Uniform(elements),
            Oracle.RandomScene(new Rng(1), signals, interferers),
            new() { Effort = 0.1 }
        );
        Assert.InRange(design.MinGainDb, -30, 45);
    }

    [Theory]
    [InlineData(0, 1, 0, "1 to 4096 elements")]
    [InlineData(4097, 1, 0, "1 to 4096 elements")]
    [InlineData(15, 0, 0, "at least one signal")]
    [InlineData(15, 17, 0, "the limit is 16")]
    [InlineData(15, 1, 65, "the limit is 64")]
    public void Beyond_a_limit_is_refused(int elements, int signals, int interferers, string words) =>
        Refused(ArrayModel.Uniform(elements), Oracle.RandomScene(new Rng(1), signals, interferers), words);

    [Fact]
    public void Bad_scenes_are_refused()
    {
        var array = ArrayModel.Uniform(1024);
        Refused(array, Oracle.Scene([double.NaN], []), "out of range");
        Refused(array, Oracle.Scene([60], [180.1]), "out of range");
        Refused(array, Oracle.Scene([60], [], double.NaN), "The cap");
        Refused(array, new Scene([60], [new Sector(165, 150)]), "Write 150..165");
        Refused(array, new Scene([60], [new Sector(70, 180)]), "Narrow the sectors");
    }

    [Fact]
    public void Bad_arrays_are_refused()
    {
        Scene scene = Oracle.Scene([60], []);
        Refused(
            Oracle.Uniform(2, (element, _) => element with { PositionWavelengths = double.NaN }),
            scene,
            "Element 1"
        );
        Refused(Oracle.Uniform(2, (element, n) => element with { MinDeg = 200 * n }), scene, "Element 2");
        Refused(
            Oracle.Uniform(2, (element, _) => element with { MinDeg = 1, MaxDeg = 9, StepDeg = 10 }),
            scene,
            "no rotation fits"
        );
        Refused(
            Oracle.Uniform(2, (element, n) =>
                element with
                {
                    MinDeg = 20 * n,
                    MaxDeg = (20 * n) + 10,
                    SharedRotator = 0,
                }
            ),
            scene,
            "Elements 1, 2"
        );
        Refused(Oracle.Uniform(2, (element, _) => element with { Failed = true }), scene, "Every element has failed");
    }

    private static void Refused(ArrayModel array, Scene scene, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => Solver.Solve(array, scene, null, Oracle.Token)).Message,
            StringComparison.Ordinal
        );
}
