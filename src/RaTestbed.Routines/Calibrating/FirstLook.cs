using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>Faults that the first readings show, and with which no calibration is worth trying.</summary>
internal static class FirstLook
{
    /// <summary>Noise alone scatters by 5.6 dB from one reading to the next.</summary>
    private const double OnlyNoiseDb = 3.5;

    /// <summary>
    /// Working shifters move the level by 10 dB and more between the strongest and the weakest setting.
    /// </summary>
    private const double LeastSwingDb = 1;
    private const double Certainty = 3;

    /// <summary>An attenuator with less range than this is not tried for counting backward.</summary>
    private const double LeastRangeDb = 6;

    /// <summary>Inverted channels cancel at one set of random phases in six, and hardly at all of these.</summary>
    private const int MutedTries = 4;

    /// <summary>Why nothing can be learnt from the receiver, or null where something can.</summary>
    public static string? WhyDeaf(Survey survey)
    {
        double noiseDb = survey.Drift.NoiseDb.Value;
        double doubtDb = noiseDb * Math.Sqrt((1.0 / SurveyBudget.FirstVisit) + (1.0 / SurveyBudget.WeakRepeats));
        if (survey.Drift.LevelDbm - survey.WeakDbm > LeastSwingDb + (Certainty * doubtDb))
            return null;
        if (noiseDb > OnlyNoiseDb)
        {
            return Invariant(
                $"The receiver reads only noise, about {survey.Drift.LevelDbm:0} dBm, whatever the codes. "
                    + $"The source may be off, a cable open, or the receiver on another frequency."
            );
        }
        return survey.Sampler.Experiment.Layout.Count > 1
            ? Invariant(
                $"The power stays at about {survey.Drift.LevelDbm:0} dBm whatever the phase codes. "
                    + $"The shifters may lack their supply or control lines, the receiver may be out of its range "
                    + $"or not on the array's output, or it may show its floor because the source is off."
            )
            : null;
    }

    /// <summary>Attenuators that all count backward pass the most when they are sent their largest code.</summary>
    public static Finding? AllInverted(Survey survey)
    {
        RigLayout layout = survey.Sampler.Experiment.Layout;
        int[] all = [.. Enumerable.Range(0, layout.Count).Where(n => !layout.Array.Elements[n].Failed)];
        double rangeDb = all.Min(n => RangeDb(layout.Channels[n]));
        if (rangeDb < LeastRangeDb)
            return null;
        Setting muted = survey.Strongest with { Codes = survey.Strongest.Codes with { Attenuations = Muted(layout) } };
        double limitDbm = survey.Drift.LevelDbm + Math.Max(rangeDb / 2, Certainty * survey.Drift.NoiseDb.Value);
        return Exceeds(survey.Sampler, muted, limitDbm) ? Inverted(all) : null;
    }

    /// <summary>One that counts backward among others seems dead, and comes to life when it is told to mute.</summary>
    public static Finding? SomeInverted(Survey survey, Complex[] responses)
    {
        RigLayout layout = survey.Sampler.Experiment.Layout;
        double strongestDbm = responses.Max(Units.Db);
        int[] weak =
        [
            .. Enumerable
                .Range(0, layout.Count)
                .Where(n =>
                    !layout.Array.Elements[n].Failed
                    && RangeDb(layout.Channels[n]) >= LeastRangeDb
                    && Units.Db(responses[n])
                        < strongestDbm - Math.Min(RangeDb(layout.Channels[n]) / 2, 2 * LeastRangeDb)
                ),
        ];
        int[] inverted =
        [
            .. weak.Where(n =>
                Exceeds(survey.Sampler, Muting(n), strongestDbm - LeastRangeDb)
                && !Exceeds(survey.Sampler, Muting(null), strongestDbm - LeastRangeDb)
            ),
        ];
        return
            inverted.Length > 0
            && Enumerable
                .Range(0, MutedTries)
                .Any(_ => Exceeds(survey.Sampler, AllMuted(), strongestDbm - LeastRangeDb))
            ? Inverted(inverted)
            : null;

        // Healthy elements that only seem weak can cancel each other and pass the test above, but not this one.
        Setting AllMuted() =>
            survey.Strongest with
            {
                Codes = new(survey.Sampler.Picker.RandomPhases(), Muted(layout)),
            };

        // The strong elements are muted, and of the weak ones only this.
        Setting Muting(int? element) =>
            survey.Strongest with
            {
                Codes = new(
                    CodePicker.Matched(layout.Channels, responses, n => Math.Tau * n / layout.Count),
                    [
                        .. layout.Channels.Select(
                            (channel, n) => weak.Contains(n) && n != element ? channel.Loudest : channel.Quietest
                        ),
                    ]
                ),
            };
    }

    private static int[] Muted(RigLayout layout) => [.. layout.Channels.Select(channel => channel.Quietest)];

    private static double RangeDb(Channel channel) => -Units.Db(channel.NominalPowers[channel.Quietest]);

    /// <summary>One high reading may be another transmitter's, so it takes three more to say yes.</summary>
    private static bool Exceeds(Sampler sampler, Setting setting, double limitDbm) =>
        Units.Db(sampler.Repeat(setting, 1)[0].Power) > limitDbm
        && sampler.Repeat(setting, 3).Select(reading => Units.Db(reading.Power)).Median() > limitDbm;

    private static Finding Inverted(int[] elements) =>
        Words.Finding(
            FindingKind.InvertedAttenuator,
            elements,
            $"The attenuator of {Words.Elements(elements)} counts backward: its largest code passes the most, "
                + $"so the safe state does not mute it. Change `inverted` in [[attenuators]], and calibrate again."
        );
}
