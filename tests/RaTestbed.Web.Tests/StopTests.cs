using System.Net;
using System.Net.WebSockets;
using System.Text;
using System.Text.Json.Nodes;
using RaTestbed.Cli;
using RaTestbed.Devices;
using RaTestbed.Files;

namespace RaTestbed.Web.Tests;

/// <summary>A manual probe holds a job for as long as nobody answers, so these tests do not race the clock.</summary>
public sealed class StopTests
{
    [Fact]
    public async Task The_state_names_an_analyser_whose_RF_no_stop_switches_off()
    {
        string rig = Rigs.Small(more: "[links.vna]\naddress = 'tcp://127.0.0.1:1'")
            .Replace("[source]\ndriver = 'sim'\n", "", StringComparison.Ordinal)
            .Replace(
                "[receiver]\ndriver = 'sim'",
                "[receiver]\ndriver = 'nanovna'\nlink = 'vna'",
                StringComparison.Ordinal
            );
        using ServedRig devices = new(RigSource.OfText(rig), TimeProvider.System);
        using Served served = new(Encoding.UTF8.GetString(devices.Source.Toml));

        Assert.Contains("cannot switch its RF off", (string?)(await served.Get("state"))["rig"]!["rf_left_on"]);
    }

    [Fact]
    public async Task One_job_runs_at_a_time_and_a_stop_ends_it()
    {
        using Served served = new(Rigs.WithManualProbe);
        Answer started = await served.TryPost("calibrate");
        Assert.Equal((HttpStatusCode.Accepted, "running"), (started.Status, (string?)started.Json["status"]));
        await served.Await(state => state["request"] is not null);
        Task<Answer>[] others =
        [
            served.TryPost("calibrate"),
            served.TryPost("move", """{"rotation_deg": 5}"""),
            served.TryPost("watch", """{"on": true}"""),
        ];
        foreach (Answer refused in await Task.WhenAll(others))
        {
            Assert.Equal(HttpStatusCode.Conflict, refused.Status);
            Assert.Contains("busy with a calibration", refused.Detail);
        }

        await served.Post("design", """{"signals": [60]}""");
        JsonNode live = await served.Post("stop");
        Assert.True((bool)live["stopped"]! && !(bool)live["source_on"]!);
        Assert.Equal([63, 63, 63, 63], live["attenuator_codes"]!.AsArray().GetValues<int>());

        await served.Await(state => (string?)state["job"]!["status"] == "interrupted");
        Assert.Equal("interrupted", (string?)(await served.Get("runs/calibration-1"))["status"]);
        Assert.Equal("calibration-1", (string?)(await served.Post("runs/calibration-1/resume"))["id"]);
        Assert.False((bool)(await served.Get("state"))["live"]!["stopped"]!);
    }

    [Fact]
    public async Task An_answer_is_for_one_request_only()
    {
        using Served served = new(Rigs.WithManualProbe);
        foreach (int angle in new[] { 40, 50 })
        {
            Task<JsonNode> move = served.Post("move", $$"""{"probe_deg": {{angle}}}""");
            JsonNode request = (await served.Await(state => state["request"] is not null))["request"]!;
            Assert.StartsWith($"Move the probe to {angle} degrees", (string?)request["text"]);
            Assert.Equal(
                HttpStatusCode.Conflict,
                (await served.TryPost("answer", $$"""{"number": {{(int)request["number"]! - 1}}}""")).Status
            );
            Assert.False(move.IsCompleted);
            await served.Post("answer", $$"""{"number": {{request["number"]}}}""");
            Assert.Equal(angle, (double)(await move)["probe_deg"]!);
        }
    }

    [Fact]
    public async Task The_socket_and_a_second_terminal_stop_the_rig_too()
    {
        using Served served = new(Rigs.WithManualProbe);
        using ClientWebSocket socket = new() { Options = { Proxy = null } };
        await socket.ConnectAsync(new($"ws://127.0.0.1:{served.Link.Port}/api/v1/stop"), Served.Cancellation);
        Func<Task>[] ways =
        [
            () => socket.SendAsync("stop"u8.ToArray(), WebSocketMessageType.Text, true, Served.Cancellation),
            () => Task.Run(() => Assert.Equal(0, Tool.Run(served.Folder, "stop").Status)),
        ];
        foreach (Func<Task> stop in ways)
        {
            Task<Answer> move = served.TryPost("move", """{"probe_deg": 40}""");
            await served.Await(state => state["request"] is not null);
            await stop();
            Assert.Equal(HttpStatusCode.Conflict, (await move).Status);
            Assert.StartsWith("Interrupted", (await move).Detail);
            await served.Await(state => (bool)state["live"]!["stopped"]! && state["request"] is null);
        }
    }

    [Fact]
    public async Task A_stop_that_cannot_reach_a_device_says_so_and_makes_the_others_safe()
    {
        using ServedRig devices = new(RigSource.OfText(Rigs.Small()), TimeProvider.System);
        devices.Document.Link("generator")["reconnect_ms"] = 0L;
        string rig = Encoding.UTF8.GetString(devices.Document.ToBytes());
        using Served served = new(rig);
        Assert.Throws<DeviceException>(() => new Served(rig));
        await served.Post("move", """{"attenuator_code": 0}""");
        await served.Post("watch", """{"on": true}""");
        await served.Post("watch", """{"on": false}""");

        devices.Ports["generator"].Unplug();
        Answer stop = await served.TryPost("stop");
        Assert.Equal(HttpStatusCode.BadGateway, stop.Status);
        Assert.Matches("^THE RIG IS NOT SAFE. source", stop.Detail);
        Assert.Equal([63, 63, 63, 63], devices.Array.AttenuatorCodes);
        Assert.Equal(HttpStatusCode.BadRequest, (await served.TryPost("move", """{"element": 9}""")).Status);
        JsonNode state = await served.Get("state");
        Assert.False((bool)state["live"]!["stopped"]!);
        Assert.Contains("NOT SAFE", (string?)state["health"]!["fault"]);

        devices.Ports["generator"].Plug();
        Assert.True((bool)(await served.Post("stop"))["stopped"]!);
        Assert.False(devices.Array.SourceOn);
        Assert.Null((await served.Get("state"))["health"]!["fault"]);
    }

    [Fact]
    public async Task A_lane_keeps_its_work_off_the_thread_pool_and_its_queue_short()
    {
        using SerialQueue lane = new();
        using ManualResetEventSlim go = new();
        int inside = 0;
        bool Work()
        {
            bool alone = Interlocked.Increment(ref inside) == 1;
            go.Wait(Served.Cancellation);
            Interlocked.Decrement(ref inside);
            return alone && !Thread.CurrentThread.IsThreadPoolThread;
        }

        Task<bool>[] queued = [.. Enumerable.Range(0, 33).Select(_ => lane.Run(Work, Served.Cancellation))];
        Assert.Equal(
            429,
            (await Assert.ThrowsAsync<RefusedRequestException>(() => lane.Run(Work, Served.Cancellation))).Status
        );
        go.Set();
        Assert.All(await Task.WhenAll(queued), Assert.True);
    }
}
