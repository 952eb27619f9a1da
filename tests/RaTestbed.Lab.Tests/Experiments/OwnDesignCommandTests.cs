using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

/// <summary>The fixed baseline and a user's design, as users reach them.</summary>
public sealed class OwnDesignCommandTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public void A_sweep_of_one_scheme_never_takes_a_beam_of_the_other()
    {
        using SmallRig rig = new();
        using Testbed testbed = rig.Open();
        Scene scene = new([40], []);
        Assert.Throws<InputException>(() => Sweep(Scheme.Rotatable));
        Outcome rotated = testbed.Run(scene, new() { OpenLoop = true }, Cancellation);
        Assert.All(rotated.Beam!.RotationsDeg, angle => Assert.True(Math.Abs(angle) > 20));
        Assert.All(Sweep(Scheme.Fixed).Beam!.RotationsDeg, angle => Assert.InRange(angle, -1, 1));
        Assert.Contains(
            "has the scheme ra",
            Assert.Throws<InputException>(() => Sweep(Scheme.Fixed, rotated.Id)).Message
        );

        Outcome held = testbed.Run(scene, new() { OpenLoop = true, Scheme = Scheme.Fixed }, Cancellation);
        Assert.Equal(rotated.Beam.CommandedDeg, Sweep(Scheme.Rotatable).Beam!.CommandedDeg);
        Assert.Equal(held.Beam!.PhaseCodes, Sweep(Scheme.Fixed).Beam!.PhaseCodes);
        Assert.All(testbed.Loaded.SimulatedArray!.TrueRotationsDeg(), angle => Assert.InRange(angle, -8, 8));

        Outcome Sweep(Scheme scheme, string? run = null) =>
            testbed.Sweep(
                new()
                {
                    Scheme = scheme,
                    Run = run,
                    FromDeg = 40,
                    ToDeg = 40,
                },
                Cancellation
            );
    }

    [Fact]
    public void Repeats_of_a_design_are_averaged_and_each_keeps_the_warning_of_a_key_that_solve_does_not_write()
    {
        using SmallRig rig = new();
        rig.Run("calibrate");
        string solved = rig.Run("solve --signals 60 --interferers 100 --json").Output;
        rig.Scratch.Write("mine.json", solved);
        Assert.Null(DesignFile.Read(rig.Scratch.PathOf("mine.json")).Warning);

        rig.Scratch.Write("mine.json", solved.Replace("\"cap_db\"", "\"taper\"", StringComparison.Ordinal));
        Assert.Contains("one scene, scheme", rig.Run("run --signals 60 --design mine.json --method best,paper").Errors);
        rig.Run("run --signals 60 --design mine.json --repeat 2 --open-loop --tolerance-db 3");
        ComparisonRow row = Assert.Single(new StoredReports(rig.Store, Cancellation).Compare(["campaign-2"]).Rows);
        Assert.Equal("given 2", $"{row.Condition.Method} {row.Repeats!.Count}");
        Assert.All(row.Jobs, run =>
            Assert.Single(run.Noticed.Notices.Select(notice => notice.Text), text =>
                text.Contains("not read: \"taper\"")
            )
        );
    }

    [Fact]
    public void The_python_example_gets_the_gain_that_it_expects()
    {
        using SmallRig rig = new(elements: 4);
        Finished example = Tool.Finish(
            Tool.Start(
                Outside.Require("env", "coreutils"),
                rig.Scratch.Folder,
                $"PATH={AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}",
                Outside.Require("python3", "python3"),
                Checkout.PathOf("docs/examples/own_design.py"),
                "--rig",
                "rig.toml"
            )
        );
        Assert.True(example.Status == 0, example.Errors);
        double[] gainsDb =
        [
            .. Regex
                .Matches(example.Output, @"(\S+) dB")
                .Select(gain => double.Parse(gain.Groups[1].Value, CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(gainsDb[0], gainsDb[1], tolerance: 0.5);
        Assert.True(gainsDb[2] < gainsDb[1] - 18, example.Output);

        // The table has the run's own figures: two directions of four elements.
        StoredJob run = rig.Store.Get("run-2");
        using MemoryStream csv = new();
        ExportKind.For("responses", "h.csv", "csv").Write(rig.Store, run, csv);
        string[] lines = Encoding.UTF8.GetString(csv.ToArray()).TrimEnd().Split("\r\n");
        Complex last = new Outcome(run).Responses[100][3];
        Assert.Equal(9, lines.Length);
        Assert.StartsWith(
            Invariant($"100,4,{run.Result!.Beam!.RotationsDeg[3]},{last.Real},{last.Imaginary},"),
            lines[^1]
        );
    }

    [Theory]
    [InlineData(
        "utf-8",
        """{"rotations_deg": [10, -5], "weights": [{"re": 1, "im": 0}, {"im": -2, "re": 0.5}], "x": 3}"""
    )]
    [InlineData("utf-16", "// mine\r\n[{\"Rotations_deg\": [10, -5,], \"weights\": [1, [0.5, -2]]}]\r\n")]
    public void A_design_reads_alike_however_it_was_saved(string encoding, string text)
    {
        using Scratch scratch = new();
        File.WriteAllText(scratch.PathOf("mine.json"), text, Encoding.GetEncoding(encoding));
        UserDesign design = DesignFile.Read(scratch.PathOf("mine.json")).Design;
        Assert.Equal([10, -5], design.RotationsDeg);
        Assert.Equal([1, new Complex(0.5, -2)], design.Weights);
    }

    [Theory]
    [InlineData("", "not JSON")]
    [InlineData("[{}, {}]", "one JSON object")]
    [InlineData("""{"weights": [1]}""", "no \"rotations_deg\"")]
    [InlineData("""{"rotations_deg": [0], "weight": [1]}""", "no key \"weight\"")]
    [InlineData("""{"rotations_deg": [0], "phase_codes": [1]}""", "codes are not set")]
    [InlineData("""{"rotations_deg": [0], "w": [1]}""", "not read: \"w\"")]
    [InlineData("""{"rotations_deg": [0], "weights": null, "phases_deg": [1]}""", "not read: \"phases_deg\"")]
    [InlineData("""{"rotations_deg": [0, 1e999]}""", "entry 2")]
    [InlineData("""{"rotations_deg": [0], "weights": [{"mag": 1, "deg": 30}]}""", "entry 1 of \"weights\"")]
    public void A_design_that_could_be_misread_is_refused(string text, string message)
    {
        using Scratch scratch = new();
        scratch.Write("mine.json", text);
        string refusal = Assert.Throws<InputException>(() => DesignFile.Read(scratch.PathOf("mine.json"))).Message;
        Assert.Contains(message, refusal);
        Assert.Contains("mine.json", refusal);
    }

    [Fact]
    public void A_damaged_design_or_batch_is_read_or_refused_and_nothing_else()
    {
        using Scratch scratch = new();
        byte[] whole =
            """
            [{"signals": [60, "70"], "x": "\ud83d\ude00", "rotations_deg": [1], "weights": [{"re": 1, "im": 2}]}]
            """u8.ToArray();
        string path = scratch.PathOf("damaged.json");
        Rng rng = new(14);
        for (int trial = 0; trial < 300; trial++)
        {
            byte[] bytes = [.. whole];
            bytes[rng.Below(bytes.Length)] = trial % 2 == 0 ? whole[rng.Below(whole.Length)] : (byte)rng.Below(256);
            File.WriteAllBytes(path, bytes);
            Assert.True(Record.Exception(() => DesignFile.Read(path)) is null or InputException);
            Assert.True(
                Record.Exception(() => Files.BatchFile.Read(path, -10, entry => entry, _ => { }))
                    is null
                        or InputException
            );
        }
    }

    [Theory]
    [InlineData("[", "more than 100000 scenes")]
    [InlineData("[{\"signals\": [", "scene 1 is larger")]
    public void A_huge_batch_is_refused_within_a_small_heap(string start, string message)
    {
        using Scratch scratch = new();
        scratch.Write(
            "huge.json",
            new StringBuilder().Insert(0, "1,", 30 << 20).Insert(0, start).Append(start == "[" ? "]" : "]}]").ToString()
        );
        Finished refused = Tool.Finish(
            Tool.Start(
                Outside.Require("env", "coreutils"),
                scratch.Folder,
                "DOTNET_GCHeapHardLimit=0x10000000",
                Tool.Ratestbed,
                "run",
                "--batch",
                "huge.json"
            )
        );
        Assert.Equal(2, refused.Status);
        Assert.Contains(message, refused.Errors);
    }
}
