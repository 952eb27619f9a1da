using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Where a routine's readings are kept. A routine is a function of its seed and its readings, so it resumes by running
/// again from the start with the earlier readings played back, and touches the rig only once they are used up.
/// </summary>
internal interface IJournal
{
    /// <summary>The readings taken before an interruption, in order. Empty for a new job.</summary>
    IReadOnlyList<Reading> Earlier { get; }

    /// <summary>Keeps a reading for good before it returns.</summary>
    void Append(Reading reading);
}

/// <param name="Index">Its place in the job, from 0.</param>
/// <param name="Stage">What it was taken for.</param>
/// <param name="Setting">The rig's state.</param>
/// <param name="Signal">What the receiver read.</param>
/// <param name="Time">When it was taken.</param>
internal sealed record Reading(int Index, Stage Stage, Setting Setting, ReceivedSignal Signal, DateTimeOffset Time)
{
    /// <summary>Where the sensors put the moving parts. Null for a reading that was stored in format 1.</summary>
    public SensedPose? Sensed { get; init; }

    /// <summary>It is the first since the job was resumed, so its phase cannot be compared with earlier ones.</summary>
    public bool FollowsPause { get; init; }
}
