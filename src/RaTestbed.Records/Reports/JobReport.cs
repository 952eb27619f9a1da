using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>
/// The report on a job: its outcome, then its result, then where it came from. It is made from the stored job alone.
/// </summary>
internal static class JobReport
{
    public const string FileName = "report.html";

    private const string ReadingsPlot = "readings";

    /// <summary>Writes the page, and each plot as SVG and PNG, into the folder. Returns the page's path.</summary>
    /// <param name="job">What is reported.</param>
    /// <param name="readings">Its own.</param>
    /// <param name="folder">Where the files go.</param>
    /// <param name="ofParts">Adds what a job that is made of others takes from those, after its outcome.</param>
    public static string Write(
        StoredJob job,
        IEnumerable<Reading> readings,
        string folder,
        Action<HtmlPage>? ofParts = null
    )
    {
        // A report from before the job was resumed has a plot that the finished one lacks.
        foreach (FileInfo outdated in Directory.CreateDirectory(folder).GetFiles(ReadingsPlot + ".??g"))
            outdated.Delete();
        string path = Path.Combine(folder, FileName);
        File.WriteAllText(
            path,
            Compose(job, readings, ofParts, (name, picture) => picture.Save(Path.Combine(folder, name)))
        );
        return path;
    }

    public static string Html(StoredJob job, IEnumerable<Reading> readings, Action<HtmlPage>? ofParts = null) =>
        Compose(job, readings, ofParts, (_, picture) => picture.Svg());

    private static string Compose(
        StoredJob job,
        IEnumerable<Reading> readings,
        Action<HtmlPage>? ofParts,
        Func<string, Picture, string> draw
    )
    {
        string label = job.Summary.Options.Label is { } given ? $": {given}" : "";

        // A picture travels without its report, so each says for itself that it is simulated.
        var page = new HtmlPage($"{job.Id} on {job.Origin.Rig}{label}", (name, picture) =>
            draw(name, job.Origin.Simulated ? picture.Remarked(Chart.Simulated) : picture)
        );
        page.Paragraph(
            $"{Provenance.Stamp(job.Summary.Started)} · {Provenance.Frequency(job.Origin)} · "
                + $"{Numbers.Whole(job.Summary.Readings)} "
                + $"readings{(job.Origin.Simulated ? " · simulated: no real array was measured" : "")}"
        );
        Purpose(page, job.Summary);
        if (job.Result is { } result)
            Outcome(page, result, job.Caveats);
        else
            Unfinished(page, job, readings);
        ofParts?.Invoke(page);
        job.Result?.Report(page, job);
        Provenance.Add(page, job, readings);
        return page.Html();
    }

    private static void Purpose(HtmlPage page, JobSummary job)
    {
        page.Facts(("Goal", job.Options.Goal), ("Scheme", job.Scheme), ("Method", job.Method));
        if (job.Options.Note is { } note)
            page.Box("plain", "Note", note.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }

    private static void Outcome(HtmlPage page, JobResult result, IReadOnlyList<Notice> caveats)
    {
        if (result.Verdict is { } verdict)
            page.Box(verdict.Word(), $"Verdict: {verdict.Word()}", result.Reasons);
        if (result.Findings.Count > 0)
            page.Box("fail", "Faults found", result.Findings.Select(finding => finding.Message));
        ILookup<Severity, string> texts = caveats.ToLookup(notice => notice.Severity, notice => notice.Text);
        if (texts.Contains(Severity.Danger))
            page.Box("fail", "The rig was not left safe", texts[Severity.Danger]);
        if (texts.Contains(Severity.Warning))
            page.Box("warning", "Warnings", texts[Severity.Warning]);
        if (texts.Contains(Severity.Note))
            page.Box("plain", "Notes", texts[Severity.Note]);
    }

    private static void Unfinished(HtmlPage page, StoredJob stored, IEnumerable<Reading> readings)
    {
        JobSummary job = stored.Summary;
        string next =
            job.Status == JobStatus.Running ? "It has no result yet." : $"It has no result. {stored.HowToResume}";
        string style = job.Status == JobStatus.Failed ? "fail" : "warning";
        page.Box(style, $"Not finished: {job.Status.Word()}", job.Message is null ? [next] : [job.Message, next]);
        if (!readings.Any())
            return;
        Series power = Series.Of("", readings.Select(one => ((double)one.Index, one.Signal.LevelDbm)), Drawn.Markers);
        page.Figure(
            ReadingsPlot,
            new Chart("Reading", "Received power (dBm)", [power]),
            "The readings that are stored."
        );
    }
}
