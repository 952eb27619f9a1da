using System.Numerics;

namespace RaTestbed.Devices;

/// <summary>
/// One of the two languages of the NanoVNA family. Each call is one try, which throws <see cref="ReplyException"/>.
/// Callers hold the link.
/// </summary>
internal interface INanoVnaProtocol
{
    /// <summary>Sees what the unit is, and readies it for the rig's frequency.</summary>
    NanoVnaModel SetUp(CancellationToken cancellation);

    /// <summary>At least this many values of raw S21, each measured wholly after the call began.</summary>
    Complex[] Measure(int points, CancellationToken cancellation);

    void GiveScreenBack(CancellationToken cancellation);
}

/// <param name="Description">For people.</param>
/// <param name="Fingerprint">The unit's own account of itself, with no word of ours.</param>
/// <param name="HighestHz">Where its synthesizer's reach ends.</param>
internal sealed record NanoVnaModel(string Description, string Fingerprint, double HighestHz);
