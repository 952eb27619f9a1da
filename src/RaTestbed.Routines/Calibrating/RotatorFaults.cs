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

    public static int[] Senses(RigLayout layout, IReadOnlyList<PoseReading> poses, bool[] dead)
    {
        double home = poses[0].Pose.ProbeDeg;
        double[] following =
        [
            .. Enumerable.Range(0, layout.Count).Select(n => dead[n] ? double.NaN : Slope(n, probe => probe == home)),
        ];
        double[] known = [.. following.Where(double.IsFinite)];
        double typical = known.Length == 0 ? 0 : known.OrderDescending().ElementAt(known.Length / 3);
        return
        [
            .. following.Select(
                (slope, n) =>
                    dead[n] ? 1
                    : (typical > 0.6 && Math.Abs(slope) < 0.25 * typical) || (double.IsFinite(slope) && IsSteady(n)) ? 0
                    : Slope(n, probe => probe != home) < -0.5 ? -1
                    : 1
            ),
        ];

        // Only poses with the same probe direction are compared, so that nothing but turning differs.
        double Slope(int n, Func<double, bool> useProbe)
        {
            double both = 0;
            double modelled = 0;
            double count = 0;
            foreach (
                var group in poses
                    .Where(reading => useProbe(reading.Pose.ProbeDeg))
                    .GroupBy(reading => reading.Pose.ProbeDeg)
            )
            {
                double[] expected =
                [
                    .. group.Select(reading =>
                        Units.Db(layout.Array.Elements[n].Response(group.Key, reading.Pose.RotationsDeg[n]))
                    ),
                ];
                double mean = expected.Average();
                both += group
                    .Zip(expected, (reading, level) => Units.Db(reading.Fit.Responses[n]) * (level - mean))
                    .Sum();
                modelled += expected.Sum(level => Math.Pow(level - mean, 2));
                count += expected.Length;
            }

            return modelled > count * TellingDb * TellingDb ? both / modelled : double.NaN;
        }

        bool IsSteady(int n)
        {
            PoseReading[] atHome = [.. poses.Where(reading => reading.Pose.ProbeDeg == home)];
            double mean = atHome.Average(reading => Math.Log(reading.Fit.Responses[n].Magnitude));
            return atHome.Length >= 5
                && atHome.Average(reading =>
                    Math.Pow(
                        (Math.Log(reading.Fit.Responses[n].Magnitude) - mean)
                            / (reading.Fit.LogUncertainty(n).Level + 0.002),
                        2
                    )
                ) < 4;
        }
    }

    /// <summary>
    /// Names the elements whose level changes otherwise with turning than it did in the previous calibration.
    /// </summary>
    public static Finding? Since(Calibration? previous, PoseReading home, PoseReading? turned, bool[] dead)
    {
        if (previous?.References is not [var homeThen, var turnedThen] || turned is null)
            return null;
        int[] changed =
        [
            .. Enumerable
                .Range(0, dead.Length)
                .Where(n =>
                    !dead[n]
                    && previous.Elements[n].Rotator is not null
                    && Math.Abs(
                        Units.Db(turned.Fit.Responses[n] / home.Fit.Responses[n])
                            - (turnedThen.LevelsDbm[n] - homeThen.LevelsDbm[n])
                    ) > NoticedDb
                ),
        ];
        return changed.Length == 0
            ? null
            : Words.Finding(
                FindingKind.JammedRotator,
                changed,
                $"Turning no longer does to {Words.Elements(changed)} what it did. "
                    + $"Check for a jam, and calibrate the rotators too."
            );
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
}
