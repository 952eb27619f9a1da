using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Measures the receiver's floor in the deepest nulls that the array can make. A leak and the tables' errors fill those
/// too, but they repeat, and noise does not. So the floor is taken from the scatter of one null, with no model.
/// </summary>
internal static class FloorSurvey
{
    public const int Readings = Nulls + Repeats;

    private const int Nulls = 4;
    private const int Repeats = 10;

    /// <summary>
    /// Noise alone has amplitudes whose variance is 1 - pi / 4 of its power. Ten readings show at least this share four
    /// times in five.
    /// </summary>
    private const double NoiseAloneShare = 0.15;

    /// <summary>
    /// Where the receiver's noise could explain all of the scatter, this share of it still bounds the floor.
    /// </summary>
    private const double LeastShare = 0.3;

    /// <summary>Different nulls that read within this power ratio, 1.5 dB, all show something else.</summary>
    private const double AlikeRatio = 1.4;

    /// <summary>A fitted leak may be wrong by half, so it explains up to this many times its power.</summary>
    private const double LeakDoubt = 4;

    /// <summary>That of a variance from so many readings.</summary>
    public static double UncertaintyDb => Units.DbPerNeper / 2 * Math.Sqrt(2.0 / (Repeats - 1));

    /// <summary>The floor's power, as the receiver shows it.</summary>
    public static double Read(
        Sampler sampler,
        Geometry geometry,
        FrontEnd channels,
        Complex[] responses,
        NoiseModel noise
    )
    {
        int[] quiet = [.. channels.Select(channel => channel.Quietest)];
        RawSample[] nulls =
        [
            .. Enumerable
                .Range(0, Nulls)
                .Select(_ =>
                    sampler.Repeat(geometry.With(new(sampler.Picker.NullPhases(channels, responses, quiet), quiet)), 1)[
                        0
                    ]
                )
                .OrderBy(one => one.Power),
        ];
        RawSample[] deepest = Repeat(sampler, nulls[0].Setting, noise);
        double power = deepest.Average(one => one.Power);

        // A meter that averages, or a detector at the end of its range, shows its floor with no scatter.
        if (
            !sampler.ReceiverHasPhase
            && nulls[^2].Power < AlikeRatio * nulls[0].Power
            && power > LeakDoubt * noise.LeakPower
        )
        {
            return power;
        }
        double seen = deepest.Select(one => one.Amplitude).Variance();
        double variance = Math.Max(seen - (noise.LevelNoise * noise.LevelNoise * power), LeastShare * seen);

        // Beside a stronger field, half of the floor's power shows as variance. Without one, all that is read is floor.
        double alone = Math.Pow(Math.Min(variance / (NoiseAloneShare * power), 1), 3);
        return double.Lerp(2 * variance, power, alone);
    }

    /// <summary>
    /// Outliers are told by the readings' own scatter, with room to spare, since the floor is not yet known.
    /// </summary>
    private static RawSample[] Repeat(Sampler sampler, Setting setting, NoiseModel noise)
    {
        RawSample[] all = [.. Enumerable.Range(0, Repeats).SelectMany(_ => sampler.Repeat(setting, 1))];
        double middle = all.Select(one => one.Amplitude).Median();
        double scatter = Robust.Deviation(all.Select(one => one.Amplitude - middle));
        sampler.Noise = noise with { FloorPower = Math.Max(noise.FloorPower, 4 * scatter * scatter) };
        return sampler.Screened([.. all], 0);
    }
}
