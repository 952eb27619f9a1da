using System.Net;
using System.Text.Json.Nodes;

namespace RaTestbed.Web.Tests;

/// <summary>Schemes, designs and campaigns through the API.</summary>
public sealed class ExperimentApiTests
{
    [Fact]
    public async Task A_campaign_gives_its_runs_and_a_runs_responses_come_back_as_a_design()
    {
        using Served served = new();
        JsonNode campaign = await served.Post(
            "campaign?wait=true",
            """{"scenes": [{"signals": [50]}], "schemes": ["ra", "foa"]}"""
        );
        Assert.Equal("campaign-1 finished", $"{campaign["id"]} {campaign["status"]}");
        JsonArray runs = (await served.Get("runs/campaign-1/export?format=json"))["runs"]!.AsArray();
        Assert.Equal(["ra", "foa"], runs.Select(run => (string)run!["scheme"]!));

        JsonNode responses = await served.Get($"runs/{runs[0]!["id"]}/export?format=responses");
        JsonObject design = new()
        {
            ["rotations_deg"] = responses["rotations_deg"]!.DeepClone(),
            ["weights"] = responses["directions"]![0]!["responses"]!.DeepClone(),
        };
        JsonNode own = await served.Post("run?wait=true", $$"""{"signals": [50], "design": {{design}} }""");
        Assert.Equal("given", (string)own["method"]!);
        Assert.Equal(GainDb(runs[0]!), GainDb(own), tolerance: 1);

        Answer refused = await served.TryPost("sweep", $$"""{"run": "{{runs[0]!["id"]}}", "scheme": "foa"}""");
        Assert.Equal(HttpStatusCode.BadRequest, refused.Status);

        static double GainDb(JsonNode run) => (double)run["directions"]![0]!["measured_db"]!;
    }
}
