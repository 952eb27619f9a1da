namespace RaTestbed.Files;

/// <summary>The keys of a motor's table that the rig reads and not the driver. No stop depends on them.</summary>
internal static class MountKeys
{
    private static readonly List<string> Declared = [];

    public static IReadOnlyList<string> All => Declared;

    public static string MinDeg { get; } = Key("min_deg");

    public static string MaxDeg { get; } = Key("max_deg");

    public static string StepDeg { get; } = Key("step_deg");

    public static string GearRatio { get; } = Key("gear_ratio");

    public static string Direction { get; } = Key("direction");

    public static string ZeroDeg { get; } = Key("zero_deg");

    public static string ToleranceDeg { get; } = Key("tolerance_deg");

    public static string ApproachDeg { get; } = Key("approach_deg");

    public static string SettleMs { get; } = Key("settle_ms");

    public static string StartTimeoutMs { get; } = Key("start_timeout_ms");

    public static string Turntable { get; } = Key("turntable");

    private static string Key(string key)
    {
        Declared.Add(key);
        return key;
    }
}
