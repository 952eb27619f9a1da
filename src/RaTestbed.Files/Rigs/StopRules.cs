namespace RaTestbed.Files;

/// <summary>Which faults of a table still let a stop tell its device, with no risk of a wrong command.</summary>
internal static class StopRules
{
    private static readonly string[] ReceiverKeys = ["isotropic_dbm", "isotropic_uncertainty_db", "reading_time_ms"];

    private static readonly string[] WaitKeys =
    [
        "speed_deg_per_s",
        "home_timeout_ms",
        "timeout_ms",
        "boot_ms",
        "reconnect_ms",
        "pause_ms",
        "retries",
    ];

    /// <summary>The keys of a job's table that the rig reads and not the driver. No stop depends on them.</summary>
    public static IEnumerable<string> RigKeys(string job) =>
        job switch
        {
            "rotators" or "probe" => MountKeys.All,
            "receiver" => ReceiverKeys,
            _ => [],
        };

    /// <summary>
    /// No command to switch RF off can do harm. A motor's stop may be a move to where it is, so all that its driver
    /// reads must be sure. An attenuator's code may hang on any key, even on one that cannot be recognised.
    /// </summary>
    public static bool MayTell(string job, IEnumerable<KeyFault> faults) =>
        job switch
        {
            "source" or "receiver" => true,
            "rotators" or "probe" => faults.All(fault => fault.Key is null || IsHarmless(fault)),
            _ => faults.All(IsHarmless),
        };

    private static bool IsHarmless(KeyFault fault) =>
        MountKeys.All.Concat(WaitKeys).Contains(fault.Key, StringComparer.OrdinalIgnoreCase);
}
