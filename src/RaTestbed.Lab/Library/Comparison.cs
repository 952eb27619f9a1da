using RaTestbed.Records;

namespace RaTestbed.Lab;

/// <summary>Stored runs and sweeps side by side.</summary>
public sealed class Comparison
{
    private readonly JobComparison jobs;
    private readonly StoredReports reports;

    internal Comparison(JobComparison jobs, StoredReports reports)
    {
        this.jobs = jobs;
        this.reports = reports;
    }

    /// <summary>What the reader must know beside the figures, such as warnings and jobs that were left out.</summary>
    public IReadOnlyList<string> Notes => ComparisonNotes.Of(jobs);

    /// <summary>The table's `rows` and the `notes`, as `ratestbed compare --json` gives them.</summary>
    public string ToJson() => Documents.Text(ComparisonTable.ToJson(jobs, Notes));

    /// <summary>Writes the table, the notes and the pictures, and returns their paths. It replaces no file.</summary>
    /// <param name="folder">It is made if need be.</param>
    /// <param name="predicted">
    /// Draw what was predicted for the codes that were set, in place of the ideal model.
    /// </param>
    /// <param name="everyBeam">Draw each scene's beams, however many scenes there are.</param>
    public IReadOnlyList<string> Save(string folder, bool predicted = false, bool everyBeam = false) =>
        reports.Figures(jobs, predicted, everyBeam).Save(folder, replace: false);
}
