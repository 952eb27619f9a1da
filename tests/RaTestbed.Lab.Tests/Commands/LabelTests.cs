using System.Text.Json;

namespace RaTestbed.Lab.Tests;

/// <summary>What lists, reports and exports say of a job beside its figures.</summary>
public sealed class LabelTests
{
    [Fact]
    public void The_label_note_method_and_simulator_of_a_served_run_show_wherever_it_does()
    {
        const string Label = "<b>door's [open]</b>";
        using Chamber chamber = new();
        JsonElement run = chamber
            .OnRig(
                "run",
                "--signals",
                "60",
                "--open-loop",
                "--method",
                "paper",
                "--label",
                Label,
                "--note",
                "two\r\nlines",
                "--json"
            )
            .Json;
        string id = run.GetProperty("id").GetString()!;
        Assert.Equal("two\nlines", run.GetProperty("note").GetString());
        Assert.True(run.GetProperty("simulated").GetBoolean());
        string report = File.ReadAllText(run.GetProperty("report").GetString()!);
        Assert.All(["&lt;b&gt;door", "<li>lines</li>", "<dd>paper</dd>", "simulated: no real array"], text =>
            Assert.Contains(text, report)
        );

        using (Testbed testbed = chamber.Open())
        {
            testbed.Label = " pattern ";
            Assert.Equal(
                "pattern",
                testbed.Sweep(new() { FromDeg = 60, ToDeg = 60 }, TestContext.Current.CancellationToken).Label
            );
        }

        // A sweep is listed with the scene and method of its run.
        JsonElement list = chamber.Command("runs", "list", "--json").Json;
        Assert.All([list[0], list[1]], job =>
        {
            Assert.Equal("paper", job.GetProperty("method").GetString());
            Assert.Equal(60, job.GetProperty("scene").GetProperty("signals_deg")[0].GetDouble());
        });
        int warnings = run.GetProperty("warnings").GetArrayLength();
        Assert.Matches(
            $@"{id} .* {warnings} +\d+ +ra +paper +<b>door's \[open\]</b>: signals 60",
            chamber.Command("runs", "list").Output
        );
        Assert.Contains($",1,ra,paper,{Label},", chamber.Command("runs", "export", id, "--format", "results").Output);
    }

    [Theory]
    [InlineData("two\nlines", 1)]
    [InlineData("x", 81)]
    public void A_label_that_no_list_could_show_is_refused_before_anything_is_stored(string text, int times)
    {
        using Scratch scratch = new();
        Finished refused = Tool.Run(
            scratch.Folder,
            "calibrate",
            "--label",
            string.Concat(Enumerable.Repeat(text, times))
        );
        Assert.Equal(2, refused.Status);
        Assert.Contains("The label", refused.Errors);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void A_stop_that_cannot_vouch_for_the_rig_does_not_exit_as_done()
    {
        using Scratch scratch = new();
        Finished stop = Tool.Run(scratch.Folder, "stop", "--json");
        Assert.False(stop.Json.GetProperty("safe").GetBoolean());
        Assert.Equal(1, stop.Status);
    }
}
