using System.Globalization;
using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

internal enum JobStatus
{
    Running,
    Finished,

    /// <summary>Stopped by the user, or its process died.</summary>
    Interrupted,

    /// <summary>Ended by a fault. A run that misses its goal is finished, with the verdict fail.</summary>
    Failed,
}

/// <summary>One line of the list of jobs.</summary>
/// <param name="Id">Its kind and its number in the store, such as "run-7".</param>
/// <param name="Revision">Its routine's, when it began.</param>
/// <param name="EarlierFormat">The store's format when it began, where the store has been upgraded since.</param>
/// <param name="Status">How far it came.</param>
/// <param name="Verdict">Null for a sweep, and until the job has finished.</param>
/// <param name="Readings">How many are stored. A campaign has those of all the jobs that it began.</param>
/// <param name="Rig">The rig's name.</param>
/// <param name="Simulated">Whether a simulator had a part in the readings.</param>
/// <param name="Started">When it first began.</param>
/// <param name="Ended">Null while it runs, and where its process died.</param>
/// <param name="Options">What was asked for.</param>
/// <param name="Message">Why it did not finish.</param>
internal sealed record JobSummary(
    string Id,
    int Revision,
    int? EarlierFormat,
    JobStatus Status,
    Verdict? Verdict,
    int Readings,
    string Rig,
    bool Simulated,
    DateTimeOffset Started,
    DateTimeOffset? Ended,
    Job Options,
    string? Message
)
{
    public JobKind Kind => Options.Kind;

    /// <summary>How many <see cref="StoredJob.Warnings"/> it has. Null until it has finished.</summary>
    public int? WarningCount { get; init; }

    /// <summary>What was asked of the run whose beam it measures, where that can be read.</summary>
    public Job? BeamRun { get; init; }

    /// <summary>Its beam's, whichever job designed that. So too the scheme and the method.</summary>
    public Scene? Scene => (BeamRun ?? Options).Scene;

    public string? Scheme => (BeamRun ?? Options).Scheme;

    public string? Method => (BeamRun ?? Options).Method;
}

/// <summary>A job whose record is damaged, or is of a kind that this version does not know.</summary>
internal sealed record UnreadableJob(string Id, string Kind, string Problem);

/// <summary>Every job of a store, the newest first.</summary>
internal sealed record JobList(IReadOnlyList<JobSummary> Jobs, IReadOnlyList<UnreadableJob> Unreadable);

internal static class JobId
{
    private const int MostNamed = 4;

    public static string Of(string kind, long number) =>
        string.Create(CultureInfo.InvariantCulture, $"{kind}-{number}");

    /// <summary>The number in "run-7" or "7", or null where there is none.</summary>
    public static long? Number(string id) =>
        long.TryParse(id.AsSpan(id.IndexOf('-') + 1), NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : null;

    /// <summary>The first few in a sentence, and how many more there are.</summary>
    public static string Listed(string[] ids) =>
        ids.Length > MostNamed
            ? $"{string.Join(", ", ids[..MostNamed])} and {ids.Length - MostNamed} more"
            : Words.List(ids);

    /// <summary>The same, or the words for all where they are all of several.</summary>
    public static string Listed(string[] ids, int outOf, string all) =>
        ids.Length > 1 && ids.Length == outOf ? all : Listed(ids);
}
