using System.Net;
using System.Net.ServerSentEvents;
using System.Numerics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace RaTestbed.Web.Tests;

public sealed partial class ApiTests
{
    [Fact]
    public async Task One_signal_gets_the_closed_form()
    {
        using Served served = new();
        JsonNode design = await served.Post("design", """{"signals": [60]}""");

        // Four elements of 8 dBi. Unturned, each is 30 degrees off its boresight.
        double fullDb = 8 + (10 * Math.Log10(4));
        Assert.Equal(fullDb, (double)design["min_gain_db"]!, 0.001);
        Assert.Equal(fullDb - (12 * Math.Pow(30.0 / 65, 2)), (double)design["fixed_min_gain_db"]!, 0.001);
        Assert.All(Numbers(design["rotations_deg"]), angle => Assert.Equal(-30, angle, 0.1));
        Assert.True(JsonNode.DeepEquals(design, (await served.Get("state"))["design"]));
    }

    [Fact]
    public async Task The_drawn_pattern_is_that_of_the_weights_and_meets_the_cap()
    {
        using Served served = new();
        JsonNode design = await served.Post(
            "design",
            """{"signals": [70], "interferers": [20.1, "150..165"], "cap_db": -20}"""
        );
        double[] anglesDeg = Numbers(design["pattern"]!["angles_deg"]);
        double[] gainsDb = Numbers(design["pattern"]!["best_db"]);
        Assert.Contains(20.1, anglesDeg);
        foreach ((double angle, double gainDb) in anglesDeg.Zip(gainsDb))
        {
            Complex field = 0;
            foreach ((int n, double rotation) in Numbers(design["rotations_deg"]).Index())
            {
                double elementDb = 8 - Math.Min(12 * Math.Pow((angle - 90 - rotation) / 65, 2), 30);
                field +=
                    new Complex((double)design["weights"]![n]!["re"]!, -(double)design["weights"]![n]!["im"]!)
                    * Complex.FromPolarCoordinates(
                        Math.Pow(10, elementDb / 20),
                        Math.PI * n * double.CosPi(angle / 180)
                    );
            }

            Assert.Equal(20 * Math.Log10(field.Magnitude), gainDb, 0.006);
            Assert.True(angle is not (20.1 or (>= 150 and <= 165)) || gainDb <= -20);
        }
    }

    [Fact]
    public async Task Jobs_are_stored_and_read_back_as_the_command_line_gives_them()
    {
        using Served served = new();
        Assert.Null((await served.Get("state"))["calibration"]!["id"]);
        Assert.Equal("pass", (string?)(await served.Post("calibrate?wait=true"))["verdict"]);
        Assert.Equal("calibration-1", (string?)(await served.Get("state"))["calibration"]!["id"]);
        Assert.Equal("check", (string?)(await served.Post("calibrate?wait=true", """{"check": true}"""))["kind"]);
        JsonNode run = await served.Post(
            "run?wait=true",
            """{"signals": [60], "interferers": [120], "tolerance_db": 0.75}"""
        );
        Assert.Equal(("pass", 0.75), ((string?)run["verdict"], (double)run["tolerance_db"]!));
        JsonNode sweep = await served.Post(
            "sweep?wait=true",
            """{"run": "run-3", "from_deg": 50, "to_deg": 70, "step_deg": 10}"""
        );
        Assert.True(JsonNode.DeepEquals(run["beam"], sweep["beam"]));
        Assert.Equal(
            [50, 60, 70],
            (await served.Get("state"))["trace"]!["measured"]!.AsArray().Select(point => (double)point!["angle_deg"]!)
        );

        Assert.True(
            JsonNode.DeepEquals(
                JsonNode.Parse(Tool.Run(served.Folder, "runs", "list", "--json").Output),
                await served.Get("runs")
            )
        );
        JsonObject shown = JsonNode
            .Parse(Tool.Run(served.Folder, "runs", "show", "run-3", "--json").Output)!
            .AsObject();
        shown.Remove("report");
        Assert.True(JsonNode.DeepEquals(shown, await served.Get("runs/run-3")));
        Assert.Contains("<title>", (await served.Send(HttpMethod.Get, "runs/run-3/report")).Text);
        Assert.Equal(HttpStatusCode.NotFound, (await served.Send(HttpMethod.Get, "runs/run-9")).Status);
    }

    [Fact]
    public async Task Events_begin_with_the_whole_state_and_go_on_with_what_changes()
    {
        using Served served = new();
        using Stream stream = await served.Client.GetStreamAsync("events", Served.Cancellation);
        await using IAsyncEnumerator<SseItem<string>> events = SseParser
            .Create(stream)
            .EnumerateAsync(Served.Cancellation)
            .GetAsyncEnumerator(Served.Cancellation);
        async Task<JsonObject> Next() =>
            await events.MoveNextAsync()
                ? JsonNode.Parse(events.Current.Data)!.AsObject()
                : throw new EndOfStreamException();

        Assert.Equal(
            (await served.Get("state")).AsObject().Select(part => part.Key),
            (await Next()).Select(part => part.Key)
        );
        Assert.Equal(["time"], (await Next()).Select(part => part.Key));
        await served.Post("design", """{"signals": [100]}""");
        JsonObject change = await Next();
        for (int second = 0; second < Served.Patience.TotalSeconds && !change.ContainsKey("design"); second++)
            change = await Next();
        Assert.Equal([100], Numbers(change["design"]!["scene"]!["signals_deg"]));
        Assert.False(change.ContainsKey("rig"));
    }

    [Fact]
    public async Task Watched_power_follows_the_attenuators_until_a_stop()
    {
        using Served served = new(Rigs.Small(more: "[simulation]\nideal = true"));
        await served.Post("move", """{"rotation_deg": 0, "phase_code": 0, "attenuator_code": 0, "probe_deg": 90}""");
        await served.Post("watch", """{"on": true}""");

        // Four fields in phase, each 8 dB over the isotropic -45 dBm. Then 20 steps of 0.5 dB.
        double fullDbm = -45 + 8 + (20 * Math.Log10(4));
        await served.Await(state =>
            Numbers(state["live"]!["recent_dbm"]) is [.., double last] && Math.Abs(last - fullDbm) < 0.01
        );
        await served.Post("move", """{"attenuator_code": 20}""");
        await served.Await(state => Math.Abs(Numbers(state["live"]!["recent_dbm"])[^1] - (fullDbm - 10)) < 0.01);
        Assert.False((bool)(await served.Post("stop"))["source_on"]!);
        await served.Await(state => !(bool)state["live"]!["watching"]!);
    }

    [Fact]
    public async Task The_description_and_the_manual_list_the_same_routes()
    {
        using Served served = new();
        JsonNode description = await served.Get("openapi.json");
        string[] described =
        [
            .. from path in description["paths"]!.AsObject()
            from operation in path.Value!.AsObject()
            select $"{operation.Key.ToUpperInvariant()} {path.Key["/api/v1".Length..]}",
        ];
        string manual = await File.ReadAllTextAsync(Checkout.PathOf("docs/api.md"), Served.Cancellation);
        Assert.Equal(RouteRow().Matches(manual).Select(row => row.Groups[1].Value).Order(), described.Order());

        JsonNode schemas = description["components"]!["schemas"]!;
        Assert.Equal(
            (await served.Get("state")).AsObject().Select(part => part.Key),
            schemas["State"]!["properties"]!.AsObject().Select(part => part.Key)
        );
        IEnumerable<KeyValuePair<string, JsonNode?>> requestKeys = schemas
            .AsObject()
            .Where(schema => schema.Key.EndsWith("Request", StringComparison.Ordinal))
            .SelectMany(schema => schema.Value!["properties"]!.AsObject());
        Assert.All(requestKeys, key => Assert.Contains($"`{key.Key}`", manual));
        Assert.Contains("sectors", (string?)schemas["RunRequest"]!["properties"]!["interferers"]!["description"]);
    }

    private static double[] Numbers(JsonNode? list) => [.. list!.AsArray().GetValues<double>()];

    [GeneratedRegex(@"^\| `((?:GET|POST) /\S+)` \|", RegexOptions.Multiline)]
    private static partial Regex RouteRow();
}
