using System.IO.Compression;
using System.Net;
using System.Text.Json.Nodes;

namespace RaTestbed.Web.Tests;

/// <summary>What the API shares with the command line's run, runs export, move and steer.</summary>
public sealed class OperatingApiTests
{
    [Fact]
    public async Task A_job_takes_the_command_lines_choices_and_gives_its_exports()
    {
        using Served served = new();
        JsonNode run = await served.Post(
            "run?wait=true",
            """{"signals": [60], "open_loop": true, "method": "paper", "seed": 7, "label": "L", "note": "N"}"""
        );
        Assert.Equal("paper 7 L N", $"{run["method"]} {run["seed"]} {run["label"]} {run["note"]}");
        foreach (string format in new[] { "csv", "results", "json" })
        {
            Assert.Equal(
                Tool.Run(served.Folder, "runs", "export", "run-2", "--format", format).Output,
                (await served.Send(HttpMethod.Get, $"runs/run-2/export?format={format}")).Text
            );
        }

        await using ZipArchive files = new(
            new MemoryStream(await served.Client.GetByteArrayAsync("runs/2/export?format=zip", Served.Cancellation))
        );
        Assert.Equal("rig.toml", Assert.Single(files.Entries).Name);
        Assert.Equal((int)run["readings"]!, (await served.Get("runs/run-2/readings")).AsArray().Count);
        Assert.Equal(
            [3, 4],
            (await served.Get("runs/1/readings?from=3&limit=2")).AsArray().Select(one => (int)one!["index"]!)
        );
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (await served.Send(HttpMethod.Get, "runs/2/export?format=xlsx")).Status
        );
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (await served.TryPost("run", """{"signals": [60], "method": "x"}""")).Status
        );

        JsonNode sweep = await served.Post("sweep?wait=true", """{"signals": [110], "step_deg": 90}""");
        await served.Post("stop");
        JsonNode live = await served.Post("move", """{"run": "sweep-3"}""");
        Assert.True(
            JsonNode.DeepEquals(sweep["beam"]!["phase_codes"], live["phase_codes"]) && (bool)live["source_on"]!
        );
        foreach (string off in new[] { """{"source_on": false}""", """{"run": "3", "source_on": false}""" })
        {
            Assert.True((bool)(await served.Post("move", """{"source_on": true}"""))["source_on"]!);
            Assert.True((bool)(await served.Post("move", "{}"))["source_on"]!);
            Assert.False((bool)(await served.Post("move", off))["source_on"]!);

            // The simulated receiver's floor is at -90 dBm.
            Assert.InRange((double)(await served.Post("read"))["power_dbm"]!, -130, -75);
        }

        Assert.Contains("has no beam", (await served.TryPost("move", """{"run": "1"}""")).Detail);
    }

    [Fact]
    public async Task A_rig_without_a_source_refuses_to_switch_its_rf_off()
    {
        using Served served = new(
            Rigs.Small().ReplaceLineEndings("\n").Replace("[source]\ndriver = 'sim'", "", StringComparison.Ordinal)
        );
        Answer refused = await served.TryPost("move", """{"source_on": false, "probe_deg": 33}""");
        Assert.Contains("cannot be switched off", refused.Detail);
        Assert.NotEqual(33, (double?)(await served.Get("state"))["live"]!["probe_deg"]);
    }

    [Fact]
    public async Task A_query_that_would_be_ignored_is_refused_and_a_harmless_one_on_a_released_route_is_not()
    {
        using Served served = new();
        foreach (
            string route in new[] { "run?dry_run=true", "run?wait=true&dryRun=1", "sweep?dry-run", "run?scheme=foa" }
        )
        {
            Assert.Contains("in the JSON body", (await served.TryPost(route, """{"signals": [60]}""")).Detail);
        }
        Assert.Contains("in the JSON body", (await served.TryPost("calibrate?check=true")).Detail);
        Assert.Contains("no key dry_run", (await served.TryPost("move?dry_run=true", """{"probe_deg": 5}""")).Detail);
        Assert.Contains("no key dry_run", (await served.TryPost("runs/1/resume?dry_run=true")).Detail);
        Assert.Contains("no dry run", (await served.TryPost("runs/1/resume", """{"dry_run": true}""")).Detail);
        Assert.Contains("no key x", (await served.TryPost("patterns?x=1")).Detail);
        Assert.Contains("takes from, limit", await Refusal("runs/1/readings?offset=5"));
        Assert.Contains("limit is one whole number", await Refusal("runs/1/readings?limit=all"));
        Assert.Contains("takes format", await Refusal("runs/1/export?fmt=json"));
        Assert.Contains("needs ids", await Refusal("compare"));
        Assert.Empty((await served.Get("runs?_=17")).AsArray());
        await served.Post("move?wait=true&t=17&_=1&client=matlab", "{}");
        await served.Post("stop?dry_run=true");

        async Task<string> Refusal(string route) => (await served.Send(HttpMethod.Get, route)).Detail;
    }

    [Fact]
    public async Task A_move_takes_lists_and_a_reading_follows_it()
    {
        using Served served = new(Rigs.Small(more: "[simulation]\nideal = true"));
        await served.Post(
            "move",
            """
            {"rotation_deg": 0, "phase_code": [0, 0, 32, 0], "attenuator_code": 0, "probe_deg": 90, "source_on": true}
            """
        );

        // One of four fields is reversed, which leaves two, each 8 dB over the isotropic -45 dBm.
        Assert.Equal(-45 + 8 + (20 * Math.Log10(2)), (double)(await served.Post("read"))["power_dbm"]!, 0.01);
        JsonNode live = await served.Post("move", """{"element": [4, 2], "rotation_deg": [10, -20]}""");
        Assert.Equal([0, -20, 0, 10], live["rotations_deg"]!.AsArray().GetValues<double>());
        foreach (string bad in new[] { "[1, 2]", "[]", "1.5", "[0, null, 0, 0]", "\"3\"", "[0, 0, 0, 64]" })
        {
            Assert.Equal(
                HttpStatusCode.BadRequest,
                (await served.TryPost("move", $$"""{"phase_code": {{bad}}}""")).Status
            );
        }
    }

    [Fact]
    public async Task Steering_follows_directions_and_no_direction_undoes_a_stop()
    {
        using Served served = new(Rigs.Small(more: "[simulation]\nideal = true"));
        const string Direction = """{"signals": [60]}""";
        Assert.Equal(HttpStatusCode.Conflict, (await served.TryPost("steer", Direction)).Status);
        await served.Post("steering", """{"on": true}""");

        // The codes come before any turn: four elements of 8 dBi, each 30 degrees off its boresight.
        double fullDb = 8 + (10 * Math.Log10(4));
        JsonNode steered = await served.Post("steer", Direction);
        Assert.True((bool)steered["set"]! && !(bool)steered["steering"]!["checked"]!);
        Assert.InRange((double)steered["steering"]!["predicted_db"]!, fullDb - 2.7, fullDb + 0.1);
        Assert.False((bool)(await served.Post("steer", """{"signals": [120], "time": 1}"""))["set"]!);
        Assert.Equal(HttpStatusCode.BadRequest, (await served.TryPost("steer", """{"signals": [200]}""")).Status);

        JsonNode held = await served.Post("steering", """{"on": false, "hold": true}""");
        Assert.Equal(fullDb, (double)held["predicted_db"]!, 0.1);
        await served.Post("move", """{"probe_deg": 60}""");
        Assert.Equal(-45 + 8 + (20 * Math.Log10(4)), (double)(await served.Post("read"))["power_dbm"]!, 0.6);

        await served.Post("steering", """{"on": true}""");
        await served.Post("steer", """{"signals": [150]}""");
        await served.Post("stop");
        Assert.Equal(HttpStatusCode.Conflict, (await served.TryPost("steer", Direction)).Status);
        JsonNode state = await served.Await(now => !(bool)now["steering"]!["on"]!);
        Assert.False((bool)state["live"]!["source_on"]!);
    }
}
