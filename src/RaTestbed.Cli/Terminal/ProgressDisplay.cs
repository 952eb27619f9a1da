using System.Collections.Concurrent;
using RaTestbed.Lab;
using RaTestbed.Records;
using RaTestbed.Routines;
using Spectre.Console;

namespace RaTestbed.Cli;

/// <summary>
/// Shows on standard error how a job goes: a bar on a terminal, and otherwise a line for each stage. It writes from a
/// thread of its own, so a terminal that is paused, slow or gone never holds up the rig.
/// </summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int BarWidth = 20;

    private readonly ConcurrentQueue<string> lines = [];
    private readonly ManualResetEventSlim closing = new();
    private readonly Thread thread;
    private volatile JobProgress? progress;
    private string? stage;

    public ProgressDisplay()
    {
        thread = new(Show) { IsBackground = true, Name = "progress" };
        thread.Start();
    }

    /// <summary>Takes the bar away until the next event, so that the line stays in view.</summary>
    public void Say(string line)
    {
        progress = null;
        lines.Enqueue(line);
    }

    public void Follow(LabEvent what)
    {
        switch (what)
        {
            case JobStarted started:
                string goal = started.FirstUse
                    ? "calibrating the simulated rig on its first use"
                    : started.Options.Goal;
                string turn = started.Options.Campaign is { Place: { } place } campaign
                    ? $", {started.Options.Scheme} (turn {place + 1} of {campaign.Id})"
                    : "";
                Say($"{started.Id}: {goal}{turn}");
                break;
            case JobAdvanced { Progress: var now, Step: var step }:
                progress = now;
                if (step is StageStarted && Console.IsErrorRedirected && now.Stage != stage)
                    lines.Enqueue($"  {now.Stage} ({Count(now)})");
                stage = now.Stage;
                break;
            case IncidentSeen { Incident: var incident }:
                lines.Enqueue($"  {incident.Device}: {incident.What}");
                break;
            case RigStopped:
                Say("Stopped from another terminal.");
                break;
            case JobEnded:
                progress = null;
                stage = null;
                break;
        }
    }

    public void Dispose()
    {
        progress = null;
        closing.Set();
        thread.Join();
        closing.Dispose();
    }

    private static string Count(JobProgress now) =>
        $"{now.Readings} of about {now.ExpectedReadings} "
        + $"readings{(now.RemainingS is > 1 and { } left ? $", {TerminalText.Duration(left)} left" : "")}";

    private static void Draw(Page page, JobProgress now)
    {
        int done = BarWidth * now.Readings / Math.Max(now.ExpectedReadings, 1);
        int room = Math.Max(page.Width - BarWidth - 3, 0);
        string text = $" {Count(now)}: {now.Stage}";
        page.Write($"  {new string('━', done)}", new(Color.Green));
        page.Write(new string('─', BarWidth - done), new(Color.Grey));
        page.Write(text.Length > room ? text[..room] : text);
    }

    private void Show()
    {
        try
        {
            Page page = Page.Errors();
            for (bool drawn = false, last = false; !last; )
            {
                last = closing.Wait(100);
                if (drawn)
                    page.Wipe();
                while (lines.TryDequeue(out string? line))
                    page.Line(line);
                JobProgress? now = page.IsTerminal ? progress : null;
                drawn = now is not null;
                if (now is not null)
                    Draw(page, now);
            }
        }
        catch (IOException)
        {
            // The terminal has gone. The job does not need it.
        }
    }
}
