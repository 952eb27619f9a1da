using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Files.Tests;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Inspect_asks_for_the_peak_gain_then_gives_it_back_with_a_picture()
    {
        scratch.Write("horn", Samples.Ffd());

        Finished asked = Tool.Run(scratch.Folder, "inspect", "horn", "--json");
        Finished told = Tool.Run(
            scratch.Folder,
            "inspect",
            "horn",
            "--peak-gain-dbi",
            "\u22122.5",
            "--boresight-deg",
            " 10°",
            "--plot",
            "horn.svg",
            "--json"
        );

        Assert.Equal(2, asked.Status);
        Assert.Contains("--peak-gain-dbi", asked.Errors, StringComparison.Ordinal);
        Assert.Equal(-2.5, told.Json.GetProperty("peak_gain_dbi").GetDouble());
        Assert.Equal(0, told.Json.GetProperty("cut_peak_deg").GetDouble());
        Assert.Contains("<svg", File.ReadAllText(scratch.PathOf("horn.svg")), StringComparison.Ordinal);
    }

    [Fact]
    public void Inspect_tells_a_table_of_states_from_a_pattern_and_draws_it()
    {
        scratch.Write("part.csv", Samples.States());

        Finished shown = Tool.Run(scratch.Folder, "inspect", "part.csv");

        Assert.Contains("spans 264.0 degrees", shown.Output, StringComparison.Ordinal);
        Assert.Contains("7.7 to 10.9 dB", shown.Output, StringComparison.Ordinal);
        Assert.Matches(@"\n +264 \+ {40,}\S", shown.Output);
    }

    [Fact]
    public void Every_job_carries_what_its_rig_file_left_in_doubt()
    {
        scratch.Write("plot.txt", Beams.Plotted("Gain", offsetDb: 20));
        scratch.Write("rig.toml", Samples.Rig.With("[array]", "pattern = 'plot.txt'\npattern_boresight_deg = 10"));

        Finished swept = Tool.Run(scratch.Folder, "sweep", "--rig", "rig.toml", "--step", "45");
        Finished refused = Tool.Run(
            scratch.Folder,
            "sweep",
            "--rig",
            "rig.toml",
            "--step",
            "45",
            "--from",
            "100",
            "--to",
            "50"
        );
        scratch.Write("rig.toml", Samples.Rig);

        Assert.All([swept, refused], said =>
            Assert.Equal(1, (said.Output + said.Errors).AsSpan().Count("Warning: plot.txt"))
        );
        Assert.All(["calibration-1", "last"], id =>
        {
            JsonElement job = Tool.Run(scratch.Folder, "runs", "show", id, "--json").Json;
            JsonElement notice = Assert.Single(job.GetProperty("notices").EnumerateArray(), one =>
                one.GetProperty("kind").GetString() == "keys_assumed"
            );
            Assert.Equal("pattern_scale = \"power\"", notice.GetProperty("values").GetProperty("keys")[0].GetString());
            Assert.Equal(job.GetProperty("notices").GetArrayLength(), job.GetProperty("warning_count").GetInt32());
        });
    }

    [Theory]
    [InlineData("inspect rig.toml")]
    [InlineData("solve --signals 60 --rig rig.toml --nominal")]
    [InlineData("solve --signals 60 --elements 4 --spacing-wavelengths 60")]
    public void An_odd_spacing_is_a_notice_of_its_own_kind(string command)
    {
        scratch.Write("rig.toml", Samples.Rig.With("[array]", "spacing_mm = 0.06"));

        JsonElement said = Tool.Run(scratch.Folder, [.. command.Split(' '), "--json"]).Json;

        Assert.Single(said.GetProperty("notices").EnumerateArray(), one =>
            one.GetProperty("kind").GetString() == "odd_spacing"
        );
    }

    [Fact]
    public void Init_writes_a_rig_that_loads_and_never_overwrites()
    {
        Assert.Equal(0, Tool.Run(scratch.Folder, "init").Status);
        Finished second = Tool.Run(scratch.Folder, "init", "--example", "raspberry-pi");
        JsonElement rig = Tool.Run(scratch.Folder, "inspect", "rig.toml", "--json").Json;

        Assert.Equal(2, second.Status);
        Assert.Equal(
            File.ReadAllText(Checkout.PathOf("hil-configs/simulated.toml")).ReplaceLineEndings(),
            File.ReadAllText(scratch.PathOf("rig.toml")).ReplaceLineEndings()
        );
        Assert.Equal(15, rig.GetProperty("elements").GetArrayLength());
    }

    [Fact]
    public void Every_example_is_carried_and_stands_alone()
    {
        IEnumerable<string?> files = Directory
            .GetFiles(Checkout.PathOf("hil-configs"), "*.toml")
            .Select(Path.GetFileNameWithoutExtension);

        Assert.Equal(files.Order(StringComparer.Ordinal), RigExamples.Names);
        Assert.All(RigExamples.Names, name => RigFile.Load(RigExamples.Get(name), new RigEnvironment()).Dispose());
    }

    [Fact]
    public void A_rig_with_a_cst_pattern_and_a_lossy_264_degree_shifter_passes_a_run()
    {
        scratch.Write("patch.txt", Samples.Cst());
        Samples.WriteShifter(scratch, "shifter");
        scratch.Write(
            "rig.toml",
            Samples
                .Rig.Changed("elements = 4", "elements = 6\npattern = 'patch.txt'\npattern_cut = 'phi=0'")
                .Changed("bits = 6", "table = 'shifter'")
        );

        Finished run = Tool.Run(
            scratch.Folder,
            "run",
            "--rig",
            "rig.toml",
            "--signals",
            "60",
            "--interferers",
            "120",
            "--json"
        );

        Assert.True(run.Status == 0, run.Errors + run.Output);
        Assert.Equal("pass", run.Json.GetProperty("verdict").GetString());

        // Six such elements without loss give 15 dB. The shifter's missing phases and uneven loss must cost some of it,
        // but not most.
        double fullDb = Samples.PeakDbi + Units.Db(6.0);
        Assert.InRange(
            run.Json.GetProperty("directions")[0].GetProperty("measured_db").GetDouble(),
            fullDb - 5,
            fullDb
        );
    }
}
