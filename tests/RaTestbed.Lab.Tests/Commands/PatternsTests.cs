using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>Element patterns as a job, and their way back into a rig file.</summary>
public sealed class PatternsTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(0, 0, 180, "")]
    [InlineData(-25, 20, 130, "")]
    [InlineData(0, 0, 180, "failed = [4]")]
    public void Exported_patterns_load_calibrate_and_give_the_same_gain(double turn, double from, double to, string key)
    {
        using Scratch scratch = new();
        Scene scene = new([60], [Sector.At(120)]);
        string keys;
        double beforeDb;
        using (Testbed testbed = Simulated(scratch, key))
        {
            beforeDb = testbed.Run(scene, Cancellation).Directions[0].MeasuredDb;
            PatternSettings settings = new()
            {
                RotationsDeg = [turn],
                FromDeg = from,
                ToDeg = to,
                StepDeg = 10,
            };
            keys = testbed.ExportPatterns(
                testbed.MeasurePatterns(settings, Cancellation).Id,
                scratch.PathOf("it's #1")
            );
        }

        // The 3GPP element peaks at its boresight, however it was turned. Coupling moves the peak a little.
        double[][] table =
        [
            .. File.ReadLines(scratch.PathOf("it's #1/element-2.csv"))
                .SkipWhile(line => line[0] is '#' or 'a')
                .Select(line =>
                    line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray()
                ),
        ];
        Assert.Equal(from - 90 - turn, table[0][0], 0.5);
        Assert.InRange(table.MaxBy(row => row[1])![0], -16, 16);

        Assert.All(Directory.GetFiles(scratch.PathOf("it's #1")), file =>
            Assert.Matches("^#.*simulated", File.ReadLines(file).First())
        );

        using Testbed measured = Simulated(scratch, $"{key}\n{keys}");
        Assert.Empty(measured.Warnings);
        Assert.Equal(
            key == "" ? 0 : 1,
            measured.Layout.Array.Elements.Count(one => one.Pattern == ElementPattern.ThreeGpp)
        );
        Outcome calibration = measured.Calibrate(Cancellation);
        Assert.True(calibration.Passed, string.Join(' ', calibration.Reasons));
        Outcome run = measured.Run(scene, Cancellation);
        Assert.True(run.Passed, string.Join(' ', run.Reasons));
        Assert.Equal(beforeDb, run.Directions[0].MeasuredDb, 0.5);
    }

    [Fact]
    public void The_command_rehearses_measures_reports_and_exports()
    {
        using Chamber chamber = new();
        string[] words =
        [
            "patterns",
            "--rotation",
            "-10,0,10",
            "--from",
            "45",
            "--to",
            "135",
            "--step",
            "30",
            "--json",
        ];
        JsonElement move = chamber.OnRig([.. words, "--dry-run"]).Json.GetProperty("moves")[0];
        Assert.Equal(
            [-10, 0, 10],
            move.GetProperty("true_rotations_deg").EnumerateArray().Select(angle => Math.Round(angle.GetDouble()))
        );
        Assert.Equal(0, chamber.Readings);

        JsonElement job = chamber.OnRig(words).Json;
        Assert.True(chamber.IsSafe);
        Assert.Equal(10, job.GetProperty("elements")[2].GetProperty("rotation_deg").GetDouble(), 0.5);
        string report = File.ReadAllText(job.GetProperty("report").GetString()!);
        Assert.All(["Plot: gain", "Plot: phase", "taken from the calibrated model"], text =>
            Assert.Contains(text, report)
        );

        string[] export = ["runs", "export", "last", "--format", "patterns", "--output", "measured"];
        Assert.Contains("\"measured/element-3.csv\"", chamber.Command(export).Output);
        Assert.Equal(
            "angle_deg,gain_dbi,phase_deg",
            File.ReadLines(chamber.Scratch.PathOf("measured/element-1.csv")).ElementAt(1)
        );
        Assert.Contains("--force", chamber.Command(export).Errors);

        StoredJob stored = chamber.Store.Get("last");
        byte[] zip = OutputFile
            .Of("", output => ExportKind.Named("patterns").Write(chamber.Store, stored, output))
            .Content;
        using ZipArchive archive = new(new MemoryStream(zip));
        Assert.NotNull(archive.GetEntry($"{stored.Id}/element-3.csv"));
        byte[] results = OutputFile.Of("", output => stored.Result!.WriteTable(output, stored)).Content;
        Assert.Equal(1 + (3 * 4), results.Count(letter => letter == '\n'));
    }

    [Theory]
    [InlineData("Give one for all, or one for each.", 1.0, 2.0)]
    [InlineData("The rotation given turns element 1 to 200 degrees", 200.0)]
    public void A_bad_rotation_is_refused_in_its_own_words(string words, params double[] rotationsDeg)
    {
        using Scratch scratch = new();
        using Testbed testbed = Simulated(scratch, "");
        PatternSettings settings = new() { RotationsDeg = rotationsDeg };
        Assert.Contains(
            words,
            Assert.Throws<InputException>(() => testbed.MeasurePatterns(settings, Cancellation)).Message
        );
    }

    [Fact]
    public void An_interrupted_survey_goes_on_from_its_readings_and_a_short_one_is_not_exported()
    {
        using Chamber chamber = new();
        using Testbed testbed = chamber.Open();
        using CancellationTokenSource stop = new();
        chamber.OnReading = count =>
        {
            if (count == 25)
                stop.Cancel();
        };
        PatternSettings settings = new()
        {
            FromDeg = 60,
            ToDeg = 120,
            StepDeg = 30,
        };
        Assert.ThrowsAny<OperationCanceledException>(() => testbed.MeasurePatterns(settings, stop.Token));
        double[] before = [.. chamber.Store.Readings("last").Select(reading => reading.Signal.LevelDbm)];
        Assert.InRange(before.Length, 24, 25);

        string id = testbed.Resume("last", cancellation: Cancellation).Id;
        Assert.Equal(before, chamber.Store.Readings(id).Take(before.Length).Select(reading => reading.Signal.LevelDbm));
        string folder = chamber.Scratch.PathOf("measured");
        Assert.Contains("too short", Assert.Throws<InputException>(() => testbed.ExportPatterns(id, folder)).Message);
        Assert.Contains(
            "no element patterns",
            Assert.Throws<InputException>(() => testbed.ExportPatterns("1", folder)).Message
        );
        Assert.False(Directory.Exists(folder));
    }

    /// <summary>Its true antennas stay the same, whatever the keys of its array say.</summary>
    private static Testbed Simulated(Scratch scratch, string arrayKeys)
    {
        string toml = $$"""
            frequency_hz = 2.4e9
            rotators = [{ driver = "sim", min_deg = -90, max_deg = 90 }]
            phase_shifters = [{ driver = "sim", bits = 6 }]
            attenuators = [{ driver = "sim", bits = 6, step_db = 0.5 }]
            probe = { driver = "sim" }
            receiver = { driver = "sim", isotropic_dbm = -45 }
            simulation = { pattern = "3gpp" }

            [array]
            elements = 4
            {{arrayKeys}}
            """;
        return new(
            new TestbedOptions { RigFile = scratch.Write("rig.toml", toml), DataFolder = scratch.PathOf("data") }
        );
    }
}
