using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Tells how each element follows its rotator: +1, -1 where it turns the other way, or 0 where it is jammed. Each test
/// is the slope of measured against modelled changes of level. Strong coupling flattens both, and then nothing is
/// named.
/// </summary>
internal static class RotatorFaults
{
    /// <summary>A change of this much in what turning does to an element's level is put down to its rotator.</summary>
    public const double NoticedDb = 1.5;

    /// <summary>Turning must change the model's level by this much, rms, for a slope to mean anything.</summary>
    private const double TellingDb = 0.7;

    // Where the others' slopes are at least this, one under a quarter of theirs is a jam, and one as far below zero
    // is a reversal. A healthy element lies about midway between either limit and 1, even with strong coupling.
    private const double ClearSlope = 0.6;
    private const double JammedShare = 0.25;
    private const double ReversedSlope = -0.5;

    // A level that stays within twice its uncertainty over this many poses does not follow anything.
    private const int SteadyPoses = 5;
    private const double SteadySquare = 4;

    /// <summary>Drift that has not been taken out moves a level by about this, in nepers.</summary>
    private const double LeftDrift = 0.002;

    /// <summary>
    /// With more misfit than this, the simulator's reversed and swapped rotators begin to go unnamed.
    /// </summary>
    private const double HidingMisfit = 0.3;

    public static int[] Senses(RigLayout layout, IReadOnlyList<PoseResponses> poses, bool[] dead)
    {
        PoseResponses[] atHome = AtHome(poses);
        PoseResponses[] aside = [.. poses.Except(atHome)];
        double[] following = Following(layout, poses, dead);
        double typical = Typical(following);
        return [.. following.Select(Sense)];

        int Sense(double slope, int n)
        {
            if (dead[n])
                return 1;

            // A reversed element follows at broadside as a healthy one does. A jammed one may echo its neighbours.
            bool idle = slope > ReversedSlope && slope < JammedShare * typical;
            if ((idle && typical > ClearSlope) || (double.IsFinite(slope) && IsSteady(atHome, n)))
                return 0;
            return !idle && Slope(aside, layout.Array.Elements[n], n) < ReversedSlope ? -1 : 1;
        }
    }

    /// <summary>Says so where the readings could hide a fault of the rotators.</summary>
    public static IEnumerable<string> Doubts(
        RigLayout layout,
        IReadOnlyList<PoseResponses> poses,
        bool[] dead,
        double misfit
    )
    {
        bool anyTurns = layout.Array.Elements.Any(element => element.MaxDeg > element.MinDeg);
        if (anyTurns && (Typical(Following(layout, poses, dead)) <= ClearSlope || misfit > HidingMisfit))
        {
            yield return "The levels follow the rotators too loosely to rule out one that is jammed, reversed or "
                + "swapped. Watch each turn once, with `ratestbed move --element`.";
        }
    }

    /// <summary>
    /// Names the elements whose level changes otherwise with turning than it did in the previous calibration.
    /// </summary>
    public static Finding? Since(Calibration? previous, IReadOnlyList<PoseResponses> references, bool[] dead)
    {
        if (previous?.References is not [var homeThen, var turnedThen] || references is not [var home, var turned])
            return null;
        int[] changed =
        [
            .. Enumerable
                .Range(0, dead.Length)
                .Where(n => !dead[n] && previous.Elements[n].Rotator is not null && HasChanged(n)),
        ];
        return changed.Length == 0
            ? null
            : Words.Finding(
                FindingKind.JammedRotator,
                changed,
                $"Turning no longer does to {Words.Elements(changed)} what it did. "
                    + $"Check for a jam, and calibrate the rotators too."
            );

        // Both calibrations have about this one's uncertainty, and three deviations of their difference are allowed.
        bool HasChanged(int n)
        {
            double changeDb =
                Units.Db(turned.Fit.Responses[n] / home.Fit.Responses[n])
                - (turnedThen.LevelsDbm[n] - homeThen.LevelsDbm[n]);
            return Math.Abs(changeDb)
                > Math.Max(NoticedDb, 3 * Math.Sqrt(2) * Units.DbPerNeper * turned.Fit.LogUncertainty(n).Level);
        }
    }

    /// <summary>
    /// The elements whose two reference poses are so alike that a later check could not tell that they have stopped
    /// turning.
    /// </summary>
    public static int[] Unwatched(Calibration calibration) =>
        [
            .. Enumerable
                .Range(0, calibration.Elements.Count)
                .Where(n =>
                    calibration.Elements[n].Rotator is { Jammed: false }
                    && Math.Abs(calibration.References[^1].LevelsDbm[n] - calibration.References[0].LevelsDbm[n])
                        < NoticedDb
                ),
        ];

    public static IEnumerable<Finding> Findings(int[] senses)
    {
        int[] jammed = [.. Enumerable.Range(0, senses.Length).Where(n => senses[n] == 0)];
        int[] reversed = [.. Enumerable.Range(0, senses.Length).Where(n => senses[n] < 0)];
        if (jammed.Length > 0)
        {
            yield return Words.Finding(
                FindingKind.JammedRotator,
                jammed,
                $"The level of {Words.Elements(jammed)} does not follow the rotator. "
                    + $"Check its supply, lead and coupling to the shaft. Beams leave it unturned."
            );
        }
        if (reversed.Length > 0)
        {
            yield return Words.Finding(
                FindingKind.ReversedRotator,
                reversed,
                $"The rotator of {Words.Elements(reversed)} turns the wrong way. Beams allow for it. "
                    + $"To cure it, change `direction` in [[rotators]]."
            );
        }
    }

    private static PoseResponses[] AtHome(IReadOnlyList<PoseResponses> poses) =>
        [.. poses.Where(at => at.Source == poses[0].Source)];

    /// <summary>Each element's slope with the probe at home. Not a number where it has none.</summary>
    private static double[] Following(RigLayout layout, IReadOnlyList<PoseResponses> poses, bool[] dead) =>
        [.. layout.Array.Elements.Select((element, n) => dead[n] ? double.NaN : Slope(AtHome(poses), element, n))];

    private static double Typical(double[] slopes)
    {
        double[] known = [.. slopes.Where(double.IsFinite)];
        return known.Length == 0 ? 0 : known.OrderDescending().ElementAt(known.Length / 3);
    }

    /// <summary>Only poses with the same probe direction are compared, so that nothing but turning differs.</summary>
    private static double Slope(PoseResponses[] poses, Element element, int n)
    {
        double product = 0;
        double squares = 0;
        foreach (IGrouping<Source, PoseResponses> group in poses.GroupBy(at => at.Source))
        {
            double[] expected = [.. group.Select(at => Units.Db(element.Response(group.Key, at.Pose.RotationsDeg[n])))];
            double mean = expected.Average();
            product += group.Zip(expected, (at, level) => Units.Db(at.Fit.Responses[n]) * (level - mean)).Sum();
            squares += expected.Sum(level => Math.Pow(level - mean, 2));
        }

        return squares > poses.Length * TellingDb * TellingDb ? product / squares : double.NaN;
    }

    /// <summary>
    /// On a rough rig any level is within its uncertainty of steady, so it must also be steady in decibels.
    /// </summary>
    private static bool IsSteady(PoseResponses[] poses, int n)
    {
        double[] levels = [.. poses.Select(at => Math.Log(at.Fit.Responses[n].Magnitude))];
        double mean = levels.Average();
        return poses.Length >= SteadyPoses
            && Units.DbPerNeper * levels.StandardDeviation() < TellingDb
            && poses
                .Select((at, p) => Math.Pow((levels[p] - mean) / (at.Fit.LogUncertainty(n).Level + LeftDrift), 2))
                .Average() < SteadySquare;
    }
}
