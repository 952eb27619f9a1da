namespace RaTestbed.Devices;

/// <summary>Where the moving parts are sent.</summary>
/// <param name="ProbeDeg">The probe's direction.</param>
/// <param name="RotationsDeg">The angle commanded for each element, after any correction from calibration.</param>
/// <param name="FromAbove">
/// Rotators end their move going down. Otherwise they end going up, so backlash is always taken up alike.
/// </param>
internal sealed record Pose(double ProbeDeg, IReadOnlyList<double> RotationsDeg, bool FromAbove = false)
{
    /// <summary>
    /// Rotators end their move with at least this much travel one way, even where the rig file asks for less.
    /// </summary>
    public double LeastApproachDeg { get; init; }

    public bool IsSameAs(Pose other) =>
        ProbeDeg == other.ProbeDeg && FromAbove == other.FromAbove && RotationsDeg.SequenceEqual(other.RotationsDeg);
}

/// <summary>Everything that a reading depends on.</summary>
internal sealed record Setting(Pose Pose, IReadOnlyList<int> PhaseCodes, IReadOnlyList<int> AttenuatorCodes);
