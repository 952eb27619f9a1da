using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Which antenna and rotator each channel really has. As the probe moves, a channel's phase turns at a rate that gives
/// its antenna's place. As rotators turn in subsets, its level falls in the poses that spell its rotator's number.
/// Coupling can imitate either, so another wiring is named only where it wins an F test: it must lower the misfit by
/// many times what is then left of it in one reading.
/// </summary>
internal sealed class Wiring
{
    /// <summary>Swapping two neighbours costs about 2 at each direction, and weak coupling a few hundredths.</summary>
    private const double PlaceEvidence = 1;

    /// <summary>A rotator is doubted from this sum of squared decibels on. Swapping two costs 100 or more.</summary>
    private const double RotatorEvidence = 4;

    /// <summary>Another rotator must leave less than this share of the misfit.</summary>
    private const double RotatorLead = 0.4;

    // The F ratios from which a swap is named, and from which it is mentioned as one cause among others. In the
    // simulator the strongest coupling reaches 18, and a true swap on a rig with every trouble at least 37.
    private const double Certain = 28;
    private const double Doubtful = 12;

    private readonly RigLayout layout;
    private readonly IReadOnlyList<PoseResponses> poses;
    private readonly int[] live;
    private readonly Assignment places;
    private readonly Assignment rotators;

    /// <param name="layout">The rig as its file says.</param>
    /// <param name="poses">The responses at each pose, home first.</param>
    /// <param name="dead">Elements that show nothing.</param>
    public Wiring(RigLayout layout, IReadOnlyList<PoseResponses> poses, bool[] dead)
    {
        this.layout = layout;
        this.poses = poses;
        live = [.. Enumerable.Range(0, layout.Count).Where(n => !dead[n])];
        rotators = FindRotators();
        int[] straight = [.. Enumerable.Range(0, layout.Count)];
        int[] backward = [.. straight.Reverse()];
        Ordering plain = Untangle(straight, mirrored: false);
        Ordering mirrored = Untangle(straight, mirrored: true);
        Ordering reversed = Untangle(backward, mirrored: false);

        // On an evenly spaced array, channels in reverse order look just like phases of the other sign. The rotators
        // tell them apart.
        bool turnsReversed = live.Count(n => rotators.Found[n] == backward[n] && n != backward[n]) > live.Length / 2;
        Ordering other = turnsReversed || reversed.Cost < mirrored.Cost - PlaceEvidence ? reversed : mirrored;
        Ordering best = other.Cost < plain.Cost - (PlaceEvidence / 2) ? other : plain;
        Mirrored = best.Mirrored;
        Func<int[], double> cost = PlaceCost(best.Mirrored);
        int rows = (live.Length - 1) * Moved.Count();
        places = new Assignment(best.Places, Ratio(cost(straight), cost(best.Places), rows));
    }

    /// <summary>The fitted phases all have the wrong sign.</summary>
    public bool Mirrored { get; }

    private IEnumerable<PoseResponses> Moved => poses.Where(at => at.Source != poses[0].Source);

    /// <summary>Faults that must be cured at the rig, because every element number would be wrong.</summary>
    public IEnumerable<Finding> Findings()
    {
        int[] misplaced = Wrong(places, Certain);
        int[] misturned = Wrong(rotators, Certain);
        if (misplaced.Length > 2 && live.All(n => places.Found[n] == layout.Count - 1 - n))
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
            string swaps = Words.List([
                .. misplaced.Select(n => $"channel {n + 1} is on antenna {places.Found[n] + 1}"),
            ]);
            yield return Words.Finding(
                FindingKind.SwappedCables,
                misplaced,
                $"RF cables are swapped: {swaps}. Put them right and calibrate again."
            );
        }
        else if (misturned.Length > 0)
        {
            string swaps = Words.List([
                .. misturned.Select(n => $"element {n + 1} turns with rotator {rotators.Found[n] + 1}"),
            ]);
            yield return Words.Finding(
                FindingKind.SwappedRotators,
                misturned,
                $"Rotators are swapped: {swaps}. Put their leads right and calibrate again."
            );
        }
    }

    /// <summary>Swaps that the readings hint at, and cannot tell from coupling.</summary>
    public IEnumerable<string> Doubts()
    {
        if (Wrong(places, Doubtful) is [_, ..] misplaced)
        {
            yield return $"The phases of {Words.Elements(misplaced)} fit each other's places somewhat better. Strong "
                + "coupling or reflections can do that, and so can swapped RF cables: "
                + "the readings do not tell which.";
        }
        if (Wrong(rotators, Doubtful) is [_, ..] misturned)
        {
            yield return $"The levels of {Words.Elements(misturned)} fit each other's rotators somewhat better. "
                + "Strong coupling can do that, and so can swapped leads: the readings do not tell which. "
                + "`ratestbed move --element` shows it by eye.";
        }
    }

    private static double Ratio(double before, double after, int rows) => (before - after) * rows / after;

    private static int[] Swapped(int[] order, int n, int m)
    {
        int[] swapped = [.. order];
        swapped[n] = order[m];
        swapped[m] = order[n];
        return swapped;
    }

    private int[] Wrong(Assignment assignment, double leastRatio) =>
        assignment.Ratio >= leastRatio ? [.. live.Where(n => assignment.Found[n] != n)] : [];

    /// <summary>Swaps places two at a time for as long as that explains the phases much better.</summary>
    private Ordering Untangle(int[] order, bool mirrored)
    {
        Func<int[], double> costOf = PlaceCost(mirrored);
        for (int swaps = 0; ; swaps++)
        {
            int[] current = order;
            int[]? best = live.SelectMany(n =>
                    Enumerable
                        .Range(0, layout.Count)
                        .Where(m => m > n || !live.Contains(m))
                        .Select(m => Swapped(current, n, m))
                )
                .MinBy(costOf);
            if (best is null || costOf(best) > costOf(order) - PlaceEvidence)
                return new Ordering(order, mirrored, costOf(order) + (swaps * PlaceEvidence));
            order = best;
        }
    }

    /// <summary>Gives the sum of 1 - cos(error of phase), for the channels in any places.</summary>
    private Func<int[], double> PlaceCost(bool mirrored)
    {
        // By pose: each channel's turn of phase since home, and the turn that an antenna in each place would have.
        PoseResponses home = poses[0];
        int sign = mirrored ? -1 : 1;
        Complex[][] seen =
        [
            .. Moved.Select(at =>
                at.Fit.Responses.Zip(home.Fit.Responses, (now, then) =>
                        Complex.FromPolarCoordinates(1, sign * (now / then).Phase)
                    )
                    .ToArray()
            ),
        ];
        Complex[][] expected =
        [
            .. Moved.Select(at =>
                layout
                    .Array.Elements.Select(element => element.Steering(at.Source) / element.Steering(home.Source))
                    .ToArray()
            ),
        ];
        return order =>
        {
            double cost = 0;
            for (int p = 0; p < seen.Length; p++)
            {
                Complex sum = 0;
                foreach (int n in live)
                    sum += seen[p][n] * Complex.Conjugate(expected[p][order[n]]);
                cost += live.Length - sum.Magnitude;
            }

            return cost;
        };
    }

    private Assignment FindRotators()
    {
        PoseResponses home = poses[0];
        PoseResponses[] subsets =
        [
            .. poses.Where(at => at.Source == home.Source && at.Pose.RotationsDeg.Distinct().Count() > 1),
        ];
        int[] best = [.. Enumerable.Range(0, layout.Count)];
        foreach (int n in live)
        {
            int likeliest = Enumerable.Range(0, layout.Count).MinBy(m => Misfit(n, m));
            if (Misfit(n, n) > RotatorEvidence && Misfit(n, likeliest) < RotatorLead * Misfit(n, n))
                best[n] = likeliest;
        }

        // A jammed rotator looks like the one that never turns in these poses, but nothing then looks like it in
        // return.
        int[] found =
        [
            .. best.Select(
                (rotator, n) =>
                    best.Count(other => other == rotator) == 1 && best.Count(other => other == n) == 1 ? rotator : n
            ),
        ];
        bool isPermutation = found.Distinct().Count() == found.Length;

        // Strong coupling passes a turned element's loss on to its neighbour, in step all along the array. So each
        // swap must earn its own evidence, against the scatter of the poses in which all turn alike too.
        PoseResponses[] alike = [.. poses.Skip(1).Where(at => at.Source == home.Source).Except(subsets)];
        double left = live.Sum(n => Misfit(n, found[n]));
        double scatter = alike
            .SelectMany(at => live.Select(n => Math.Pow(Seen(at, n) - Expected(at, n, n), 2)))
            .DefaultIfEmpty()
            .Average();
        double swaps = live.Count(n => found[n] != n) / 2.0;
        double ratio =
            (live.Sum(n => Misfit(n, n)) - left) / swaps / Math.Max(scatter, left / (live.Length * subsets.Length));
        return new Assignment(found, isPermutation ? ratio : Math.Min(ratio, Doubtful));

        double Misfit(int n, int rotator) => subsets.Sum(at => Math.Pow(Seen(at, n) - Expected(at, n, rotator), 2));

        double Seen(PoseResponses at, int n) => Units.Db(at.Fit.Responses[n]) - Units.Db(home.Fit.Responses[n]);

        double Expected(PoseResponses at, int n, int rotator) => Lone(at, n, rotator) - Lone(home, n, rotator);

        double Lone(PoseResponses at, int n, int rotator) =>
            Units.Db(layout.Array.Elements[n].Response(at.Source, at.Pose.RotationsDeg[rotator]));
    }

    /// <summary>
    /// The antenna or rotator that each channel seems to have, and the F ratio of that over the rig file's.
    /// </summary>
    private sealed record Assignment(int[] Found, double Ratio);

    private sealed record Ordering(int[] Places, bool Mirrored, double Cost);
}
