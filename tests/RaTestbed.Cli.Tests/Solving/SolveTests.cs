using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;

namespace RaTestbed.Cli.Tests;

public sealed class SolveTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_json_holds_w_itself_and_gains_that_the_papers_formula_confirms()
    {
        JsonElement design = Succeed(
            "solve --signals 55°, 60 --interferers 20 , 150..165 --cap-db −20 --certify --json"
        ).Json;
        double[] rotationsDeg =
        [
            .. design.GetProperty("rotations_deg").EnumerateArray().Select(angle => angle.GetDouble()),
        ];
        double GainDb(double deg) =>
            20
            * Math.Log10(
                design
                    .GetProperty("weights")
                    .EnumerateArray()
                    .Select(
                        (w, n) =>
                            new Complex(w.GetProperty("re").GetDouble(), -w.GetProperty("im").GetDouble())
                            * Complex.FromPolarCoordinates(
                                Math.Pow(
                                    10,
                                    (8 - Math.Min(30, 12 * Math.Pow((deg - 90 - rotationsDeg[n]) / 65, 2))) / 20
                                ),
                                Math.PI * n * Math.Cos(deg * Math.PI / 180)
                            )
                    )
                    .Aggregate(Complex.Add)
                    .Magnitude
            );
        double gainDb = design.GetProperty("min_gain_db").GetDouble();
        Assert.Equal(Math.Min(GainDb(55), GainDb(60)), gainDb, 1e-9);
        Assert.InRange(Enumerable.Range(150, 16).Append(20).Max(deg => GainDb(deg)), -100, -20);
        Assert.InRange(design.GetProperty("upper_bound_db").GetDouble(), gainDb, gainDb + 0.01);
    }

    [Fact]
    public void A_person_reads_the_gain_and_the_certificate()
    {
        string output = Succeed("solve --signals 60 --method paper --certify").Output;
        Assert.Contains("19.76 dB, a gain of 94.64, 100.00% of the full gain", output, StringComparison.Ordinal);
        Assert.Contains("within 0.001 dB of the best possible", output, StringComparison.Ordinal);
    }

    [Fact]
    public void A_batch_in_any_encoding_gives_an_array_in_order()
    {
        const string Batch = """
            [{"elements": 4, "signals": [60]},
             {"signals": [90], "interferers": ["80..100"], "cap_db": -5, "note": 1},]
            """;
        File.WriteAllText(scratch.PathOf("scenes.json"), Batch, Encoding.Unicode);
        Finished done = Succeed("solve --batch scenes.json --scheme ia --elements 2 --json");
        Assert.Equal(
            [6.021, -5],
            done.Json.EnumerateArray().Select(design => Math.Round(design.GetProperty("min_gain_db").GetDouble(), 3))
        );
        Assert.Contains("\"note\"", done.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Flags_describe_the_hardware()
    {
        JsonElement design = Succeed(
            "solve --signals 60 --positions-wavelengths 0,1,2,3 --phase-bits 1 --step-deg 20 --min-deg -25 "
                + "--elements-per-rotator 2 --failed 4 --json"
        ).Json;
        Assert.All(design.GetProperty("rotations_deg").EnumerateArray(), angle => Assert.Equal(-20, angle.GetDouble()));
        Assert.Equal(
            8 - (12 * 100 / 65.0 / 65) + (10 * Math.Log10(9 / 4.0)),
            design.GetProperty("min_gain_db").GetDouble(),
            1e-9
        );
        Assert.NotEqual(
            design.GetProperty("phase_codes")[0].GetInt32(),
            design.GetProperty("phase_codes")[1].GetInt32()
        );
    }

    [Fact]
    public void A_rig_file_gives_its_limits_and_its_codes()
    {
        JsonElement design = Succeed(
            "solve --signals 60 --json --rig",
            Checkout.PathOf("hil-configs/simulated.toml")
        ).Json;
        Assert.Equal(15, design.GetProperty("attenuator_codes").GetArrayLength());
        Assert.Equal(19.761, design.GetProperty("min_gain_db").GetDouble(), 0.02);
    }

    [Fact]
    public void A_pattern_file_with_phase_is_turned_to_its_peak()
    {
        IEnumerable<string> rows = Enumerable
            .Range(-36, 72)
            .Select(i =>
                string.Create(CultureInfo.InvariantCulture, $"{5 * i},{6 - Math.Min(25, 0.1 * i * i):F2},{2 * i}")
            );
        scratch.Write("yagi.csv", $"angle_deg,gain_dbi,phase_deg\n{string.Join('\n', rows)}\n");
        JsonElement design = Succeed("solve --signals 70 --elements 10 --pattern yagi.csv --json").Json;
        Assert.Equal(16, design.GetProperty("min_gain_db").GetDouble(), 0.005);
    }

    [Theory]
    [InlineData("solve", "--signals 55,60")]
    [InlineData("solve --signals 190", "0 to 180")]
    [InlineData("solve --signals 60 --elements 2000000000", "1 to 4096")]
    [InlineData("solve --signals 60 --method fast", "best, paper")]
    [InlineData("solve --signals 60 --certfy", "--certfy")]
    [InlineData("solve --signals 60 --rig rig.toml --elements 4", "does not go with --rig")]
    [InlineData("solve --batch typo.json", "scene 2: there is no key \"cap\"")]
    [InlineData("solve --batch broken.json", "line 2")]
    public void Bad_input_gets_one_line_and_status_2(string command, string words)
    {
        scratch.Write("typo.json", """[{"signals": [60]}, {"signals": [60], "cap": -20}]""");
        scratch.Write("broken.json", "[\n{\"signals\": [60 70]}]");
        Finished done = Tool.Run(scratch.Folder, command.Split(' '));
        Assert.Equal((2, ""), (done.Status, done.Output));
        Assert.Contains(words, Assert.Single(done.Errors.Trim().Split('\n')), StringComparison.Ordinal);
    }

    [Fact]
    public void The_study_writes_each_figure_three_ways_with_the_papers_figures_beside_ours()
    {
        JsonElement figures = Succeed("study --scenes 2 --data out --json").Json.GetProperty("figures");
        Assert.Equal(78.16, figures[1].GetProperty("reported").GetDouble());
        Assert.Equal(78.20, figures[1].GetProperty("best_method").GetDouble(), 0.01);
        foreach (
            string name in new[] { "element-pattern", "beam-60", "beam-55-60", "beam-60-140", "gain-against-elements" }
        )
        {
            Assert.All(["csv", "svg", "png"], ending =>
                Assert.InRange(new FileInfo(scratch.PathOf($"out/study/{name}.{ending}")).Length, 200, 2_000_000)
            );
        }

        Assert.Contains(File.ReadLines(scratch.PathOf("out/study/beam-60.csv")), line =>
            line.StartsWith("60,19.7609,17.2047,11.7609,", StringComparison.Ordinal)
        );
    }

    private Finished Succeed(string command, params string[] more)
    {
        Finished done = Tool.Run(scratch.Folder, [.. command.Split(' '), .. more]);
        Assert.True(done.Status == 0, done.Errors);
        return done;
    }
}
