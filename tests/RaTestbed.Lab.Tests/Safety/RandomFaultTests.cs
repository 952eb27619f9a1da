using System.Collections.Concurrent;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;
using RaTestbed.Simulation;

namespace RaTestbed.Lab.Tests;

/// <summary>
/// Runs through the real drivers, with bad replies throughout and one larger fault each, judged by the simulator's true
/// state.
/// </summary>
public sealed class RandomFaultTests(ITestOutputHelper output)
{
    private enum Blow
    {
        None,
        BoardReset,
        CablePulledAndBack,
        CablePulled,
        MeterOverRange,
        Stop,
        RotatorStalled,
    }

    [Fact]
    public void Runs_with_random_faults_end_finished_or_safe_with_true_readings() =>
        Soak(Enum.GetValues<Blow>().Length);

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void A_thousand_runs()
    {
        int passed = Soak(1000);
        Published.Holds("README.md", "# passed, and # stopped", passed, 1000 - passed);
    }

    /// <summary>On these seeds, rotctld's account of itself comes garbled.</summary>
    [Fact]
    public void A_garbled_identity_is_not_taken_for_another_device() =>
        Assert.All([327, 594, 959], seed => Assert.Empty(Trial(seed).Wrongs));

    private static void Strike(Blow blow, Chamber chamber, Testbed testbed, Rng rng)
    {
        VirtualPort port = chamber.Ports.Values.ElementAt(rng.Below(chamber.Ports.Count));
        Thread.Sleep(rng.Below(4));
        switch (blow)
        {
            case Blow.BoardReset:
                chamber.Ports["board"].Reset();
                break;
            case Blow.CablePulledAndBack:
                port.Unplug();
                Thread.Sleep(rng.Below(200));
                port.Plug();
                break;
            case Blow.CablePulled:
                port.Unplug();
                break;
            case Blow.MeterOverRange:
                chamber.Meter.Spoil = _ => "9.91E37";
                break;
            case Blow.Stop:
                testbed.Stop();
                break;
            case Blow.RotatorStalled:
                chamber.Array.Rotators[rng.Below(chamber.Array.Rotators.Count)].Stalled = true;
                break;
        }
    }

    private static TrialResult Trial(int seed)
    {
        Rng rng = new(seed);
        var blow = (Blow)(seed % Enum.GetValues<Blow>().Length);
        using Chamber chamber = new(timeoutMs: 100);
        chamber.Misbehave(rng.Uniform(0.0002, 0.003), seed);

        // A board that reboots is deaf for longer than a timeout, and may or may not announce itself.
        chamber.Ports["board"].BootTime = TimeSpan.FromMilliseconds(150);
        ((VirtualTextBoard)chamber.Ports["board"].Device).Banner = rng.Below(2) == 0 ? "ready" : null;

        // The blow falls from another thread, but before the run can end, so that the true state afterwards is the
        // run's doing.
        int atReading = rng.Below(30);
        Thread? striking = null;
        Testbed? testbed = null;
        using Testbed opened = testbed = chamber.Open(what =>
        {
            if (what is JobAdvanced { Step: ReadingTaken { Reading.Index: var index } } && index == atReading)
                (striking = new(() => Strike(blow, chamber, testbed!, rng))).Start();
            if (what is JobAdvanced { Step: PredictionFixed })
                striking?.Join();
        });
        Exception? failure = Record.Exception(() => testbed.Execute(Chamber.Run, seed, CancellationToken.None));
        striking?.Join();

        StoredJob job = chamber.Store.Get("last");
        bool began = job.Summary.Options is RunJob;
        bool saysSafe = failure?.Message.Contains("The rig is safe.", StringComparison.Ordinal) == true;
        List<string> wrongs = began ? [.. chamber.WrongReadings(job.Id)] : [];
        if (failure is not (null or DeviceException or StoppedException))
            wrongs.Add($"it threw {failure}");
        if (job.Result is RunJobResult { Verdict: Verdict.Pass, Run: var run } && !chamber.Bears(run))
            wrongs.Add("the pass is false");

        // A device that was plugged in again after the run had given up on it has lost what it was told.
        if (saysSafe && !chamber.IsSafe && blow != Blow.CablePulledAndBack)
            wrongs.Add($"the rig is not safe, after: {failure!.Message}");
        if (failure is not null && !saysSafe && !failure.Message.Contains("NOT SAFE", StringComparison.Ordinal))
            wrongs.Add($"it is silent on safety: {failure.Message}");
        if (failure is not null && chamber.Array.SourceOn && chamber.Array.AttenuatorCodes.Any(code => code != 63))
            wrongs.Add($"one device kept another from being made safe: {failure.Message}");
        string ending =
            failure is null ? job.Summary.Verdict!.Value.Word()
            : saysSafe ? "safe"
            : "safe but for a device that it names";
        return new(
            $"{blow}: {ending}",
            failure is null && job.Summary.Verdict == Verdict.Pass,
            began ? job.Summary.Readings : 0,
            Chamber.Mishaps(job).Length,
            [.. wrongs.Select(wrong => $"seed {seed}, {blow}: {wrong}")]
        );
    }

    /// <summary>Returns how many passed.</summary>
    private int Soak(int runs)
    {
        ConcurrentQueue<int> seeds = new(Enumerable.Range(1, runs));
        ConcurrentBag<TrialResult> trials = [];

        // Most of a trial is spent waiting for timeouts, so several go at once.
        Task.WaitAll(
            Enumerable
                .Range(0, 4)
                .Select(_ =>
                    Background.Start(() =>
                    {
                        while (seeds.TryDequeue(out int seed))
                            trials.Add(Trial(seed));
                    })
                )
        );

        foreach ((string ending, int count) in trials.CountBy(trial => trial.Ending).OrderBy(pair => pair.Key))
            output.WriteLine($"{count, 5} {ending}");
        string[] wrongs = [.. trials.SelectMany(trial => trial.Wrongs)];
        int readings = trials.Sum(trial => trial.Readings);
        int incidents = trials.Sum(trial => trial.Incidents);
        output.WriteLine($"{runs} runs, {readings} readings, {incidents} incidents, {wrongs.Length} wrongs.");
        Assert.True(wrongs.Length == 0, string.Join('\n', wrongs.Take(40)));
        Assert.Contains(trials, trial => trial.Incidents > 0 && trial.Readings > 0);

        // A controller that gives up at every fault is safe too, and useless.
        Assert.True(trials.Any(trial => trial.Passed && trial.Incidents > 0), "No run got past a fault to its end.");
        return trials.Count(trial => trial.Passed);
    }

    private sealed record TrialResult(string Ending, bool Passed, int Readings, int Incidents, string[] Wrongs);
}
