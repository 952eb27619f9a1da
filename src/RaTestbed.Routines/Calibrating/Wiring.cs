using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Which antenna and rotator each channel really has. As the probe moves, a channel's phase turns at a rate that gives
/// its antenna's place. As rotators turn in subsets, its level falls in the poses that spell its rotator's number.
/// </summary>
internal sealed class Wiring
{
    /// <summary>
    /// Swapping two neighbours costs about 2 at each direction; coupling costs a few hundredths for each element.
    /// </summary>
    private const double PlaceEvidence = 1;

    private readonly RigLayout layout;
    private readonly IReadOnlyList<PoseReading> poses;
    private readonly int[] live;
    private readonly int[] places;
    private readonly int[] rotators;

    /// <param name="layout">The rig as its file says.</param>
    /// <param name="poses">The responses at each pose, home first.</param>
    /// <param name="dead">Elements that show nothing.</param>
    public Wiring(RigLayout layout, IReadOnlyList<PoseReading> poses, bool[] dead)
    {
        this.layout = layout;
        this.poses = poses;
        live = [.. Enumerable.Range(0, layout.Count).Where(n => !dead[n])];
        rotators = FindRotators();
        int[] straight = [.. Enumerable.Range(0, layout.Count)];
        int[] backward = [.. straight.Reverse()];
        var (plain, mirrored, reversed) = (
            Untangle(straight, false),
            Untangle(straight, true),
            Untangle(backward, false)
        );

        // On an evenly spaced array, channels in reverse order look just like phases of the other sign. The rotators
        // tell them apart.
        bool turnsReversed = live.Count(n => rotators[n] == backward[n] && n != backward[n]) > live.Length / 2;
        var other = turnsReversed || reversed.Cost < mirrored.Cost - PlaceEvidence ? reversed : mirrored;
        (places, Mirrored, _) = other.Cost < plain.Cost - (PlaceEvidence / 2) ? other : plain;
    }

    /// <summary>The fitted phases all have the wrong sign.</summary>
    public bool Mirrored { get; }

    /// <summary>Faults that must be cured at the rig, because every element number would be wrong.</summary>
    public IEnumerable<Finding> Findings()
    {
        int[] misplaced = [.. live.Where(n => places[n] != n)];
        int[] misturned = [.. live.Where(n => rotators[n] != n)];
        if (misplaced.Length > 2 && live.All(n => places[n] == layout.Count - 1 - n))
        {
            yield return Words.Finding(
                FindingKind.ReversedOrder,
                misplaced,
                $"The channels are in reverse order: channel 1 is on antenna {layout.Count}. "
                    + $"Swap the cables, or list `elements` backward for the shifters and attenuators."
            );
        }
        else if (misplaced.Length > 0)
        {
            yield return Words.Finding(
                FindingKind.SwappedCables,
                misplaced,
                $"RF cables are swapped: "
                    + $"{Words.List([.. misplaced.Select(n => $"channel {n + 1} is on antenna {places[n] + 1}")])}. "
                    + $"Put them right and calibrate again."
            );
        }
        else if (misturned.Length > 0)
        {
            yield return Words.Finding(
                FindingKind.SwappedRotators,
                misturned,
                $"Rotators are swapped: "
                    + $"{Words.List([.. misturned.Select(n => $"element {n + 1} turns with rotator {rotators[n] + 1}")])}. "
                    + $"Put their leads right and calibrate again."
            );
        }
    }

    /// <summary>Swaps places two at a time for as long as that explains the phases much better.</summary>
    private (int[] Places, bool Mirrored, double Cost) Untangle(int[] start, bool mirrored)
    {
        // By pose: each channel's turn of phase since home, and the turn that an antenna in each place would have.
        (Complex[] Seen, Complex[] Expected)[] turns =
        [
            .. poses
                .Where(reading => reading.Pose.ProbeDeg != poses[0].Pose.ProbeDeg)
                .Select(reading =>
                    (
                        reading
                            .Fit.Responses.Zip(poses[0].Fit.Responses, (now, home) =>
                                Complex.FromPolarCoordinates(1, (mirrored ? -1 : 1) * (now / home).Phase)
                            )
                            .ToArray(),
                        layout
                            .Array.Elements.Select(element =>
                                element.Steering(reading.Pose.ProbeDeg) / element.Steering(poses[0].Pose.ProbeDeg)
                            )
                            .ToArray()
                    )
                ),
        ];
        int[] order = start;
        for (int swaps = 0; ; swaps++)
        {
            double cost = Cost(order);
            int[]? best = live.SelectMany(n =>
                    Enumerable
                        .Range(0, layout.Count)
                        .Where(m => m > n || !live.Contains(m))
                        .Select(m => Swapped(order, n, m))
                )
                .MinBy(Cost);
            if (best is null || Cost(best) > cost - PlaceEvidence)
                return (order, mirrored, cost + (swaps * PlaceEvidence));
            order = best;
        }

        double Cost(int[] at) =>
            turns.Sum(turn =>
            {
                Complex sum = 0;
                foreach (int n in live)
                    sum += turn.Seen[n] * Complex.Conjugate(turn.Expected[at[n]]);
                return live.Length - sum.Magnitude;
            });

        static int[] Swapped(int[] order, int n, int m)
        {
            int[] swapped = [.. order];
            swapped[n] = order[m];
            swapped[m] = order[n];
            return swapped;
        }
    }

    private int[] FindRotators()
    {
        PoseReading[] subsets =
        [
            poses[0],
            .. poses.Where(reading =>
                reading.Pose.ProbeDeg == poses[0].Pose.ProbeDeg && reading.Pose.RotationsDeg.Distinct().Count() > 1
            ),
        ];
        int[] found = [.. Enumerable.Range(0, layout.Count)];
        foreach (int n in live)
        {
            int best = Enumerable.Range(0, layout.Count).MinBy(m => Misfit(n, m));
            if (Misfit(n, n) > 4 && Misfit(n, best) < 0.4 * Misfit(n, n))
                found[n] = best;
        }

        // A jammed rotator looks like the one that never turns in these poses, but nothing then looks like it in
        // return.
        return
        [
            .. found.Select(
                (rotator, n) =>
                    found.Count(other => other == rotator) == 1 && found.Count(other => other == n) == 1 ? rotator : n
            ),
        ];

        double Misfit(int channel, int rotator) =>
            subsets.Sum(reading => Math.Pow(Seen(reading, channel) - Expected(reading, channel, rotator), 2));

        double Seen(PoseReading reading, int n) =>
            Units.Db(reading.Fit.Responses[n]) - Units.Db(poses[0].Fit.Responses[n]);

        double Expected(PoseReading reading, int n, int rotator) =>
            Units.Db(layout.Array.Elements[n].Response(reading.Pose.ProbeDeg, reading.Pose.RotationsDeg[rotator]))
            - Units.Db(layout.Array.Elements[n].Response(poses[0].Pose.ProbeDeg, poses[0].Pose.RotationsDeg[rotator]));
    }
}
