namespace RaTestbed.Core;

/// <summary>The ways in which a field departs from the calibration, each with a size of its own.</summary>
internal enum ResponseTerm
{
    /// <summary>What like elements do alike: scatter onto each other, and miss their common pattern.</summary>
    Coupling,

    /// <summary>What each does alone: its own pattern, zero and cable, and the room's echoes.</summary>
    Own,

    /// <summary>What is known in size beforehand. That size is in the slopes, so the term's is one.</summary>
    Known,

    /// <summary>
    /// What holds for one stay at a pose: where the rotators stopped, and what the kernel cannot express.
    /// </summary>
    Visit,

    /// <summary>The errors of single states of shifters and attenuators, which no table holds.</summary>
    States,

    /// <summary>What changes from one reading to the next, beyond the receiver's noise.</summary>
    Wander,
}
