namespace RaTestbed.Routines;

/// <summary>Something wrong with the rig that the readings show.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Elements">The elements concerned, from 1. Empty where the readings name none.</param>
/// <param name="Message">A sentence for the user, with the cure.</param>
internal sealed record Finding(FindingKind Kind, IReadOnlyList<int> Elements, string Message);

internal enum FindingKind
{
    DeadChannel,
    StuckShifterBit,
    StuckAttenuatorBit,
    JammedRotator,
    ReversedRotator,
    SwappedCables,
    SwappedRotators,
    ReversedPhase,
    ReversedOrder,
    ChangedChannel,
    ChangedLevel,
    ChangedArray,
    DriftedChannels,
    InvertedAttenuator,
    MirroredArray,
}

/// <summary>What the readings say of a goal.</summary>
public enum Verdict
{
    /// <summary>It is met.</summary>
    Pass,

    /// <summary>It is missed.</summary>
    Fail,

    /// <summary>The readings cannot tell.</summary>
    Inconclusive,
}
