using System.Diagnostics;
using System.Net.Http.Json;
using PuppeteerSharp;
using RaTestbed.Cli;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Simulation;
using RaTestbed.Tests;
using RaTestbed.Web.Tests;

namespace RaTestbed.Benchmarks;

/// <summary>
/// The console from end to end: Chromium, `ratestbed serve` as a process of its own, and its real drivers on a
/// pseudo-terminal and sockets. The devices are virtual and live in this process, so their own state tells when a stop
/// has reached them.
/// </summary>
internal static class ConsoleLatency
{
    private const double LimitMs = 100;
    private const int Stops = 20;

    /// <summary>
    /// From the pointer event's own time stamp to the end of the frame that draws the design for the new place.
    /// </summary>
    private const string WatchRedraws = """
        let movedAt = 0;
        for (const type of ["pointerrawupdate", "pointermove"])
            addEventListener(type, (event) => (movedAt = event.timeStamp), true);
        const plot = document.getElementById("plot");
        const expectRedraw = (before = plot.dataset.signals) => {
          window.redrawn = new Promise((done) =>
            new MutationObserver((_, observer) => {
              if (plot.dataset.signals === before) return;
              observer.disconnect();
              setTimeout(() => done(performance.now() - movedAt));
            }).observe(plot, { attributes: true }),
          );
        };
        """;

    /// <param name="tool">The program to time, or null for the plain build beside this one.</param>
    /// <returns>Whether the 95th percentile of each kind of trial is within the limit.</returns>
    public static async Task<bool> Run(string? tool)
    {
        using Scratch scratch = new();
        using LoadedRig builtIn = RigFile.Load((string?)null, new());
        using ServedRig devices = new(builtIn.Source, TimeProvider.System, pace: 100);
        await File.WriteAllBytesAsync(scratch.PathOf("rig.toml"), devices.Source.Toml);
        tool = Path.GetFullPath(tool ?? Path.Combine(AppContext.BaseDirectory, "ratestbed"));
        ProcessStartInfo start = new(tool, ["serve", "--port", "0", "--rig", "rig.toml"])
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardOutput = true,
        };
        using Process server = Process.Start(start)!;
        try
        {
            Uri link = new((await server.StandardOutput.ReadLineAsync())!.Split(' ')[^1]);
            using HttpClient api = new(new HttpClientHandler { UseProxy = false });
            api.BaseAddress = new(link, "api/v1/");
            api.Timeout = TimeSpan.FromMinutes(10);
            string chromium = Outside.Require("chromium", "chromium");
            await using IBrowser browser = await Chromium.Launch(chromium, watchNetwork: false);
            await using IPage page = await browser.NewPageAsync();
            await page.GoToAsync(link.ToString());

            // Chromium goes on starting for a while, on the same cores.
            await Task.Delay(TimeSpan.FromSeconds(2));
            bool kept = Report("Marker to redrawn pattern", await DragMarker(page));

            await Post(api, "calibrate?wait=true", new { });
            foreach (SimulatedAxis axis in devices.Array.Rotators.Append(devices.Array.Probe))
                axis.SpeedDegPerS = 60;
            kept &= Report(
                "STOP during a sweep",
                await TimeStops(page, devices.Array, _ => Post(api, "sweep", new { step_deg = 45 }))
            );
            return kept
                & Report(
                    "STOP during a solve and a move",
                    await TimeStops(page, devices.Array, ended => SolveAndMove(api, devices.Array, ended))
                );
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }
    }

    /// <summary>Drags the first signal from 55 degrees across the plot, a few degrees at a time.</summary>
    private static async Task<List<double>> DragMarker(IPage page)
    {
        BoundingBox marker = await (await page.WaitForSelectorAsync(".marker")).BoundingBoxAsync();
        decimal x = marker.X + (marker.Width / 2);
        decimal y = marker.Y + (marker.Height / 2);
        await page.EvaluateExpressionAsync(WatchRedraws);
        await page.Mouse.MoveAsync(x, y);
        await page.Mouse.DownAsync();
        List<double> timesMs = [];
        for (int move = 1; move <= 100; move++)
        {
            await page.EvaluateExpressionAsync("expectRedraw()");
            await page.Mouse.MoveAsync(x - (20 * (25 - Math.Abs((move % 50) - 25))), y);
            timesMs.Add(await page.EvaluateExpressionAsync<double>("redrawn"));
        }

        await page.Mouse.UpAsync();
        return timesMs;
    }

    /// <summary>
    /// From sending the Esc key to the browser, until no motor turns, every attenuator is at its maximum and the RF is
    /// off.
    /// </summary>
    private static async Task<List<double>> TimeStops(
        IPage page,
        SimulatedArray array,
        Func<CancellationToken, Task> begin
    )
    {
        bool Moving() => array.Rotators.Append(array.Probe).Any(axis => axis.Moving);
        Rng rng = new(1);
        List<double> timesMs = [];
        while (timesMs.Count < Stops)
        {
            using CancellationTokenSource ended = new();
            await begin(ended.Token);
            Await(() => array.SourceOn && Moving());
            Thread.Sleep((int)(300 * rng.Uniform()));
            Await(Moving);
            long pressed = Stopwatch.GetTimestamp();
            Task press = page.Keyboard.PressAsync("Escape");
            Await(() => !array.SourceOn && !Moving() && array.AttenuatorCodes.All(code => code == 63));
            timesMs.Add(Stopwatch.GetElapsedTime(pressed).TotalMilliseconds);
            await press;
            await ended.CancelAsync();
            await page.WaitForSelectorAsync("#stop[aria-busy='false']");
        }

        return timesMs;
    }

    /// <summary>
    /// Queues designs for the largest scene, which keep every core busy, and turns all elements with the RF on.
    /// </summary>
    private static async Task SolveAndMove(HttpClient api, SimulatedArray array, CancellationToken ended)
    {
        await Post(api, "move", new { attenuator_code = 0 });
        await Post(api, "watch", new { on = true });
        var scene = new
        {
            signals = Enumerable.Range(0, 16).Select(n => 50 + (5 * n)),
            interferers = Enumerable.Range(0, 64).Select(n => n < 32 ? n : 116 + n),
        };
        for (int design = 0; design < 20; design++)
            _ = api.PostAsJsonAsync("design", scene, ended);
        _ = api.PostAsJsonAsync("move", new { rotation_deg = array.Rotators[0].MotorDeg < 0 ? 80 : -80 }, ended);
    }

    private static async Task Post(HttpClient api, string route, object body)
    {
        using HttpResponseMessage response = await api.PostAsJsonAsync(route, body);
        if (!response.IsSuccessStatusCode)
            throw new InvalidOperationException($"{route}: {await response.Content.ReadAsStringAsync()}");
    }

    private static void Await(Func<bool> condition)
    {
        for (long start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(1))
        {
            if (Stopwatch.GetElapsedTime(start) > TimeSpan.FromMinutes(1))
                throw new TimeoutException("The devices never came to the state awaited.");
        }
    }

    private static bool Report(string what, List<double> timesMs) =>
        new Trials(timesMs).Print(what).PercentileMs(0.95) <= LimitMs;
}
