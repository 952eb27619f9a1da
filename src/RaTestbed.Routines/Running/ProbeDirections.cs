using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// The probe directions of a scene. A sector is identified at samples, and also checked halfway between them.
/// </summary>
internal sealed class ProbeDirections
{
    /// <summary>Each costs about 12 readings an element.</summary>
    private const int Most = 96;

    public ProbeDirections(RigLayout layout, Scene scene)
    {
        SceneRules.Check(scene);
        Signals = [.. scene.SignalsDeg.Distinct()];
        double[][] sectors =
        [
            .. scene.Interferers.Select(sector =>
                Sectors.Sample(sector, layout.Array.ApertureWavelengths).Select(Tidy(sector)).ToArray()
            ),
        ];
        Interferers = [.. sectors.SelectMany(samples => samples).Distinct()];
        Guarded =
        [
            .. sectors
                .SelectMany(samples => samples.Concat(samples.Zip(samples.Skip(1), (a, b) => (a + b) / 2)).Order())
                .Distinct(),
        ];
        Identified = [.. Signals.Union(Interferers).Order()];
        if (Identified.Length > Most)
        {
            throw new InputException(
                $"This scene needs {Identified.Length} probe directions, and the limit is {Most}. "
                    + "Use fewer or narrower sectors."
            );
        }
    }

    public double[] Signals { get; }

    public double[] Interferers { get; }

    /// <summary>Where the cap is designed for and checked: the interferers, and the midpoints within sectors.</summary>
    public double[] Guarded { get; }

    /// <summary>
    /// Signals and interferers in the order that the probe visits them: always rising, so its backlash repeats.
    /// </summary>
    public double[] Identified { get; }

    public static void CheckReach(RigLayout layout, IEnumerable<double> directionsDeg)
    {
        foreach (
            double direction in directionsDeg.Where(direction =>
                !(direction >= layout.ProbeMinDeg && direction <= layout.ProbeMaxDeg)
            )
        )
        {
            throw new InputException(
                Invariant(
                    $"The probe cannot reach {direction:0.##} degrees: [probe] in the rig file allows "
                        + $"{layout.ProbeMinDeg:0.##} to {layout.ProbeMaxDeg:0.##}. Nothing was moved."
                )
            );
        }
    }

    private static Func<double, double> Tidy(Sector sector) =>
        angle =>
            angle == sector.FromDeg || angle == sector.ToDeg
                ? angle
                : Math.Clamp(Math.Round(angle, 1), sector.FromDeg, sector.ToDeg);
}
