using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Records;

namespace RaTestbed.Lab;

/// <summary>
/// Reports and figures of stored jobs, with the models of the rig files that they keep. It opens no rig.
/// </summary>
internal sealed class StoredReports(RunStore store, CancellationToken cancellation = default)
{
    /// <summary>A program's own drivers, which those rig files may name.</summary>
    public IReadOnlyList<Driver> Drivers { get; init; } = [];

    private ModelCurves Model => new(ArrayOf, cancellation);

    /// <summary>The copy of its rig's files that a job keeps.</summary>
    public static RigSource SourceOf(RunStore store, string id) =>
        store.Files(id) is [var rig, ..] files
            ? new(rig.Name, rig.Content, files.Skip(1).ToDictionary(file => file.Name, file => file.Content))
            : throw new InputException($"{id} keeps no rig file.");

    /// <summary>Into the data folder. Returns the page's path.</summary>
    public string Write(StoredJob job) =>
        JobReport.Write(job, store.Readings(job.Id), store.ReportFolder(job.Id), page => AddRuns(page, job));

    public string Html(StoredJob job) => JobReport.Html(job, store.Readings(job.Id), page => AddRuns(page, job));

    /// <summary>The jobs named, side by side.</summary>
    public JobComparison Compare(IEnumerable<string> words, bool keepBeams = true) =>
        JobComparison.Of(store, words, id => RigFile.SimulationOf(SourceOf(store, id)), keepBeams);

    /// <inheritdoc cref="CampaignComparison.Of"/>
    public CampaignComparison? RunsOf(StoredJob job) =>
        CampaignComparison.Of(job, () => Compare([job.Id], keepBeams: false));

    public ComparisonFiles Figures(JobComparison comparison, bool predicted, bool everyBeam) =>
        new(comparison, Model, predicted, everyBeam);

    private void AddRuns(HtmlPage page, StoredJob job) =>
        RunsOf(job)?.Report(page, Model, withWarnings: job.Result is null);

    private ArrayModel ArrayOf(string id)
    {
        using LoadedRig rig = RigFile.Load(SourceOf(store, id), new() { Drivers = Drivers });
        return rig.Layout.Array;
    }
}
