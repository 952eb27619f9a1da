using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>The poses that a calibration visits, within the rig's limits and with few moves of the probe.</summary>
internal sealed class PosePlan
{
    /// <summary>Poses keep this far from a limit, to leave room for the run-up that takes up backlash.</summary>
    private const double RunUpDeg = 5;
    private const double TurnedDeg = 45;
    private const double SubsetDeg = 60;

    private readonly RigLayout layout;
    private readonly double homeProbeDeg;

    public PosePlan(RigLayout layout, CalibrationParts parts)
    {
        this.layout = layout;
        homeProbeDeg = Math.Clamp(90, layout.ProbeMinDeg, layout.ProbeMaxDeg);
        Home = At(0, _ => 0);
        double side = layout.Array.Elements.Average(element => element.MaxDeg + element.MinDeg) < 0 ? -1 : 1;
        Turned = At(0, _ => side * TurnedDeg);
        List<Pose> poses = [];
        if ((parts & (CalibrationParts.Rotators | CalibrationParts.Patterns)) != 0)
        {
            // Turning past the probe both ways shows each zero; returning from above shows backlash.
            poses.AddRange([
                Common(0, -75),
                Common(0, -TurnedDeg),
                Common(0, -22),
                Common(0, 22),
                Common(0, TurnedDeg),
                Common(0, 75),
            ]);
            poses.AddRange([
                Common(0, TurnedDeg) with
                {
                    FromAbove = true,
                },
                Common(0, -TurnedDeg) with
                {
                    FromAbove = true,
                },
            ]);

            // Each rotator turns in its own subset of these poses, which shows the channel that it really belongs to.
            int[] motors = Motors(layout);
            for (int bit = 1; bit <= motors.Max(); bit *= 2)
                poses.Add(At(0, n => (motors[n] & bit) != 0 ? side * SubsetDeg : 0));

            // Off broadside, the probe gives the scale and sense of turning. The cosines share no period, so no two
            // places look alike.
            poses.AddRange([
                Common(-32, -32),
                Common(-32, 32),
                Common(-59, -30),
                Common(62, 30),
                Common(35, -35),
                Common(35, 35),
            ]);
        }
        else if (parts.HasFlag(CalibrationParts.Channels))
        {
            poses.AddRange([Turned, Common(-32, 0), Common(-59, 0), Common(35, 0)]);
        }

        Others = [.. poses.Where((pose, i) => !Same(pose, Home) && !poses.Take(i).Any(earlier => Same(earlier, pose)))];
    }

    /// <summary>Probe at broadside, elements unturned.</summary>
    public Pose Home { get; }

    /// <summary>The second reference pose, which shows a rotator that has stopped turning.</summary>
    public Pose Turned { get; }

    /// <summary>Every pose after home, in order.</summary>
    public IReadOnlyList<Pose> Others { get; }

    /// <summary>For each element, the number of its motor, from 0.</summary>
    public static int[] Motors(RigLayout layout)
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

    public static bool Same(Pose one, Pose other) =>
        one.ProbeDeg == other.ProbeDeg
        && one.RotationsDeg.SequenceEqual(other.RotationsDeg)
        && one.FromAbove == other.FromAbove;

    private Pose Common(double probeOffsetDeg, double rotationDeg) => At(probeOffsetDeg, _ => rotationDeg);

    private Pose At(double probeOffsetDeg, Func<int, double> rotationDeg) =>
        new(
            Math.Clamp(homeProbeDeg + probeOffsetDeg, layout.ProbeMinDeg, layout.ProbeMaxDeg),
            [
                .. layout.Array.Elements.Select(
                    (element, n) => CalibratedArray.Reachable(element, Inside(element, rotationDeg(n)))
                ),
            ]
        );

    private static double Inside(Element element, double degrees) =>
        degrees == 0 || element.MaxDeg - element.MinDeg < 4 * RunUpDeg
            ? degrees
            : Math.Clamp(degrees, element.MinDeg + RunUpDeg, element.MaxDeg - RunUpDeg);
}
