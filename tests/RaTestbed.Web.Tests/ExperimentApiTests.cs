using System.IO.Compression;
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
        const string Misnamed = """{"signals": [50], "design": {"rotations_deg": [0, 0, 0, 0], "w": [1, 1, 1, 1]}}""";
        Assert.Contains("not read", (await served.TryPost("run", Misnamed)).Detail);
        design["taper"] = "none";
        JsonNode own = await served.Post("run?wait=true", $$"""{"signals": [50], "design": {{design}} }""");
        Assert.Equal("given", (string)own["method"]!);
        Assert.Contains("taper", (string)own["warnings"]![0]!);
        Assert.Equal(GainDb(runs[0]!), GainDb(own), tolerance: 1);

        Answer refused = await served.TryPost("sweep", $$"""{"run": "{{runs[0]!["id"]}}", "scheme": "foa"}""");
        Assert.Equal(HttpStatusCode.BadRequest, refused.Status);

        static double GainDb(JsonNode run) => (double)run["directions"]![0]!["measured_db"]!;
    }

    [Fact]
    public async Task Stored_runs_are_compared_as_a_table_and_as_figures()
    {
        using Served served = new();
        List<double> gainsDb = [];
        foreach (string scheme in new[] { "ra", "foa" })
        {
            JsonNode run = await served.Post("run?wait=true", $$"""{"signals": [40], "scheme": "{{scheme}}"}""");
            gainsDb.Add((double)run["directions"]![0]!["measured_db"]!);
        }

        JsonNode compared = await served.Get("compare?ids=1..last");
        Assert.Equal(gainsDb[0] - gainsDb[1], (double)compared["rows"]![0]!["over_fixed_db"]!, 1e-9);
        byte[] figures = await served.Client.GetByteArrayAsync("compare/figures?ids=2,run-3", Served.Cancellation);
        await using ZipArchive archive = new(new MemoryStream(figures));
        Assert.Contains(archive.Entries, entry => entry.FullName == "comparison/beam-1.svg");

        Answer missing = await served.Send(HttpMethod.Get, "compare?ids=run-1");
        Assert.Equal(HttpStatusCode.NotFound, missing.Status);
        Assert.Contains("run-2 and run-3", missing.Detail);
        foreach (string bad in new[] { "compare", "compare?ids=", "compare?ids=1", "compare/figures?ids=3..2" })
            Assert.Equal(HttpStatusCode.BadRequest, (await served.Send(HttpMethod.Get, bad)).Status);
    }

    [Fact]
    public async Task A_dry_run_is_estimated_and_neither_moves_nor_stores()
    {
        using Served served = new();
        JsonNode before = (await served.Get("state"))["live"]!;
        JsonNode estimate = await served.Post(
            "patterns",
            """{"from_deg": 60, "to_deg": 120, "step_deg": 30, "dry_run": true}"""
        );
        Assert.Equal([60, 90, 120], estimate["moves"]!.AsArray().Select(move => (double)move!["probe_deg"]!));
        Assert.Empty((await served.Get("runs")).AsArray());
        Assert.True(JsonNode.DeepEquals(before, (await served.Get("state"))["live"]));
    }
}
