using System.Net;
using System.Text.Json.Nodes;
using RaTestbed.Core;

namespace RaTestbed.Lab.Tests;

/// <summary>What is shown of a campaign, on a rig beside something else that transmits.</summary>
public sealed class CampaignReportTests
{
    [Fact]
    public void A_doubt_about_the_rig_file_is_stored_once_with_each_job()
    {
        using SmallRig rig = new();
        string path = rig.Scratch.PathOf("rig.toml");
        File.WriteAllText(
            path,
            File.ReadAllText(path).Replace("= 0.5 }\nrot", "= 6.5 }\nrot", StringComparison.Ordinal)
        );
        using Testbed testbed = rig.Open();
        testbed.RunCampaign([new([90], [])], new(), TestContext.Current.CancellationToken);

        Assert.Equal(3, rig.Store.List().Jobs.Count);
        Assert.All(rig.Store.List().Jobs, job =>
        {
            IReadOnlyList<Notice> notices = rig.Store.Get(job.Id).Notices;
            Assert.Equal(6.5, Assert.Single(notices, notice => notice.Kind == "odd_spacing").Values["wavelengths"]);
            Assert.Equal(notices.Count, job.WarningCount);
        });
    }

    [Fact]
    public void A_campaign_gives_its_totals_its_comparison_and_each_kind_of_warning_once()
    {
        using SmallRig rig = new();
        File.AppendAllText(rig.Scratch.PathOf("rig.toml"), "\nsimulation = { burst_share = 0.02, burst_db = 5 }\n");
        using Testbed testbed = rig.Open();
        Outcome campaign = testbed.RunCampaign(
            [new([140], []), new([50], [])],
            new() { Schemes = [Scheme.Rotatable, Scheme.Fixed], Repeats = 2 },
            TestContext.Current.CancellationToken
        );

        int readings = rig.Store.List().Jobs.Sum(job => rig.Store.Readings(job.Id).Count());
        int[] outliers = [.. rig.Store.List().Jobs.Select(job => rig.Store.Get(job.Id).Result!.Outliers?.Count ?? 0)];
        Assert.True(outliers.Count(count => count > 0) > 1);
        Notice total = Assert.Single(campaign.Notices, notice => notice.Kind == "outliers");
        Assert.Equal((outliers.Sum(), readings), ((double)total.Values["outliers"], (double)total.Values["readings"]));
        JsonNode listed = JsonNode.Parse(campaign.ToJson())!["notices"]![campaign.Notices.ToList().IndexOf(total)]!;
        Assert.Equal(("note", readings), ((string?)listed["severity"], (int)listed["values"]!["readings"]!));
        Assert.Contains((string)listed["text"]!, campaign.Warnings);
        Assert.Equal(readings, rig.Store.Find(campaign.Id)!.Readings);

        // Its scenes keep the numbers of its list, though the second has the lower direction.
        Comparison comparison = testbed.Compare(campaign.Id);
        JsonNode first = JsonNode.Parse(comparison.ToJson())!["rows"]![0]!;
        Assert.Equal("1 140", $"{first["scene_number"]} {first["direction_deg"]}");
        string gained = FormattableString.Invariant($"{(double)first["over_fixed_db"]!:0.00} ± ");
        string report = WebUtility.HtmlDecode(File.ReadAllText(testbed.WriteReport(campaign.Id)));
        string shown = Tool.Finish(
            Tool.Start(Tool.Ratestbed, rig.Scratch.Folder, ["runs", "show", campaign.Id])
        ).Output;
        Assert.All([report, shown], text =>
            Assert.All([$"{readings} readings", "calibration-2", gained], words => Assert.Contains(words, text))
        );
        Assert.Contains("Plot: gain", report);

        // The curves come from the rig file that the runs keep: three 3GPP elements have 12.77 dB at broadside.
        File.Delete(rig.Scratch.PathOf("rig.toml"));
        comparison.Save(rig.Scratch.PathOf("figures"));
        Assert.Contains("Fixed,90,12.77", File.ReadAllText(rig.Scratch.PathOf("figures/gain-model.csv")));
        Assert.Throws<InputException>(() => comparison.Save(rig.Scratch.PathOf("figures")));

        Assert.Contains("only campaign job is campaign-1", Missing("campaign-2"));
        Assert.Contains("that number is calibration-2", Missing("campaign-2"));
        Assert.Contains("run-9 and run-10.", Missing("run-99"));
        Assert.Contains("no sweep job", Missing("sweep-99"));

        string Missing(string id) => Assert.Throws<InputException>(() => testbed.Compare(id)).Message;
    }
}
