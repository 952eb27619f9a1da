using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>Commands do what they are asked, and a refusal advises only what works.</summary>
public sealed class AdviceTests
{
    [Fact]
    public void An_unfinished_campaign_is_advised_only_the_export_that_it_has()
    {
        using SmallRig rig = new();
        using CancellationTokenSource stop = new();
        using Testbed testbed = rig.Open(_ => stop.Cancel());
        CampaignJob campaign = new(new([new(new([60], []))], [Scheme.Fixed], ["best"], 1));
        Assert.ThrowsAny<OperationCanceledException>(() => testbed.Execute(campaign, 1, stop.Token));
        StoredJob stored = rig.Store.Get("campaign-1");
        Assert.Matches("as json,", Assert.Throws<InputException>(() => Export("results")).Message);
        Assert.EndsWith("as json.", Assert.Throws<InputException>(() => Export("csv")).Message);
        Export("json");

        void Export(string format) => ExportKind.Named(format).Write(rig.Store, stored, Stream.Null);
    }

    [Fact]
    public void A_stored_beam_is_set_with_the_rf_off_where_that_is_asked()
    {
        using SmallRig rig = new();
        rig.Run("run --signals 60 --open-loop");
        Assert.True(IsOn("move --run run-2"));
        Assert.False(IsOn("move --run run-2 --rf-off"));
        Assert.False(IsOn("move --run run-2 --rf-on false"));
        Assert.Contains("not both", rig.Run("move --rf-on --rf-off").Errors);

        bool IsOn(string words) => rig.Run($"{words} --json").Json.GetProperty("source_on").GetBoolean();
    }
}
