using System.Numerics;

namespace RaTestbed.Core;

/// <summary>One antenna on its rotator.</summary>
/// <param name="PositionWavelengths">Its place along the array axis.</param>
/// <param name="Pattern">Its far field.</param>
public sealed record Element(double PositionWavelengths, ElementPattern Pattern)
{
    /// <summary>The lowest rotation. The default is the paper's, -102.77.</summary>
    public double MinDeg { get; init; } = -ThreeGppPattern.SpanDeg;

    /// <summary>The highest rotation. The default is the paper's, 102.77.</summary>
    public double MaxDeg { get; init; } = ThreeGppPattern.SpanDeg;

    /// <summary>Rotations are whole multiples of this. Zero allows any angle.</summary>
    public double StepDeg { get; init; }

    /// <summary>Elements with the same number share one rotator. Null is a rotator of its own.</summary>
    public int? SharedRotator { get; init; }

    /// <summary>A failed element adds nothing to the beam, and gets no weight.</summary>
    public bool Failed { get; init; }

    /// <summary>g(psi - 90 - theta) exp(+j 2 pi x cos psi).</summary>
    public Complex Response(double directionDeg, double rotationDeg) =>
        Failed
            ? Complex.Zero
            : Pattern.Response(directionDeg - Units.BroadsideDeg - rotationDeg) * Steering(directionDeg);

    internal Complex Response(Source source, double rotationDeg) => Response(source.AzimuthDeg, rotationDeg);

    internal Complex Steering(Source source) => Steering(source.AzimuthDeg);

    internal Complex Steering(double directionDeg) =>
        Complex.FromPolarCoordinates(1, 2 * Math.PI * PositionWavelengths * double.CosPi(directionDeg / 180));
}
