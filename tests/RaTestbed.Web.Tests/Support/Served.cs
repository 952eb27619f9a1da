using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace RaTestbed.Web.Tests;

internal sealed record Answer(HttpStatusCode Status, string Text)
{
    public JsonNode Json => JsonNode.Parse(Text)!;

    public string Detail => (string)Json["detail"]!;
}

/// <summary>A server on a free loopback port, with a data folder of its own, and a client for it.</summary>
internal sealed class Served : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);

    private readonly Scratch scratch = new();
    private ConsoleServer? server;

    /// <param name="rig">The text of the rig file. The default is a small simulated rig.</param>
    /// <param name="pace">By default, a simulated rig never waits.</param>
    /// <param name="token">The token to ask for.</param>
    public Served(string? rig = null, double pace = double.PositiveInfinity, string? token = null)
    {
        scratch.Write("rig.toml", rig ?? Rigs.Small());
        try
        {
            Start(0, pace, token);
        }
        catch
        {
            scratch.Dispose();
            throw;
        }

        Link = server!.Link;
        Client = new(new HttpClientHandler { UseProxy = false, AllowAutoRedirect = false });
        Client.BaseAddress = new(Link, "/api/v1/");
        Client.Timeout = Patience;
    }

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public Uri Link { get; }

    public HttpClient Client { get; }

    public string Folder => scratch.Folder;

    public void Start(int port, double pace = double.PositiveInfinity, string? token = null) =>
        server = new(
            new(IPAddress.Loopback, port, token),
            new() { RigFile = scratch.PathOf("rig.toml"), DataFolder = scratch.PathOf("ratestbed-data") },
            pace,
            Cancellation
        );

    public void End()
    {
        server?.Dispose();
        server = null;
    }

    public async Task<Answer> Send(
        HttpMethod method,
        string route,
        string? json = null,
        params (string Name, string Value)[] headers
    )
    {
        using HttpRequestMessage request = new(method, route)
        {
            Content = json is null ? null : new StringContent(json, Encoding.UTF8, "application/json"),
        };
        foreach ((string name, string value) in headers)
            request.Headers.TryAddWithoutValidation(name, value);
        using HttpResponseMessage response = await Client.SendAsync(request, Cancellation);
        return new(response.StatusCode, await response.Content.ReadAsStringAsync(Cancellation));
    }

    public Task<Answer> TryPost(string route, string? json = null) => Send(HttpMethod.Post, route, json);

    public async Task<JsonNode> Post(string route, string? json = null) => Succeeded(await TryPost(route, json));

    public async Task<JsonNode> Get(string route) => Succeeded(await Send(HttpMethod.Get, route));

    /// <summary>The first state of which the condition holds.</summary>
    public async Task<JsonNode> Await(Func<JsonNode, bool> condition)
    {
        for (DateTime end = DateTime.UtcNow + Patience; ; await Task.Delay(10, Cancellation))
        {
            JsonNode state = await Get("state");
            if (condition(state))
                return state;
            Assert.True(
                DateTime.UtcNow < end,
                $"The state never came to that. Job: {state["job"]} Live: {state["live"]}"
            );
        }
    }

    public void Dispose()
    {
        Client.Dispose();
        End();
        scratch.Dispose();
    }

    private static JsonNode Succeeded(Answer answer)
    {
        Assert.True(answer.Status is HttpStatusCode.OK or HttpStatusCode.Accepted, answer.Text);
        return answer.Json;
    }
}
