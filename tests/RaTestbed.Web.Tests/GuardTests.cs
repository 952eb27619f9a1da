using System.Net;
using System.Net.WebSockets;
using RaTestbed.Core;

namespace RaTestbed.Web.Tests;

/// <summary>
/// Foreign names and addresses appear here only as text. Every server listens, and every request goes, on loopback.
/// </summary>
public sealed class GuardTests
{
    private const string Token = "a-token-of-enough-length";
    private const string Move = """{"element": 1, "rotation_deg": 30}""";

    [Theory]
    [InlineData("0.0.0.0")]
    [InlineData("::")]
    [InlineData("192.0.2.7")]
    public void Any_address_but_loopback_gets_a_token(string address)
    {
        Access access = new(IPAddress.Parse(address), 8750);
        Assert.True(access.Token!.Length >= 32);
        Assert.NotEqual(access.Token, new Access(IPAddress.Parse(address), 8750).Token);
        Assert.True(access.Accepts(access.Token));
        Assert.All([null, "", access.Token[1..]], offered => Assert.False(access.Accepts(offered)));
        Assert.Equal($"?token={access.Token}", access.Link(8750).Query);
        Assert.True(access.Knows("192.0.2.7") && access.Knows(Environment.MachineName));
        Assert.False(access.Knows("foreign.example"));
    }

    [Theory]
    [InlineData("127.0.0.1", "http://127.0.0.1:80/")]
    [InlineData("::1", "http://[::1]:80/")]
    public void Loopback_needs_no_token(string address, string link)
    {
        Access access = new(IPAddress.Parse(address), 0);
        Assert.True(access.Accepts(null));
        Assert.Equal(new Uri(link), access.Link(80));
    }

    [Theory]
    [InlineData("short")]
    [InlineData("long enough, but with spaces")]
    public void A_weak_or_awkward_token_is_refused(string token) =>
        Assert.Contains(
            "RATESTBED_TOKEN",
            Assert.Throws<InputException>(() => new Access(IPAddress.Loopback, 0, token)).Message
        );

    [Fact]
    public async Task Foreign_hosts_and_origins_move_nothing()
    {
        using Served served = new();
        int port = served.Link.Port;
        (string, string)[] foreign =
        [
            ("Host", $"foreign.example:{port}"),
            ("Host", "localhost.foreign.example"),
            ("Host", "127.0.0.1.foreign.example"),
            ("Host", "192.0.2.7"),
            ("Origin", "http://foreign.example"),
            ("Origin", "null"),
            ("Origin", $"http://127.0.0.1:{port + 1}"),
            ("Origin", $"https://127.0.0.1:{port}"),
        ];
        foreach ((string, string) header in foreign)
        {
            Assert.Equal(HttpStatusCode.Forbidden, (await served.Send(HttpMethod.Post, "move", Move, header)).Status);
            Assert.Equal(HttpStatusCode.Forbidden, (await served.Send(HttpMethod.Get, "/", null, header)).Status);
        }

        Assert.Equal(0, (double)(await served.Get("state"))["live"]!["rotations_deg"]![0]!, 0.01);
        Answer tunnelled = await served.Send(
            HttpMethod.Post,
            "move",
            Move,
            ("Host", "localhost:9000"),
            ("Origin", "http://localhost:9000")
        );
        Assert.Equal(30, (double)tunnelled.Json["rotations_deg"]![0]!, 0.01);
    }

    [Fact]
    public async Task The_stop_socket_refuses_a_foreign_origin()
    {
        using Served served = new();
        using ClientWebSocket socket = new() { Options = { Proxy = null, CollectHttpResponseDetails = true } };
        socket.Options.SetRequestHeader("Origin", "http://foreign.example");
        await Assert.ThrowsAsync<WebSocketException>(() =>
            socket.ConnectAsync(new($"ws://127.0.0.1:{served.Link.Port}/api/v1/stop"), Served.Cancellation)
        );
        Assert.Equal(HttpStatusCode.Forbidden, socket.HttpStatusCode);
    }

    [Fact]
    public async Task With_a_token_nothing_answers_without_it()
    {
        using Served served = new(token: Token);
        foreach (
            string route in new[]
            {
                "/",
                "/main.js",
                "/?token=wrong",
                "state",
                $"state?token={Token}",
                "events",
                "runs",
                "openapi.json",
            }
        )
        {
            Assert.Equal(HttpStatusCode.Unauthorized, (await served.Send(HttpMethod.Get, route)).Status);
        }
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            (await served.Send(HttpMethod.Post, "move", Move, ("Authorization", $"Bearer {Token}x"))).Status
        );
        Assert.Equal(
            HttpStatusCode.OK,
            (await served.Send(HttpMethod.Post, "move", Move, ("Authorization", $"Bearer {Token}"))).Status
        );

        Assert.Equal(HttpStatusCode.Redirect, (await served.Send(HttpMethod.Get, served.Link.ToString())).Status);
        Assert.Equal(HttpStatusCode.OK, (await served.Send(HttpMethod.Get, "state")).Status);
    }

    [Fact]
    public async Task A_large_request_is_refused_with_or_without_a_stated_length()
    {
        using Served served = new();
        string padded = $$"""{"signals": [60]{{new string(' ', RequestGuard.MostRequestBytes)}}}""";
        Assert.Equal(
            HttpStatusCode.RequestEntityTooLarge,
            (await served.Send(HttpMethod.Post, "design", padded, ("Expect", "100-continue"))).Status
        );
        Answer chunked = await served.Send(HttpMethod.Post, "design", padded, ("Transfer-Encoding", "chunked"));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, chunked.Status);
        Assert.Contains("65536 bytes", chunked.Detail);
    }

    [Fact]
    public async Task Bad_input_is_named_and_starts_nothing()
    {
        using Served served = new();
        (string Route, string? Json, int Status, string Words)[] cases =
        [
            ("run", """{"signals": [60], "capdb": -30}""", 400, "$.capdb"),
            ("run", """{"signals": [60], "signals": [70]}""", 400, "$.signals"),
            ("run", """{"signals": "60"}""", 400, "$.signals"),
            ("run", """{"signals": null}""", 400, "$.signals"),
            ("run", """{"signals": [1e999]}""", 400, "signal"),
            ("run", """{"signals": [181]}""", 400, "from 0 to 180"),
            ("run", """{"signals": [60], "interferers": [null]}""", 400, "interferers"),
            ("run", """{"signals": [60], "interferers": [""]}""", 400, "interferers"),
            ("run", """{"signals": [60], "interferers": ["20,5"]}""", 400, "interferers"),
            ("run", """{"signals": [60], "interferers": ["165..150"]}""", 400, "backwards"),
            ("run", """{"signals": [60], "tolerance_db": -1}""", 400, "tolerance"),
            ("run", "{}", 400, "at least one signal"),
            ("run", "{", 400, "cannot be read"),
            ("run", null, 400, "JSON"),
            ("run?wait=soon", """{"signals": [60]}""", 400, "query"),
            ("sweep", """{"step_deg": 0}""", 400, "step"),
            ("patterns", """{"step_deg": 0.01}""", 400, "721 directions"),
            ("patterns", """{"rotations_deg": [400]}""", 400, "limits"),
            ("sweep", """{"run": "run-9"}""", 400, "run-9"),
            ("sweep", """{"run": "run-9", "signals": [60]}""", 400, "not both"),
            ("move", """{"element": 5, "rotation_deg": 1}""", 400, "elements 1 to 4"),
            ("move", """{"element": 1, "rotation_deg": 91}""", 400, "Nothing was moved"),
            ("watch", "{}", 400, "missing"),
            ("answer", """{"number": 1}""", 409, "no longer open"),
            ("runs/run-9/resume", null, 404, "No stored job"),
            ("state", null, 405, "another method"),
            ("nowhere", null, 404, "no such route"),
        ];
        foreach ((string route, string? json, int status, string words) in cases)
        {
            Answer answer = await served.TryPost(route, json);
            Assert.True(
                (int)answer.Status == status && answer.Detail.Contains(words, StringComparison.OrdinalIgnoreCase),
                $"{route} {json}: {answer}"
            );
        }

        using StringContent form = new("""{"signals": [60]}""");
        Assert.Equal(
            HttpStatusCode.UnsupportedMediaType,
            (await served.Client.PostAsync("run", form, Served.Cancellation)).StatusCode
        );
        Assert.Empty((await served.Get("runs")).AsArray());
    }
}
