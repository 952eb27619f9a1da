using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>
/// What a testbed tells its listener. A job's events come on the job's thread; incidents and stops on any.
/// </summary>
internal abstract record LabEvent;

/// <summary>
/// The job is in the store. <paramref name="FirstUse"/> marks the calibration that a simulated rig gets before the job
/// asked for.
/// </summary>
internal sealed record JobStarted(string Id, Job Options, bool FirstUse) : LabEvent;

internal sealed record JobAdvanced(JobProgress Progress, RoutineEvent Step) : LabEvent;

/// <summary>The job finished, or was interrupted or failed, in which case an exception follows.</summary>
internal sealed record JobEnded(StoredJob Job) : LabEvent;

internal sealed record IncidentSeen(Incident Incident) : LabEvent;

/// <summary>A stop came, from this process or another.</summary>
internal sealed record RigStopped(Safety Safety) : LabEvent
{
    /// <inheritdoc cref="Safety.NotSafe"/>
    public IReadOnlyList<string> NotSafe => Safety.NotSafe;
}

/// <summary>Between jobs, the store was deleted, moved or replaced. Whatever was read from it may be stale.</summary>
internal sealed record StoreLost(string Problem) : LabEvent;
