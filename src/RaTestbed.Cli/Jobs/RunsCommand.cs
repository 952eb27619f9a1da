using System.CommandLine;
using RaTestbed.Records;

namespace RaTestbed.Cli;

internal static class RunsCommand
{
    public static Argument<string> Id { get; } =
        new("id") { Description = "A job's id such as run-7, its number, or \"last\"." };

    private static readonly Option<bool> Report = new("--report")
    {
        Description = "Write the job's HTML report and plots again.",
    };

    private static readonly Option<string?> Rig = new("--rig")
    {
        Description = "The rig file, if it has moved since the job began.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        Command list = new("list", "List the stored jobs, the newest first.")
        {
            CommonOptions.Data,
            CommonOptions.Json,
        };
        Command show = new("show", "Show a job's result, devices and incidents.")
        {
            Id,
            Report,
            CommonOptions.Data,
            CommonOptions.Json,
        };
        Command resume = new("resume", "Continue an interrupted or failed job, without taking its readings again.")
        {
            Id,
            Rig,
            CommonOptions.Data,
            JobFlags.Trace,
            CommonOptions.Json,
        };
        list.SetAction(List);
        show.SetAction(Show);
        resume.SetAction(parsed => JobLauncher.Resume(parsed, Store(parsed).Get(parsed.GetValue(Id)!).Id));
        return new Command("runs", "List, show, export and resume stored calibrations, runs and sweeps.")
        {
            list.WithExamples("runs list", "runs list --data chamber-2 --json"),
            show.WithExamples("runs show run-7", "runs show last --report"),
            ExportCommand.Create(),
            resume.WithExamples("runs resume last", "runs resume sweep-8 --rig rig.toml"),
        }.WithExamples("runs list", "runs show last", "runs export run-7 --output readings.csv", "runs resume sweep-8");
    }

    public static RunStore Store(ParseResult parsed) => new(parsed.GetValue(CommonOptions.Data)!);

    private static int List(ParseResult parsed)
    {
        RunStore store = Store(parsed);
        JobList jobs = store.List();
        JobLauncher.Answer(
            parsed,
            () => Documents.List(jobs),
            page =>
            {
                if (jobs.Jobs.Count + jobs.Unreadable.Count > 0)
                    JobPrinter.ShowList(page, jobs);
                else
                    page.Line($"{store.Folder} holds no jobs.");
            }
        );
        return ExitStatus.Done;
    }

    private static int Show(ParseResult parsed)
    {
        RunStore store = Store(parsed);
        StoredJob job = store.Get(parsed.GetValue(Id)!);
        bool draw = parsed.GetValue(Report);
        string? report = draw ? JobLauncher.WriteReport(store, job) : JobLauncher.FindReport(store, job);
        if (!parsed.GetValue(CommonOptions.Json))
            JobPrinter.ShowRecord(Page.Output(), store, job);
        JobLauncher.Conclude(parsed, job, report);
        return draw && report is null ? ExitStatus.BadInput : ExitStatus.Done;
    }
}
