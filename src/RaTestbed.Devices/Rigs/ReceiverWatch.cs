namespace RaTestbed.Devices;

/// <summary>
/// Notices a receiver whose reading has ceased to change. Equal readings prove nothing by themselves, since a quiet
/// receiver that rounds gives them, and so does a detector at its floor. They only call for a test.
/// </summary>
internal sealed class ReceiverWatch(string name)
{
    /// <summary>
    /// Changes of setting with no change of reading before the first test. Each later one waits twice as long.
    /// </summary>
    private const int FirstTestAt = 7;

    /// <summary>A receiver that has read this much lower is not at its floor, however coarsely it rounds.</summary>
    private const double AboveFloorDb = 6;

    /// <summary>Above the floor of any supported detector: the AD8317's, the highest, is near -54 dBm.</summary>
    private const double HighestFloorDbm = -50;

    private Setting? lastSetting;
    private ReceivedSignal? lastSignal;
    private double lowestDbm = double.PositiveInfinity;
    private int unchanged;
    private int testAt = FirstTestAt;
    private bool hasChanged;
    private bool ignoredMuting;

    /// <summary>The setting that gave the lowest reading.</summary>
    private Setting? Lowest { get; set; }

    /// <summary>A setting at which a live receiver must read otherwise than now, where one is known.</summary>
    public Setting? Witness => lastSignal?.LevelDbm >= lowestDbm + AboveFloorDb ? Lowest : null;

    /// <summary>Takes note of a reading, and tells whether the receiver is due for a test.</summary>
    public bool IsSuspect(Setting setting, ReceivedSignal signal)
    {
        if (signal.LevelDbm < lowestDbm)
        {
            lowestDbm = signal.LevelDbm;
            Lowest = setting;
        }

        if (signal != lastSignal)
        {
            hasChanged |= lastSignal is not null;
            unchanged = 0;
            testAt = FirstTestAt;
        }
        else if (!IsSame(setting, lastSetting!))
        {
            unchanged++;
        }

        lastSetting = setting;
        lastSignal = signal;
        if (unchanged < testAt)
            return false;
        testAt *= 2;
        return true;
    }

    /// <summary>Whether taking the signal away changed the reading.</summary>
    public void NoteMuting(bool changedReading)
    {
        hasChanged |= changedReading;
        ignoredMuting |= !changedReading;
    }

    public DeviceException Frozen() =>
        new(
            name,
            Invariant(
                $"it has read exactly {lastSignal!.LevelDbm:0.00} dBm at the last {unchanged + 1} settings, whatever "
                    + $"the signal, so those readings are stale. Take it out of hold, or restart it, and measure again."
            )
        );

    /// <summary>
    /// Judges a job in which no reading ever changed. Throws where the level is too high to be a floor, and otherwise
    /// gives the doubt.
    /// </summary>
    public string? Conclude()
    {
        if (hasChanged || unchanged < FirstTestAt)
            return null;
        return ignoredMuting && lastSignal!.LevelDbm > HighestFloorDbm
            ? throw Frozen()
            : Invariant(
                $"{name}: every reading was exactly {lastSignal!.LevelDbm:0.00} dBm. Either no signal above its floor "
                    + $"reaches it, or it is frozen. Check the source, the cables, and that it is not in hold."
            );
    }

    private static bool IsSame(Setting one, Setting other) =>
        one.Source == other.Source
        && one.Pose.RotationsDeg.SequenceEqual(other.Pose.RotationsDeg)
        && one.Codes == other.Codes;
}
