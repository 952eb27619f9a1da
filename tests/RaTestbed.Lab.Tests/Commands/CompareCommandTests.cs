using System.Text.Json;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab.Tests;

public sealed class CompareCommandTests
{
    [Fact]
    public void Stored_runs_and_a_sweep_give_the_true_gain_of_rotation_and_their_figures()
    {
        using Chamber chamber = new();
        List<double> trueDb = [];
        using (Testbed testbed = chamber.Open())
        {
            foreach (Scheme scheme in new[] { Scheme.Rotatable, Scheme.Fixed })
            {
                RunJob run = new(new RunOptions(new([40], [])) { Scheme = scheme });
                testbed.Execute(run, 1, TestContext.Current.CancellationToken);
                trueDb.Add(chamber.Array.TrueGainDb(40));
            }

            testbed.Execute(Chamber.Sweep, 1, TestContext.Current.CancellationToken);
        }

        JsonElement compared = chamber.Command("compare", "1..last", "--output", "figures", "--json").Json;
        JsonElement rows = compared.GetProperty("rows");
        Assert.Equal(
            ["run-2", "run-3", "sweep-4"],
            rows.EnumerateArray().Select(row => row.GetProperty("jobs").GetString())
        );
        Assert.Equal(trueDb[0] - trueDb[1], rows[0].GetProperty("over_fixed_db").GetDouble(), 0.1);
        Assert.Single(rows.EnumerateArray().Select(row => row.GetProperty("reference").GetString()).Distinct());
        Assert.All(["comparison.csv", "beams.csv", "gain.svg", "beam-1.png", "sweeps.png"], name =>
            Assert.True(File.Exists(chamber.Scratch.PathOf($"figures/{name}")), name)
        );

        Assert.Contains("--force", chamber.Command("compare", "2", "--output", "figures").Errors);
        Assert.Contains("simulated", chamber.Command("compare", "2", "--output", "figures", "--force").Output);
        Assert.False(File.Exists(chamber.Scratch.PathOf("figures/sweeps.png")));
        Assert.Equal(2, chamber.Command("compare", "4..2").Status);
    }

    [Fact]
    public void Runs_are_repeats_only_where_the_simulation_is_the_same()
    {
        using SmallRig rig = new();
        string toml = File.ReadAllText(rig.Scratch.PathOf("rig.toml"));
        foreach (string table in new[] { "coupling = 0.1", "coupling = 0.09", "# again\nCoupling = 0.10" })
        {
            rig.Scratch.Write("rig.toml", $"{toml}\n[simulation]\n{table}");
            using Testbed testbed = rig.Open();
            testbed.Run(new([70], []), new() { ToleranceDb = 3 }, TestContext.Current.CancellationToken);
        }

        JobComparison comparison = new StoredReports(rig.Store, TestContext.Current.CancellationToken).Compare([
            "2..4",
        ]);
        Assert.Equal(
            ["run-2 run-4", "run-3"],
            comparison.Rows.Select(row => string.Join(' ', row.Jobs.Select(job => job.Id)))
        );
        Assert.Single(ComparisonNotes.Of(comparison), note => note.Contains("in simulation.coupling."));
    }

    [Fact]
    public void A_campaign_stands_for_its_runs_and_its_repeats_are_averaged()
    {
        using Chamber chamber = new();
        chamber.Scratch.Write("scenes.json", """[{ "signals": [130] }]""");
        JsonElement campaign = chamber
            .OnRig("run", "--batch", "scenes.json", "--scheme", "ra,foa", "--repeat", "2", "--json")
            .Json;
        JsonElement rows = chamber
            .Command("compare", campaign.GetProperty("id").GetString()!, "--json")
            .Json.GetProperty("rows");
        Assert.Equal([2, 2], rows.EnumerateArray().Select(row => row.GetProperty("repeats").GetInt32()));
        double fixedDb = campaign
            .GetProperty("runs")
            .EnumerateArray()
            .Where(run => run.GetProperty("scheme").GetString() == "foa")
            .Average(run => run.GetProperty("directions")[0].GetProperty("measured_db").GetDouble());
        Assert.Equal(fixedDb, rows[1].GetProperty("measured_db").GetDouble(), 1e-9);
    }
}
