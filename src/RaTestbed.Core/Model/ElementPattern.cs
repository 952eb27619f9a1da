using System.Numerics;

namespace RaTestbed.Core;

/// <summary>The far field of one antenna in its plane of rotation.</summary>
public abstract class ElementPattern
{
    private protected ElementPattern() { }

    /// <summary>The 3GPP element: 8 dBi, 65 degrees wide at -3 dB, with a floor 30 dB down.</summary>
    public static ElementPattern ThreeGpp { get; } = new ThreeGppPattern();

    /// <summary>0 dBi in every direction.</summary>
    public static ElementPattern Isotropic { get; } = new IsotropicPattern();

    /// <summary>The highest gain in the plane of rotation.</summary>
    public abstract double PeakGainDbi { get; }

    /// <summary>A pattern from samples, joined by straight lines in the complex plane and around the circle.</summary>
    /// <param name="anglesDeg">Angles off boresight, rising, less than a full turn from first to last.</param>
    /// <param name="responses">The field at each angle. Its squared magnitude is the gain over isotropic.</param>
    public static ElementPattern Tabulated(IReadOnlyList<double> anglesDeg, IReadOnlyList<Complex> responses) =>
        new TabulatedPattern(anglesDeg, responses);

    /// <summary>The field at psi - 90 - theta. Its squared magnitude is the gain over isotropic.</summary>
    public abstract Complex Response(double offBoresightDeg);

    /// <summary>
    /// A proven limit on how far the field strays from the straight line between its values at two angles.
    /// </summary>
    internal abstract double ChordError(double fromDeg, double toDeg);
}
