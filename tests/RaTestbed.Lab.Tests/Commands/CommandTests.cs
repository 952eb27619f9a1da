using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

public sealed class CommandTests
{
    private const string Simulated = """
        name = "[red]<b>\u001b[2J"
        frequency_hz = 2.4e9
        array = { elements = 3, spacing_wavelengths = 0.5 }
        rotators = [{ driver = "sim" }]
        phase_shifters = [{ driver = "sim", bits = 6 }]
        attenuators = [{ driver = "sim", bits = 6, step_db = 0.5 }]
        probe = { driver = "sim", min_deg = 20 }
        receiver = { driver = "sim", isotropic_dbm = -45 }
        """;

    [Fact]
    public void A_simulated_rig_is_calibrated_on_first_use_and_its_run_can_be_listed_shown_and_exported()
    {
        using Scratch scratch = new();
        scratch.Write("rig.toml", Simulated);
        JsonElement run = Tool.Run(scratch.Folder, [.. Chamber.RunWords, "--rig", "rig.toml", "--json"]).Json;

        Assert.Equal(("run-2", "pass"), (run.GetProperty("id").GetString(), run.GetProperty("verdict").GetString()));
        Assert.Equal(
            ["signal", "interferer"],
            run.GetProperty("directions").EnumerateArray().Select(row => row.GetProperty("role").GetString())
        );
        Assert.All(["angle_deg", "model_db", "predicted_db", "measured_db"], key =>
            Assert.True(double.IsFinite(run.GetProperty("directions")[0].GetProperty(key).GetDouble()))
        );
        Assert.True(
            File.Exists(run.GetProperty("report").GetString())
                && File.Exists(scratch.PathOf("ratestbed-data/reports/calibration-1/report.html"))
        );
        Assert.Equal(
            ["run finished", "calibration finished"],
            Tool.Run(scratch.Folder, "runs", "list", "--json")
                .Json.EnumerateArray()
                .Select(job => $"{job.GetProperty("kind")} {job.GetProperty("status")}")
        );

        string shown = Tool.Run(scratch.Folder, "runs", "show", "last").Output;
        Assert.Matches(@"(?s)Model dB +Predicted dB +Measured dB.*Rotation gained.*PASS.*\[red\]<b>", shown);
        Assert.DoesNotContain('\e', shown);
        string[] lines = Tool.Run(scratch.Folder, "runs", "export", "2")
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(run.GetProperty("readings").GetInt32() + 1, lines.Length);

        Assert.Equal(0, Tool.Run(scratch.Folder, "runs", "export", "2", "-o", "rig.zip").Status);
        Assert.Contains("--force", Tool.Run(scratch.Folder, "runs", "export", "2", "-o", "rig.zip").Errors);
        Assert.Equal(2, Tool.Run(scratch.Folder, "runs", "export", "2", "-o", "rig.toml", "--force").Status);
        ZipFile.ExtractToDirectory(scratch.PathOf("rig.zip"), scratch.PathOf("unpacked"));
        Assert.Equal(Simulated, File.ReadAllText(scratch.PathOf("unpacked/rig.toml")));
    }

    [Theory]
    [InlineData("run --signals 10", "probe")]
    [InlineData("run --signals 60 --tolerance-db -1", "tolerance")]
    [InlineData("sweep --step 0", "step")]
    [InlineData("sweep --run 4", "no job '4'")]
    [InlineData("calibrate --only cables", "'cables'")]
    [InlineData("calibrate --known-antenna-dbi 99", "-30 to 60")]
    [InlineData("move --phase-code 1.5", "whole number")]
    public void Bad_input_is_refused_before_anything_is_calibrated_or_stored(string words, string cause)
    {
        using Scratch scratch = new();
        scratch.Write("rig.toml", Simulated);
        Finished refused = Tool.Run(scratch.Folder, [.. words.Split(' '), "--rig", "rig.toml"]);
        Assert.Equal((2, ""), (refused.Status, refused.Output));
        Assert.Contains(cause, Assert.Single(refused.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Single(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void A_real_rig_without_a_calibration_is_refused_untouched_and_a_dry_run_touches_nothing_either()
    {
        using Chamber chamber = new(calibrated: false);
        int heard = 0;
        foreach (Simulation.VirtualPort port in chamber.Ports.Values)
            port.Heard = _ => heard++;

        Finished refused = chamber.OnRig(Chamber.RunWords);
        JsonElement plan = chamber.OnRig([.. Chamber.SweepWords, "--dry-run", "--trace", "trace.log", "--json"]).Json;

        Assert.Equal(2, refused.Status);
        Assert.Contains("no calibration of this rig. Run `ratestbed calibrate --rig rig.toml` first.", refused.Errors);
        Assert.Equal(
            Enumerable.Range(0, 31).Select(i => 30.0 + (4 * i)),
            plan.GetProperty("moves").EnumerateArray().Select(move => move.GetProperty("probe_deg").GetDouble())
        );

        // 60 degrees to the start and 120 to the end at 60 a second, and 50 ms a reading.
        double seconds = 3 + (0.05 * plan.GetProperty("readings").GetInt32());
        Assert.InRange(plan.GetProperty("seconds").GetDouble(), seconds, seconds + 0.6);
        Assert.Equal((0, 1), (heard, Directory.GetFileSystemEntries(chamber.Scratch.Folder).Length));
    }

    [Fact]
    public void A_report_that_cannot_be_drawn_loses_no_result_and_the_trace_has_the_bytes()
    {
        using Chamber chamber = new();
        chamber.Scratch.Write("ratestbed-data/reports", "a file in the folder's place");
        Finished run = chamber.OnRig([.. Chamber.RunWords, "--trace", "trace.log"]);

        Assert.Equal((0, JobStatus.Finished), (run.Status, chamber.Store.List().Jobs[0].Status));
        Assert.Contains("PASS", run.Output);
        Assert.Contains("could not be drawn", run.Errors);
        Assert.Matches(@"Z meter > READ\?\\n\n\S+ meter < -\d", File.ReadAllText(chamber.Scratch.PathOf("trace.log")));
    }

    [Fact]
    public void A_person_is_asked_to_move_the_probe_and_silence_is_no_answer()
    {
        using Scratch scratch = new();
        scratch.Write(
            "rig.toml",
            Simulated.Replace(
                """{ driver = "sim", min_deg = 20 }""",
                """{ driver = "manual" }""",
                StringComparison.Ordinal
            )
        );
        string[] words = ["move", "--rig", "rig.toml", "--probe", "42"];
        Process answered = Tool.Start(Tool.Ratestbed, scratch.Folder, words);
        answered.StandardInput.WriteLine();

        Finished moved = Tool.Finish(answered);
        Finished unanswered = Tool.Run(scratch.Folder, words);
        Assert.Equal((0, 3), (moved.Status, unanswered.Status));
        Assert.Matches("42.*press Enter", moved.Errors);
    }
}
