using System.Diagnostics;
using System.Text.RegularExpressions;
using Microsoft.Data.Sqlite;
using RaTestbed.Devices;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>The rig must be safe while the obstacle still stands. How soon is for the benchmark to say.</summary>
public sealed class ObstructedStopTests : IDisposable
{
    /// <summary>Less than a job waits for a lock, after which it would be safe anyway.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly Chamber chamber = new();

    public void Dispose() => chamber.Dispose();

    [Theory]
    [InlineData(Obstacle.StoreLocked, false)]
    [InlineData(Obstacle.StoreFull, false)]
    [InlineData(Obstacle.StoreGone, false)]
    [InlineData(Obstacle.OutputBlocked, false)]
    [InlineData(Obstacle.TraceBlocked, false)]
    [InlineData(Obstacle.TraceBlocked, true)]
    public void A_running_job_is_stopped(Obstacle obstacle, bool byCommand)
    {
        using ManualResetEventSlim standing = new();
        IDisposable? held = null;
        Process job = chamber.Start([.. Chamber.SweepWords, .. obstacle.Words()], 3, process =>
        {
            held = obstacle.PutBefore(process, chamber.Store.Folder);
            standing.Set();

            // Only a lock keeps the job from running to its end, so only then does it get its reading at once.
            if (obstacle != Obstacle.StoreLocked)
                SpinWait.SpinUntil(() => chamber.IsSafe, Patience);
        });
        Background.Await(() => standing.IsSet);
        Thread.Sleep(200);

        bool safe;
        using (held)
        {
            if (byCommand)
                chamber.OnRig("stop");
            else
                job.Send(Posix.Terminate);
            safe = SpinWait.SpinUntil(() => chamber.IsSafe, Patience);
        }

        Finished ended = Tool.Finish(job);
        Assert.True(safe);
        Assert.Equal(130, ended.Status);
        Assert.Contains("The rig is safe.", ended.Errors);
        Assert.Contains("runs resume sweep-2", ended.Errors);
    }

    [Fact]
    public async Task The_consoles_stop_is_answered_while_the_store_is_locked()
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        SqliteConnection? browser = null;
        using Process server = chamber.Start(["serve", "--port", "0"], 3, _ =>
            Volatile.Write(ref browser, Obstacles.Lock(chamber.Store.Folder))
        );
        try
        {
            string link = (await server.StandardOutput.ReadLineAsync(cancellation))!.Split(' ')[^1];
            using HttpClient page = new() { BaseAddress = new(new(link), "/api/v1/") };
            using StringContent nothing = new("{}", null, "application/json");
            (await page.PostAsync("sweep", nothing, cancellation)).EnsureSuccessStatusCode();
            Background.Await(() => Volatile.Read(ref browser) is not null);

            (await page.PostAsync("stop", nothing, cancellation)).EnsureSuccessStatusCode();

            Assert.True(chamber.IsSafe);
        }
        finally
        {
            server.Kill();
            browser?.Dispose();
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_library_does_not_wait_for_a_listener_that_hangs(bool byDisposing)
    {
        using ManualResetEventSlim released = new();
        using CancellationTokenSource cancel = new();
        bool hanging = false;
        using Testbed testbed = new(
            chamber.Options with
            {
                Progress = progress =>
                {
                    if (progress.Readings != 3)
                        return;
                    Volatile.Write(ref hanging, true);
                    released.Wait();
                },
            }
        );
        Task job = Background.Start(() => testbed.Execute(Chamber.Sweep, 1, cancel.Token));
        Background.Await(() => Volatile.Read(ref hanging));
        Assert.True(chamber.Array.SourceOn);

        Task ending = Background.Start(byDisposing ? testbed.Dispose : cancel.Cancel);
        bool safe = SpinWait.SpinUntil(() => chamber.IsSafe, Patience);
        released.Set();

        await ending;
        await Assert.ThrowsAsync<StoppedException>(() => job);
        Assert.True(safe);
    }

    [Fact]
    public async Task A_device_fault_does_not_wait_to_store_its_retries()
    {
        SqliteConnection? browser = null;
        chamber.OnReading = count =>
        {
            if (count != 3)
                return;
            browser = Obstacles.Lock(chamber.Store.Folder);
            chamber.Meter.Spoil = _ => "9E9";
        };
        using Testbed testbed = chamber.Open();
        Task job = Background.Start(() => testbed.Execute(Chamber.Sweep, 1, CancellationToken.None));
        Background.Await(() => chamber.Readings >= 3);

        bool safe = SpinWait.SpinUntil(() => chamber.IsSafe, Patience);
        browser!.Dispose();

        Assert.StartsWith("receiver", (await Assert.ThrowsAsync<DeviceException>(() => job)).Device);
        Assert.True(safe);
    }

    [Fact]
    public async Task A_job_waits_for_a_lock_with_its_RF_off_and_then_goes_on()
    {
        SqliteConnection? browser = null;
        chamber.OnReading = count => browser ??= count == 3 ? Obstacles.Lock(chamber.Store.Folder) : null;
        using Testbed testbed = chamber.Open();
        Task job = Background.Start(() => testbed.Execute(Chamber.Sweep, 1, CancellationToken.None));
        Background.Await(() => chamber.Readings >= 3);

        bool off = SpinWait.SpinUntil(() => !chamber.Array.SourceOn, Patience);
        browser!.Dispose();
        await job;

        Assert.True(off);
        Assert.Empty(chamber.WrongReadings("sweep-2"));
        Assert.Collection(
            Chamber.Mishaps(chamber.Store.Get("sweep-2")),
            wait => Assert.Matches("locked by another program.*with the RF off", wait.What),
            end => Assert.Contains("goes on, with the RF on again", end.What)
        );
    }

    [Theory]
    [InlineData(false, "The RF may still be on")]
    [InlineData(true, "may still be on: switch it off by hand")]
    public void A_wait_says_so_where_the_RF_may_be_on(bool byHand, string expected)
    {
        string path = chamber.Scratch.PathOf("rig.toml");
        if (byHand)
            File.WriteAllText(path, Regex.Replace(File.ReadAllText(path), @"\[(source|links.generator)\][^[]*", ""));
        List<string> said = [];
        using Testbed testbed = chamber.Open(news =>
            said.AddRange(news is IncidentSeen seen ? [seen.Incident.What] : [])
        );

        StorePause.For(testbed.Loaded, chamber.Store, CancellationToken.None).Pause()();

        Assert.Contains(expected, said[0]);
        Assert.EndsWith("The job goes on.", said[1]);
    }

    [Fact]
    public void Ctrl_C_ends_the_wait_for_a_store_that_cannot_even_be_read()
    {
        using SqliteConnection browser = Obstacles.Lock(chamber.Store.Folder);
        browser.Execute("COMMIT; PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE");
        string trace = chamber.Scratch.PathOf("trace.txt");
        Process job = chamber.Start([.. Chamber.SweepWords, "--trace", trace], 1, _ => { });

        // The trace is opened just after the signals are taken over.
        Background.Await(() => File.Exists(trace));
        job.Send(Posix.Interrupt);

        Assert.True(job.WaitForExit(Patience));
        Assert.Equal(130, Tool.Finish(job).Status);
        Assert.Equal(0, chamber.Readings);
    }

    [Fact]
    public void A_lock_that_stays_is_blamed_on_another_program()
    {
        StoreWait brief = StoreWait.Plain with { Limit = TimeSpan.Zero };
        using JobRecorder recorder = chamber.Store.Begin(new CheckJob(), Samples.Origin, [], brief);
        using IDisposable browser = Obstacles.Lock(chamber.Store.Folder);

        Exception[] refusals =
        [
            Assert.Throws<DeviceException>(() => recorder.Append(Samples.Reading(0, new(1)))),
            Assert.Throws<Core.InputException>(() => chamber.Store.Begin(new CheckJob(), Samples.Origin, [], brief)),
        ];

        Assert.All(refusals, refusal => Assert.Contains("locked by another program", refusal.Message));
        Assert.All(refusals, refusal => Assert.DoesNotContain("room", refusal.Message));
    }
}
