namespace RaTestbed.Records;

/// <summary>Every kind of job. A new kind is a file beside this one, and an entry here.</summary>
internal static class JobKinds
{
    public static IReadOnlyList<JobKind> All { get; } =
    [
        CalibrationJob.Definition,
        CheckJob.Definition,
        RunJob.Definition,
        SweepJob.Definition,
        PatternsJob.Definition,
        RoutineJob.Definition,
        CampaignJob.Definition,
    ];

    public static JobKind Named(string key) =>
        All.FirstOrDefault(kind => kind.Key == key)
        ?? throw new FormatException($"this version knows no job of the kind '{key}'");
}
