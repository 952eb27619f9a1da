using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Simulation;

/// <summary>
/// How one antenna really sits on its rotator: off its place, on a bowed scale and a cable that bends.
/// </summary>
internal sealed class SimulatedMount(LabTroubles troubles, Rng rng)
{
    private readonly Complex placeError = Math.Sqrt(2) * troubles.PositionErrorWavelengths * rng.ComplexNormal();
    private readonly double bowDeg = rng.Normal(troubles.RotatorBowDeg);
    private readonly double bowStartDeg = rng.Uniform(0, 360);
    private readonly double flexDeg = rng.Normal(troubles.CableFlexDeg);
    private readonly double slackDeg = rng.Uniform(-45, 45);
    private int moves;
    private double missDeg;
    private double twitchDeg;

    /// <summary>Where the antenna points. Each move of the axis ends with a fresh miss.</summary>
    public double RotationDeg(SimulatedAxis axis)
    {
        if (moves != axis.Moves)
        {
            moves = axis.Moves;
            missDeg = rng.Normal(troubles.RotatorRepeatDeg);
            twitchDeg = rng.Normal(troubles.CableRepeatDeg);
        }

        double angleDeg = axis.TrueDeg;
        return angleDeg + missDeg + (bowDeg * Math.Sqrt(2) * double.SinPi(((3 * angleDeg) + bowStartDeg) / 180));
    }

    /// <summary>The phase that the feed's true place adds to a wave from a direction.</summary>
    public Complex Displacement(double directionDeg, double rotationDeg)
    {
        Complex feed = placeError + (troubles.FeedOffsetWavelengths * Units.Phasor(0, 90 + rotationDeg));
        return Units.Phasor(0, 360 * Kernels.Dot(feed, Units.Phasor(0, directionDeg)));
    }

    /// <summary>The phase that bending adds to the cable.</summary>
    public Complex Bending(double rotationDeg) =>
        Units.Phasor(0, twitchDeg + (flexDeg * double.SinPi((rotationDeg - slackDeg) / 180)));
}
