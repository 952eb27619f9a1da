using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>The poses that a calibration visits, within the rig's limits and with few moves of the probe.</summary>
internal sealed class PosePlan
{
    /// <summary>Poses keep this far from a limit, to leave room for the run-up that takes up backlash.</summary>
    private const double RunUpDeg = 5;

    /// <summary>A typical element is 6 dB down and steepest here, which shows best whether it still turns.</summary>
    private const double TurnedDeg = 45;

    /// <summary>
    /// Here it is 10 dB down, which tells a turned element from an unturned one through any coupling.
    /// </summary>
    private const double SubsetDeg = 60;

    /// <summary>
    /// Turning past the probe both ways shows each zero and pattern, in steps of a third of a beamwidth.
    /// </summary>
    private static readonly double[] SweepDeg = [-75, -TurnedDeg, -22, 22, TurnedDeg, 75];

    /// <summary>
    /// Off broadside, the probe gives the scale and sense of turning. The cosines of these directions share no period,
    /// so no two places along the array look alike.
    /// </summary>
    private static readonly Offset[] OffBroadside =
    [
        new(-32, -32),
        new(-32, 32),
        new(-59, -30),
        new(62, 30),
        new(35, -35),
        new(35, 35),
    ];

    /// <summary>Three of those directions are enough to check the wiring.</summary>
    private static readonly double[] WiringProbesDeg = [-32, -59, 35];

    private readonly RigLayout layout;
    private readonly double homeProbeDeg;

    public PosePlan(RigLayout layout, CalibrationParts parts)
    {
        this.layout = layout;
        homeProbeDeg = Math.Clamp(90, layout.ProbeMinDeg, layout.ProbeMaxDeg);
        Home = Common(0, 0);
        double side = layout.Array.Elements.Average(element => element.MaxDeg + element.MinDeg) < 0 ? -1 : 1;
        Turned = Common(0, side * TurnedDeg);
        List<Geometry> poses = [];
        if ((parts & (CalibrationParts.Rotators | CalibrationParts.Patterns)) != 0)
        {
            // Returning from above shows backlash.
            poses.AddRange(SweepDeg.Select(rotationDeg => Common(0, rotationDeg)));
            poses.AddRange(FromAbove(Common(0, TurnedDeg)), FromAbove(Common(0, -TurnedDeg)));

            // Each rotator turns in its own subset of these poses, which shows the channel that it really belongs to.
            int[] motors = Motors(layout);
            for (int bit = 1; bit <= motors.Max(); bit *= 2)
                poses.Add(At(0, n => (motors[n] & bit) != 0 ? side * SubsetDeg : 0));
            poses.AddRange(OffBroadside.Select(offset => Common(offset.ProbeDeg, offset.RotationDeg)));
        }
        else if (parts.HasFlag(CalibrationParts.Channels))
        {
            poses.AddRange([Turned, .. WiringProbesDeg.Select(probeDeg => Common(probeDeg, 0))]);
        }

        Others = [.. poses.Except([Home])];
    }

    /// <summary>Probe at broadside, elements unturned.</summary>
    public Geometry Home { get; }

    /// <summary>The second reference pose, which shows a rotator that has stopped turning.</summary>
    public Geometry Turned { get; }

    /// <summary>Every pose after home, in order.</summary>
    public IReadOnlyList<Geometry> Others { get; }

    /// <summary>For each element, the number of its motor, from 0.</summary>
    private static int[] Motors(RigLayout layout)
    {
        int[] keys =
        [
            .. layout.Array.Elements.Select(
                (element, n) => element.SharedRotator is { } shared ? -1 - Math.Abs(shared) : n
            ),
        ];
        List<int> distinct = [.. keys.Distinct()];
        return [.. keys.Select(key => distinct.IndexOf(key))];
    }

    /// <summary>A rotator with hardly more range than its two run-ups is sent where it is asked.</summary>
    private static double Inside(Element element, double degrees) =>
        degrees == 0 || element.MaxDeg - element.MinDeg < 4 * RunUpDeg
            ? degrees
            : Math.Clamp(degrees, element.MinDeg + RunUpDeg, element.MaxDeg - RunUpDeg);

    private static Geometry FromAbove(Geometry geometry) =>
        geometry with
        {
            Pose = geometry.Pose with { FromAbove = true },
        };

    private Geometry Common(double probeOffsetDeg, double rotationDeg) => At(probeOffsetDeg, _ => rotationDeg);

    private Geometry At(double probeOffsetDeg, Func<int, double> rotationDeg) =>
        new(
            new(Math.Clamp(homeProbeDeg + probeOffsetDeg, layout.ProbeMinDeg, layout.ProbeMaxDeg)),
            new([
                .. layout.Array.Elements.Select(
                    (element, n) => CalibratedArray.Reachable(element, Inside(element, rotationDeg(n)))
                ),
            ])
        );

    /// <summary>The probe's angle from home, and every element's rotation.</summary>
    private sealed record Offset(double ProbeDeg, double RotationDeg);
}
