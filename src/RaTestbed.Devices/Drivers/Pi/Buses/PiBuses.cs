namespace RaTestbed.Devices;

internal static class PiBuses
{
    /// <summary>
    /// A name for each part of this computer that a rig's drivers use. No [links] table lists them, yet they need
    /// locking too.
    /// </summary>
    public static ISet<string> UsedBy(DriverHost host) =>
        host.Shared("buses", () => new SortedSet<string>(StringComparer.Ordinal));
}
