namespace RaTestbed.Core;

/// <summary>Where the rotators are sent.</summary>
/// <param name="RotationsDeg">The angle commanded for each element, after any correction from calibration.</param>
/// <param name="FromAbove">
/// Rotators end their move going down. Otherwise they end going up, so backlash is always taken up alike.
/// </param>
internal sealed record Pose(IReadOnlyList<double> RotationsDeg, bool FromAbove = false)
{
    /// <summary>The rms angle between the two.</summary>
    public double ApartDeg(Pose other) =>
        Math.Sqrt(RotationsDeg.Zip(other.RotationsDeg, (a, b) => (a - b) * (a - b)).Average());

    public bool Equals(Pose? other) => FromAbove == other?.FromAbove && RotationsDeg.SequenceEqual(other.RotationsDeg);

    public override int GetHashCode() => RotationsDeg.Aggregate(FromAbove.GetHashCode(), HashCode.Combine);
}
