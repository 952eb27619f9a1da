namespace RaTestbed.Devices;

/// <summary>
/// What is known of a motor before a move, from its rig file and its earlier moves. Angles are the load's.
/// </summary>
/// <param name="ToleranceDeg">How far from its target it may stop.</param>
/// <param name="StepDeg">Its resolution, or zero where that is not known.</param>
/// <param name="HasFeedback">Its position comes from a sensor, which may be noisy.</param>
/// <param name="TellsMotion">It says when it moves, so rest need not be inferred from its position.</param>
internal sealed record MotorProfile(double ToleranceDeg, double StepDeg, bool HasFeedback, bool TellsMotion)
{
    /// <summary>Its top speed in its latest move, or else the rig file's.</summary>
    public double? SpeedDegPerS { get; init; }

    /// <summary>How long its position has stayed the same while it turned.</summary>
    public TimeSpan? StepTime { get; init; }

    /// <summary>The longest that it has taken to start.</summary>
    public TimeSpan? StartDelay { get; init; }

    /// <summary>How long it may take to start, where the rig file says.</summary>
    public TimeSpan? StartTimeout { get; init; }

    /// <summary>It has reported a position on its way, so it does not merely repeat its target.</summary>
    public bool ShowsTravel { get; init; }

    /// <summary>The longest that it has seemed to rest near its target, only to overshoot or swing back.</summary>
    public TimeSpan FalseRest { get; init; }
}
