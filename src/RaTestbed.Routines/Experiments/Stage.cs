namespace RaTestbed.Routines;

/// <summary>What some of a job's readings are taken for.</summary>
/// <param name="Key">What code and the store know it by. It never changes once it is released.</param>
/// <param name="Label">What people read, in progress lines and exports. Nothing depends on its words.</param>
internal sealed record Stage(string Key, string Label)
{
    /// <summary>Before a routine has begun any other.</summary>
    public static Stage Starting { get; } = new("starting", "starting");

    /// <summary>
    /// Readings of a known antenna in place of the array, which cannot be taken again without the operator.
    /// </summary>
    public static Stage KnownAntenna { get; } = new("known_antenna", "known antenna");

    /// <summary>Readings that a verdict rests on. A job that resumes compares each with the rig.</summary>
    public static Stage Verification { get; } = new("verification", "checking");

    public bool Is(Stage other) => Key == other.Key;
}
