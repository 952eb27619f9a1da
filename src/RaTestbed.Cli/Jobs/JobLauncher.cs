using System.CommandLine;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Cli;

/// <summary>Takes a job from the command line to its result, its report and the exit status.</summary>
internal static class JobLauncher
{
    public static int Start(ParseResult parsed, Job options)
    {
        options = options.Labelled(parsed.GetValue(JobFlags.Label), parsed.GetValue(JobFlags.Note));
        long seed = parsed.GetValue(JobFlags.Seed);
        if (!parsed.GetValue(JobFlags.DryRun))
            return Perform(parsed, (testbed, cancellation) => testbed.Execute(options, seed, cancellation), null);
        Rehearsal rehearsal = RigSession.Use(parsed, (testbed, cancellation) =>
            testbed.Rehearse(options, seed, cancellation)
        );
        Answer(parsed, () => LabDocuments.Of(rehearsal), page => JobPrinter.ShowRehearsal(page, rehearsal));
        return ExitStatus.Done;
    }

    public static int Resume(ParseResult parsed, string id) =>
        Perform(parsed, (testbed, cancellation) => testbed.Continue(id, cancellation), id);

    /// <summary>Gives the JSON document where it is asked for, and otherwise the account for a person.</summary>
    public static void Answer(ParseResult parsed, Func<JsonNode> document, Action<Page> account)
    {
        if (parsed.GetValue(CommonOptions.Json))
            Console.WriteLine(Documents.Text(document()));
        else
            account(Page.Output());
    }

    /// <summary>
    /// The report's path, or null after saying why there is none. It throws only where the job is no longer stored.
    /// </summary>
    public static string? WriteReport(RunStore store, StoredJob job)
    {
        string? report = null;
        string? problem = null;
        try
        {
            report = new StoredReports(store).Write(job);
        }
        catch (Exception failure)
        {
            problem = failure.Message;
        }

        if (WhyNotKept(store, job) is { } loss)
        {
            string beam = job.Result?.Beam is null ? "" : " Its beam stays set.";
            throw new DeviceException(JobRecorder.Device, $"{loss} {Rescue.OfResult(job, store).Account}{beam}");
        }
        if (problem is not null)
        {
            Shell.Say(
                $"The report could not be drawn: {problem} The result is stored; "
                    + $"`runs show {job.Id} --report` tries again."
            );
        }

        return report;
    }

    public static string? FindReport(RunStore store, StoredJob job) =>
        Path.Combine(store.ReportFolder(job.Id), JobReport.FileName) is var path && File.Exists(path) ? path : null;

    /// <summary>
    /// Ends the output about a job: with its JSON document where that is asked for, and otherwise with its report's
    /// path.
    /// </summary>
    public static void Conclude(ParseResult parsed, StoredJob job, string? report)
    {
        if (parsed.GetValue(CommonOptions.Json))
        {
            using Stream output = Console.OpenStandardOutput();
            if (job.Summary.Options is CampaignJob)
                CampaignDocument.Write(output, new(parsed.GetValue(CommonOptions.Data)!), job, report);
            else
                Documents.Write(output, job, report);
        }
        else if (report is not null)
        {
            Page.Output().Line($"Report: {report}");
        }
    }

    private static string? WhyNotKept(RunStore store, StoredJob job)
    {
        try
        {
            return store.Holds(job.Summary)
                ? null
                : $"{store.FilePath} was deleted, moved or replaced after {job.Id} had ended.";
        }
        catch (InputException unreadable)
        {
            return unreadable.Message;
        }
    }

    private static int Perform(ParseResult parsed, Func<Testbed, CancellationToken, StoredJob> work, string? resumedId)
    {
        RunStore store = new(parsed.GetValue(CommonOptions.Data)!);
        StoredJob? ended = null;
        Task earlierReport = Task.CompletedTask;
        try
        {
            bool forPerson = !parsed.GetValue(CommonOptions.Json);
            StoredJob job = RigSession.Use(parsed, work, Follow, resumedId, showsNotices: forPerson);
            if (forPerson && WhyNotKept(store, job) is null)
                JobPrinter.ShowResult(Page.Output(), store, job);

            // The earlier report fails only where the store has gone, which this job's own then says.
            Task.WaitAny(earlierReport);
            Conclude(parsed, job, WriteReport(store, job));
            return job.Summary.Verdict is null or Verdict.Pass ? ExitStatus.Done : ExitStatus.NotPassed;
        }
        catch (Exception) when (ended is { Result: null })
        {
            try
            {
                Conclude(parsed, ended, null);
            }
            catch (Exception lost) when (lost is IOException or InputException)
            {
                // Output or a store that is lost too must not hide the fault, or whether the rig is safe.
            }

            throw;
        }

        void Follow(LabEvent what)
        {
            // Outside a campaign, a job that starts after another has ended follows a first-use calibration, whose
            // report is drawn meanwhile.
            if (what is JobStarted && ended is { Summary.Options.Campaign: null } calibration)
                earlierReport = Task.Run(() => WriteReport(store, calibration));
            ended = (what as JobEnded)?.Job ?? ended;
        }
    }
}
