using System.Diagnostics;
using System.Net.Sockets;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RaTestbed.Core;
using RaTestbed.Lab;

namespace RaTestbed.Web;

/// <summary>
/// The console and the API for one rig. It holds the rig from other controllers, and leaves it safe when it is
/// disposed.
/// </summary>
internal sealed class ConsoleServer : IDisposable
{
    private static readonly Scene FirstScene = new([55, 60], [Sector.At(20), Sector.At(160)]);

    private static readonly TimeSpan WarmUpTime = TimeSpan.FromSeconds(0.7);

    private readonly RigController controller;
    private readonly SerialQueue designs = new();
    private readonly SerialQueue records = new();
    private readonly SerialQueue slow = new();
    private readonly WebApplication app;

    /// <summary>Connects the rig, and starts to listen.</summary>
    /// <param name="access">Where to listen, and whom to answer.</param>
    /// <param name="options">The rig and its data folder.</param>
    /// <param name="pace">How many times faster than life a simulated rig moves. Null suits it to each job.</param>
    /// <param name="cancellation">Gives up starting.</param>
    public ConsoleServer(Access access, TestbedOptions options, double? pace, CancellationToken cancellation)
    {
        KeepThreadsSpare();
        controller = new(options, pace, cancellation);
        app = Build(access);
        try
        {
            WarmUp(cancellation);
            Listen(access);
        }
        catch
        {
            Release();
            throw;
        }

        Link = access.Link(new Uri(app.Urls.First()).Port);
    }

    /// <summary>The address to open in a browser. It carries the token, where there is one.</summary>
    public Uri Link { get; }

    /// <summary>What could not be made safe when the server ended, or null.</summary>
    public string? Alarm { get; private set; }

    /// <summary>A sentence for a receiver whose own RF stays on even then, or null.</summary>
    public string? RfLeftOn => controller.RfLeftOn;

    public void Dispose()
    {
        Alarm = controller.Close();
        app.StopAsync().GetAwaiter().GetResult();
        Release();
    }

    /// <summary>
    /// Past its minimum, the pool adds a thread only about twice a second. A solve and a job may each fill every core
    /// from it, so the minimum is raised well beyond both, and STOP finds a thread at once.
    /// </summary>
    private static void KeepThreadsSpare()
    {
        ThreadPool.GetMinThreads(out int workers, out int completions);
        ThreadPool.SetMinThreads(Math.Max(workers, (3 * Environment.ProcessorCount) + 32), completions);
    }

    /// <summary>
    /// The runtime compiles code when it is first used, and again, optimized, once it has been used often. Designing
    /// for a while now keeps both out of the operator's first drag. It ends with the scene that the page opens on.
    /// </summary>
    private void WarmUp(CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        for (int signalDeg = 30; Stopwatch.GetElapsedTime(start) < WarmUpTime; signalDeg = 30 + ((signalDeg + 7) % 120))
        {
            string request = Invariant($$"""{"signals":[{{signalDeg}},60],"interferers":["20","160"],"cap_db":-10}""");
            Scene scene = JsonSerializer.Deserialize<SceneRequest>(request, ApiJson.Format)!.ToScene();
            JsonSerializer.SerializeToUtf8Bytes(controller.Design(scene, cancellation), ApiJson.Format);
        }

        controller.Design(FirstScene, cancellation);
    }

    // An empty builder reads no settings file and no environment variable, so nothing but `access` can choose the
    // address.
    private WebApplication Build(Access access)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new() { ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(access.EndPoint);
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = RequestGuard.MostRequestBytes;
            });
        builder
            .Services.AddRouting()
            .AddOpenApi(ApiJson.Describe)
            .ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions))
            .Configure<RouteHandlerOptions>(handlers => handlers.ThrowOnBadRequest = true)
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(2))
            .AddSingleton<IHostLifetime, OwnersLifetime>();

        WebApplication built = builder.Build();
        built.Use(new RequestGuard(access).Handle).UseWebSockets();
        built.MapPage();
        built.MapOpenApi("/api/{documentName}/openapi.json");
        RouteGroupBuilder api = built
            .MapGroup("/api/v1")
            .WithTags("RaTestbed")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status409Conflict)
            .ProducesProblem(StatusCodes.Status502BadGateway);
        api.MapRig(controller, designs, built.Lifetime.ApplicationStopping);
        api.MapJobs(controller, records, slow);
        api.MapCompare(controller, slow);
        return built;
    }

    private void Listen(Access access)
    {
        try
        {
            app.Start();
        }
        catch (Exception failure) when (failure.GetBaseException() is SocketException cause)
        {
            throw new InputException(
                $"Cannot listen on {access.EndPoint}: {cause.Message}. Choose another --port, or 0 for any free one.",
                failure
            );
        }
    }

    private void Release()
    {
        ((IDisposable)app).Dispose();
        controller.Dispose();
        designs.Dispose();
        records.Dispose();
        slow.Dispose();
    }

    /// <summary>Leaves Ctrl-C and other signals to whoever owns the server.</summary>
    private sealed class OwnersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
