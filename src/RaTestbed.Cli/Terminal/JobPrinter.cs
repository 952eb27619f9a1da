using RaTestbed.Lab;
using RaTestbed.Records;
using Spectre.Console;
using static RaTestbed.Records.TerminalText;

namespace RaTestbed.Cli;

/// <summary>Jobs as the terminal shows them.</summary>
internal static class JobPrinter
{
    public static void ShowResult(Page page, RunStore store, StoredJob job)
    {
        job.Result?.Print(page);
        new StoredReports(store).RunsOf(job)?.Print(page);
        if (job.Result is { } result)
        {
            if (result.Verdict?.Word() is { } verdict)
            {
                page.Labelled(
                    verdict.ToUpperInvariant(),
                    Page.ColourOf(verdict),
                    [result.Reasons is [] ? "No reason was given." : string.Join("\n  ", result.Reasons)]
                );
            }
            page.Labelled("Found", Color.Red, result.Findings.Select(finding => finding.Message));
            page.Notices(job.Caveats);
        }

        if (job.CalibrationProblem is { } problem)
            page.Labelled("Warning", Color.Yellow, [problem]);
        JobSummary summary = job.Summary;
        string calibrated =
            job.Calibration is { } used ? $", with {job.Origin.CalibrationId} of {When(used.Date)}"
            : job.CalibrationsOfRuns is [_, ..] ids ? $", with {JobId.Listed([.. ids])}"
            : "";
        string incidents = job.Incidents.Count > 0 ? $" Incidents: {job.Incidents.Count}." : "";
        string rig = summary.Simulated ? $"\"{summary.Rig}\" (no hardware)" : $"\"{summary.Rig}\"";
        string label = summary.Options.Label is { } given ? $" \"{given}\"" : "";
        string design = summary.Scheme is null ? "" : $" Scheme {summary.Scheme}, method {summary.Method ?? "none"}.";
        string runs = job.Result is CampaignJobResult campaign ? $"{campaign.Rows.Count} runs and " : "";
        page.Line($"{job.Id}{label}: {runs}{summary.Readings} readings on {rig}{calibrated}.{design}{incidents}");
    }

    public static void ShowRecord(Page page, RunStore store, StoredJob job)
    {
        JobSummary summary = job.Summary;
        JobOrigin origin = job.Origin;
        page.Line($"{job.Id}: {summary.Options.Goal}", new(decoration: Decoration.Bold));
        if (summary.Options.Note is { } note)
            page.Labelled("Note", Color.Default, [note]);
        string ending = summary.Ended is { } ended ? $" after {Duration((ended - summary.Started).TotalSeconds)}" : "";
        page.Line($"Started {When(summary.Started)}, {summary.Status.Word()}{ending}. {summary.Message}".TrimEnd());
        if (summary.Status is JobStatus.Interrupted or JobStatus.Failed)
            page.Line(job.HowToResume);
        page.Line(
            $"Rig file {origin.RigPath ?? "built in"}, {Short(origin.FrequencyHz / 1e6)} MHz, seed {origin.Seed}."
        );
        page.Line($"Program version {origin.ProgramVersion}.");
        page.Table(["Device", "Identity"], origin.Identities.Select(device => new[] { device.Key, device.Value }));
        if (job.Incidents.Count > 0)
        {
            page.Table(
                [job.IsMadeOfJobs ? "Time" : "After reading>", "Device", "Incident"],
                job.Incidents.Select(row =>
                    new[] { job.IsMadeOfJobs ? When(row.Time) : $"{row.Readings}", row.Device, row.What }
                )
            );
        }
        ShowResult(page, store, job);
    }

    public static void ShowList(Page page, JobList list)
    {
        // What is long and often alike shares the last column, so that the list fits a terminal.
        bool severalRigs = list.Jobs.DistinctBy(job => job.Rig).Skip(1).Any();
        page.Table(
            ["Id", "Started", "Outcome", "Warnings>", "Readings>", "Scheme", "Method", "What"],
            list.Jobs.Select(job =>
                new[]
                {
                    job.Id,
                    When(job.Started),
                    job.Verdict?.Word() ?? job.Status.Word(),
                    Fixed(job.WarningCount, 0),
                    $"{job.Readings}",
                    job.Scheme ?? "-",
                    job.Method ?? "-",
                    (job.Options.Label is { } label ? $"{label}: " : "")
                        + job.Options.Goal
                        + (job.BeamRun?.Scene is { } scene ? $", for {Describe(scene)}" : "")
                        + (severalRigs ? $", on {job.Rig}" : "")
                        + (job.Simulated ? " (simulated)" : ""),
                }
            )
        );
        page.Labelled("Warning", Color.Yellow, list.Unreadable.Select(job => job.Problem));
    }

    public static void ShowRehearsal(Page page, Rehearsal rehearsal)
    {
        if (rehearsal.Plan is { } plan)
            ShowPlan(page, plan);
        else
            ShowMoves(page, rehearsal.Moves);
        string steps = rehearsal.Plan is null
            ? $"About {rehearsal.Moves.Count} moves,"
            : $"{rehearsal.Plan.Count} runs: about";
        page.Line(
            $"{steps} {rehearsal.Readings} readings and {Duration(rehearsal.Seconds)} on the rig.",
            new(decoration: Decoration.Bold)
        );
        page.Notices(rehearsal.Notices);
    }

    private static void ShowPlan(Page page, CampaignPlan plan) =>
        page.Table(
            ["Turn>", "Scene>", "Scheme", "Method", "Repeat>", "What"],
            plan.Runs()
                .Select(run =>
                    new[]
                    {
                        $"{run.Place + 1}",
                        $"{run.SceneNumber}",
                        run.Job.Scheme,
                        run.Job.Method,
                        $"{run.Repeat}",
                        run.Job.Goal,
                    }
                )
        );

    private static void ShowMoves(Page page, IReadOnlyList<RehearsedMove> moves)
    {
        page.Table(
            ["Stage", "Probe (deg)>", "Rotations (deg)", "Commanded (deg)", "Readings>", "Time (s)>"],
            moves.Select(move =>
                new[]
                {
                    move.Stage,
                    Fixed(move.ProbeDeg, 1),
                    move.TrueRotationsDeg is { } rotationsDeg ? Span(rotationsDeg) : "-",
                    Span(move.RotationsDeg),
                    $"{move.Readings}",
                    Fixed(move.Seconds, 1),
                }
            )
        );
    }
}
