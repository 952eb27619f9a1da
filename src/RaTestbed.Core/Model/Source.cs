namespace RaTestbed.Core;

/// <summary>
/// Where a wave comes from. Every rig measures y = w . h(source, pose): a <see cref="FrontEnd"/> makes w, and the
/// responses h depend on this and on the <see cref="Pose"/>.
/// </summary>
/// <param name="AzimuthDeg">psi, from the array's axis.</param>
internal readonly record struct Source(double AzimuthDeg)
{
    public static Source Broadside { get; } = new(Units.BroadsideDeg);

    public static Source At(double azimuthDeg) => new(azimuthDeg);

    /// <summary>
    /// Each once, in the order that a probe visits them: always rising, so that its backlash repeats.
    /// </summary>
    public static Source[] Tour(IEnumerable<Source> sources) => [.. sources.Distinct().OrderBy(one => one.AzimuthDeg)];

    /// <summary>The angle between the two directions.</summary>
    public double ApartDeg(Source other) => Math.Abs(AzimuthDeg - other.AzimuthDeg);

    /// <summary>How far it lies off the boresight of an element with this rotation.</summary>
    public double OffBoresightDeg(double rotationDeg) => AzimuthDeg - Units.BroadsideDeg - rotationDeg;

    /// <summary>
    /// How much sooner its wave arrives at a place along the array than at the origin, in wavelengths.
    /// </summary>
    public double Lead(double positionWavelengths) => positionWavelengths * double.CosPi(AzimuthDeg / 180);
}
