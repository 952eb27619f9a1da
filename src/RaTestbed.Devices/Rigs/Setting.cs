using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>Everything that a reading depends on.</summary>
internal sealed record Setting(Source Source, Pose Pose, Codes Codes)
{
    /// <summary>
    /// Rotators end their move with at least this much travel one way, even where the rig file asks for less.
    /// </summary>
    public double LeastApproachDeg { get; init; }

    public Geometry Geometry => new(Source, Pose);
}

/// <summary>Where the moving parts stand. The responses depend on nothing else.</summary>
internal sealed record Geometry(Source Source, Pose Pose)
{
    public Setting With(Codes codes) => new(Source, Pose, codes);
}
