using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>A campaign's runs side by side, as its report and the terminal show them.</summary>
internal sealed class CampaignComparison
{
    private readonly JobComparison? comparison;
    private readonly string? problem;
    private readonly string id;

    /// <summary>A run that cannot be read hides nothing else of its campaign.</summary>
    private CampaignComparison(string id, Func<JobComparison> compare)
    {
        this.id = id;
        try
        {
            comparison = compare();
        }
        catch (InputException unreadable)
        {
            problem = $"The runs cannot be compared. {unreadable.Message}";
        }
    }

    /// <summary>Null for any other job, and for a campaign that has finished no run.</summary>
    public static CampaignComparison? Of(StoredJob job, Func<JobComparison> compare) =>
        job.CalibrationsOfRuns is [_, ..] ? new(job.Id, compare) : null;

    public void Print(ITerminal terminal)
    {
        if (comparison is not null)
            ComparisonTable.Print(terminal, comparison);
        terminal.Line(
            problem ?? $"Means are of the runs that passed. `ratestbed compare {id}` gives their notes and figures."
        );
    }

    /// <param name="page">The campaign's report.</param>
    /// <param name="model">Gives the ideal model's curves.</param>
    /// <param name="withWarnings">False where the page has the runs' warnings already.</param>
    public void Report(HtmlPage page, ModelCurves model, bool withWarnings)
    {
        page.Heading("Gain by scene");
        if (comparison is null)
        {
            page.Paragraph(problem!);
            return;
        }

        Dictionary<Condition, ModelCurve> curves = model.Of(comparison.Rows);
        Chart gain = new ComparisonCharts(predicted: false).Gain(comparison.Rows, curves);
        page.Figure(
            "gain",
            gain with
            {
                Size = new(720, 440),
                PrintedInches = null,
            },
            "The mean of each scene's runs that passed, beside the ideal model. "
                + "Error bars are 95% intervals, and a short one is inside its marker."
        );
        ComparisonTable.Report(page, comparison);
        page.Note(
            "Each ± is a 95% interval. "
                + "`ratestbed runs show ID --report` draws a run's own report, with its uncertainty budget. "
                + $"`ratestbed compare {id}` writes this table as CSV, and figures for a journal's column."
        );
        IEnumerable<string> notes = withWarnings
            ? ComparisonNotes.Of(comparison)
            : ComparisonNotes.OfMethod(comparison);
        foreach (string note in notes.Concat(curves.Values.Select(curve => curve.Note).OfType<string>()))
            page.Note(note);
    }
}
