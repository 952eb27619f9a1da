using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>Compares a calibration's fresh readings, which no fit has used, with what it predicts for them.</summary>
internal sealed class Validation
{
    /// <summary>
    /// A burst can outlast the repeats that should expose it, while a bad fit shows in most readings.
    /// </summary>
    private const double StrayDeviations = 5;

    private readonly Survey survey;
    private readonly FrontEnd channels;
    private readonly Comparison[][] byPose;

    /// <param name="survey">Knows the noise and the drift of the level.</param>
    /// <param name="channels">What the codes do.</param>
    /// <param name="expected">The responses at each reference pose, home first.</param>
    /// <param name="heldOut">The fresh samples there.</param>
    public Validation(Survey survey, FrontEnd channels, IEnumerable<Complex[]> expected, RawSample[][] heldOut)
    {
        this.survey = survey;
        this.channels = channels;
        byPose =
        [
            .. expected.Zip(heldOut, (responses, samples) =>
                survey.Steady(samples).Select(sample => new Comparison(responses, sample)).ToArray()
            ),
        ];
        Agreement = Agreement.Of(All, channels, survey.Noise(0) with { LeakPower = 0 }, StrayDeviations);
    }

    /// <summary>Against the receiver's noise alone.</summary>
    public Agreement Agreement { get; }

    private IEnumerable<Comparison> All => byPose.SelectMany(atPose => atPose);

    /// <summary>
    /// Home's responses were fitted early and from many readings, so what they miss now is drift that the few
    /// sentinels did not show.
    /// </summary>
    public RangeConditions WithUnseenDrift(RangeConditions conditions, double tableError) =>
        conditions with
        {
            ChannelDrift = double.Hypot(
                conditions.ChannelDrift,
                Unexplained(Levelled(byPose[0]), conditions, tableError)
            ),
        };

    /// <summary>The tables' error, with whatever the readings miss beyond every error that is known.</summary>
    public double Roughness(RangeConditions? conditions, double tableError) =>
        double.Hypot(tableError, Unexplained(All, conditions, tableError));

    /// <summary>With the common level taken from these readings, since its error is no drift of the channels.</summary>
    private IEnumerable<Comparison> Levelled(Comparison[] comparisons)
    {
        double ratio = comparisons
            .Select(one => one.Sample.Amplitude / channels.Output(one.Responses, one.Sample.Codes).Magnitude)
            .Median();
        return comparisons.Select(one =>
            one with
            {
                Responses = [.. one.Responses.Select(response => ratio * response)],
            }
        );
    }

    /// <summary>As a share of each response. Amplitudes show only half of such an error's variance.</summary>
    private double Unexplained(IEnumerable<Comparison> comparisons, RangeConditions? conditions, double tableError) =>
        Math.Sqrt(2)
        * Agreement
            .Of(
                comparisons,
                channels,
                survey.Noise(double.Hypot(tableError, conditions?.Unsteadiness ?? 0)),
                StrayDeviations
            )
            .Excess;
}
