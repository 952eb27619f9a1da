namespace RaTestbed.Devices;

/// <summary>
/// The silences that an Arduino needs after one opening of its port. A rise of DTR resets the board, and any byte then
/// holds a Mega in its bootloader. A board that speaks has left it. docs/firmware.md has the measured times.
/// </summary>
/// <param name="link">The board's link.</param>
/// <param name="raisedDtr">Whether the opening is known to have raised DTR.</param>
internal sealed class Bootloader(Link link, bool raisedDtr)
{
    public const string CauseOfLoss = "opening its port may have reset it";

    /// <summary>Longer than a Mega's bootloader stays if it hears nothing.</summary>
    public static readonly TimeSpan Silence = TimeSpan.FromSeconds(1.5);

    /// <summary>Longer than it stays after the last byte that it has heard.</summary>
    private static readonly TimeSpan SilenceOnceHeld = TimeSpan.FromSeconds(6);

    private bool hasBeenSilent;

    /// <summary>Call before each write.</summary>
    public void AwaitExit(TimeSpan sinceOpening, CancellationToken cancellation)
    {
        if (!raisedDtr || hasBeenSilent)
            return;
        link.HasInput((link.BootTime < Silence ? link.BootTime : Silence) - sinceOpening, cancellation);
        hasBeenSilent = true;
    }

    /// <summary>
    /// For a board that was deaf at first. The port does not show every rise of DTR: avrdude leaves DTR low on a port
    /// that is set to keep it high. The first commands have then come too early.
    /// </summary>
    public void NoteSlowStart(bool isStillDeaf, CancellationToken cancellation)
    {
        link.CauseOfLoss = CauseOfLoss;
        if (isStillDeaf && !hasBeenSilent)
            link.HasInput(SilenceOnceHeld, cancellation);
        hasBeenSilent = true;
    }
}
