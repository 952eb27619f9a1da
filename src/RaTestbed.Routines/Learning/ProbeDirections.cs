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
        Signals = [.. scene.SignalsDeg.Distinct().Select(Source.At)];
        double[][] sectors =
        [
            .. scene.Interferers.Select(sector =>
                Sectors.Sample(sector, layout.Array.ApertureWavelengths).Select(Tidy(sector)).ToArray()
            ),
        ];
        Interferers = [.. sectors.SelectMany(samples => samples).Distinct().Select(Source.At)];
        Guarded = [.. sectors.SelectMany(WithMidpoints).Distinct().Select(Source.At)];
        InSectors = [.. sectors.Where(samples => samples.Length > 1).SelectMany(WithMidpoints).Select(Source.At)];
        Identified = Source.Tour([.. Signals, .. Interferers]);
        if (Identified.Length > Most)
        {
            throw new InputException(
                $"This scene needs {Identified.Length} probe directions, and the limit is {Most}. "
                    + "Use fewer or narrower sectors."
            );
        }
    }

    public Source[] Signals { get; }

    public Source[] Interferers { get; }

    public HashSet<Source> InSectors { get; }

    /// <summary>Where the cap is designed for and checked: the interferers, and the midpoints within sectors.</summary>
    public Source[] Guarded { get; }

    /// <summary>
    /// Signals and interferers, in the order that the probe visits them.
    /// </summary>
    public Source[] Identified { get; }

    /// <summary>Signals and guarded directions, in that order too.</summary>
    public Source[] Checked => Source.Tour([.. Signals, .. Guarded]);

    public static void CheckReach(RigLayout layout, IEnumerable<Source> sources)
    {
        foreach (
            double direction in sources
                .Select(source => source.AzimuthDeg)
                .Where(direction => !(direction >= layout.ProbeMinDeg && direction <= layout.ProbeMaxDeg))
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

    private static IEnumerable<double> WithMidpoints(double[] samples) =>
        samples.Concat(samples.Zip(samples.Skip(1), (a, b) => (a + b) / 2)).Order();

    private static Func<double, double> Tidy(Sector sector) =>
        angle =>
            angle == sector.FromDeg || angle == sector.ToDeg
                ? angle
                : Math.Clamp(Math.Round(angle, 1), sector.FromDeg, sector.ToDeg);
}
