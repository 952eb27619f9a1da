using System.Globalization;
using RaTestbed.Routines;

namespace RaTestbed.Records;

internal enum JobKind
{
    Calibration,
    Check,
    Run,
    Sweep,
}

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
/// <param name="Kind">What it does.</param>
/// <param name="Status">How far it came.</param>
/// <param name="Verdict">Null for a sweep, and until the job has finished.</param>
/// <param name="Readings">How many are stored.</param>
/// <param name="Rig">The rig's name.</param>
/// <param name="Simulated">Whether the readings come from the built-in simulator.</param>
/// <param name="Started">When it first began.</param>
/// <param name="Ended">Null while it runs, and where its process died.</param>
/// <param name="Options">What was asked for.</param>
/// <param name="Message">Why it did not finish.</param>
internal sealed record JobSummary(
    string Id,
    JobKind Kind,
    JobStatus Status,
    Verdict? Verdict,
    int Readings,
    string Rig,
    bool Simulated,
    DateTimeOffset Started,
    DateTimeOffset? Ended,
    JobOptions Options,
    string? Message
);

internal static class JobId
{
    public static string Of(JobKind kind, long number) =>
        string.Create(CultureInfo.InvariantCulture, $"{kind.Word()}-{number}");

    /// <summary>The number in "run-7" or "7", or null where there is none.</summary>
    public static long? Number(string id) =>
        long.TryParse(id.AsSpan(id.IndexOf('-') + 1), NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : null;

    /// <summary>A kind, status or verdict as users read it.</summary>
    public static string Word(this Enum value) => value.ToString().ToLowerInvariant();
}
