using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Simulation;

/// <summary>What lies between the probe and the antennas: a finite distance, and a few things that scatter.</summary>
internal sealed class SimulatedRoom
{
    private const int Scatterers = 3;

    private readonly Scatterer[] scatterers;
    private readonly double? distanceWavelengths;

    public SimulatedRoom(LabTroubles troubles, Rng rng)
    {
        distanceWavelengths = troubles.ProbeDistanceWavelengths;
        scatterers = troubles.ReflectionDb is { } totalDb
            ? [.. Enumerable.Range(0, Scatterers).Select(_ => Draw(totalDb - Units.Db(Scatterers)))]
            : [];

        Scatterer Draw(double levelDb) =>
            new(rng.Uniform(-60, 240), Units.AmplitudeOfDb(levelDb) * rng.UnitPhasor(), rng.Uniform(1, 4));
    }

    /// <summary>What each antenna receives from the probe.</summary>
    /// <param name="probeDeg">The probe's direction.</param>
    /// <param name="array">Gives the antennas' places.</param>
    /// <param name="planeWave">The antennas' responses to a plane wave from any direction.</param>
    public Complex[] Receive(double probeDeg, ArrayModel array, Func<double, Complex[]> planeWave)
    {
        Complex[] received = planeWave(probeDeg);
        if (distanceWavelengths is { } distance)
        {
            // Fresnel's approximation: the path to an element x from the centre is longer by (x sin psi)^2 / 2R.
            double centre = array.Elements.Average(element => element.PositionWavelengths);
            for (int n = 0; n < received.Length; n++)
            {
                double across = (array.Elements[n].PositionWavelengths - centre) * double.SinPi(probeDeg / 180);
                received[n] *= Units.Phasor(0, -180 * across * across / distance);
            }
        }

        foreach (Scatterer scatterer in scatterers)
        {
            double detourWavelengths = scatterer.SwingWavelengths * double.CosPi((probeDeg - scatterer.AtDeg) / 180);
            Complex path = scatterer.Strength * Units.Phasor(0, 360 * detourWavelengths);
            received = [.. received.Zip(planeWave(scatterer.AtDeg), (sum, echo) => sum + (path * echo))];
        }

        return received;
    }

    /// <param name="AtDeg">Its direction from the array.</param>
    /// <param name="Strength">Its field against the direct path's.</param>
    /// <param name="SwingWavelengths">How much the way through it changes as the probe goes round.</param>
    private sealed record Scatterer(double AtDeg, Complex Strength, double SwingWavelengths);
}
