using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// A few weak settings, read once early in a calibration and again after each of several returns to their pose. A weak
/// output is the difference of strong ones, so it shows small changes. The scatter between the returns is the rig's
/// repeatability, and their distance from the early readings is the channels' drift. No model enters either.
/// </summary>
internal sealed class Sentinels
{
    public const int Settings = 6;

    /// <summary>
    /// The weakest of so many random outputs has a tenth of their rms field. A receiver's noise is as much less, and
    /// changes of a few percent still add to the amplitude in proportion.
    /// </summary>
    private const int Draws = 100;

    /// <summary>The noise is known only roughly, so a quarter more than its variance is taken off.</summary>
    private const double NoiseDoubt = 1.25;

    /// <summary>
    /// The five smallest of six variances, of one or two degrees of freedom, average about two thirds of all.
    /// </summary>
    private const double TrimmedShare = 0.65;

    /// <summary>
    /// A variance under this share of the noise's cannot be seen in so few readings, so it is never taken as less.
    /// </summary>
    private const double HiddenShare = 0.4;

    private readonly Survey survey;
    private readonly FrontEnd channels;
    private readonly NoiseModel noise;
    private readonly Complex[] responses;
    private readonly Setting[] settings;
    private readonly double incoherentPower;
    private readonly List<RawSample[]> passes = [];

    /// <summary>Takes the early readings.</summary>
    public Sentinels(Survey survey, PoseResponses home, FrontEnd channels, NoiseModel noise)
    {
        this.survey = survey;
        this.channels = channels;
        this.noise = noise;
        responses = home.Fit.Responses;
        CodePicker codes = survey.Sampler.Picker;
        settings =
        [
            .. Enumerable
                .Range(0, Settings)
                .Select(_ =>
                    home.Geometry.With(new(codes.QuietPhases(channels, responses, codes.Open, Draws), codes.Open))
                ),
        ];
        incoherentPower = channels.IncoherentPower(responses, settings[0].Codes);
        Read();
    }

    /// <inheritdoc cref="RangeConditions.Repeatability"/>
    public double Repeatability =>
        Share(Math.Max(ScatterOfReturns - (NoiseDoubt * NoiseVariance), HiddenShare * NoiseVariance));

    /// <inheritdoc cref="RangeConditions.ChannelDrift"/>
    public double Drift =>
        Share(
            Trimmed(Amplitudes.Select(each => Math.Pow(each[0] - each[1..].Average(), 2)))
                - (NoiseDoubt * ScatterOfReturns * (1 + (1.0 / (passes.Count - 1))))
        );

    /// <summary>By setting, then by pass.</summary>
    private IEnumerable<double[]> Amplitudes =>
        Enumerable
            .Range(0, Settings)
            .Select(k => survey.Steady(passes.Select(pass => pass[k])).Select(sample => sample.Amplitude).ToArray());

    private double ScatterOfReturns => Trimmed(Amplitudes.Select(each => each[1..].Variance()));

    private double NoiseVariance =>
        passes
            .SelectMany(pass => pass)
            .Average(sample => survey.Noise(0).OfReceiver(sample.Power, sample.Repeats).Along);

    public void Read() =>
        passes.Add(
            survey.Sampler.ConfirmStrays([.. settings.Select(survey.Sampler.ReadAlone)], responses, channels, noise)
        );

    /// <summary>A mean that one unnoticed outlier does not move.</summary>
    private static double Trimmed(IEnumerable<double> variances) =>
        variances.Order().SkipLast(1).Average() / TrimmedShare;

    /// <summary>Only the half of a random error that lies along a field changes its amplitude.</summary>
    private double Share(double variance) => Math.Sqrt(2 * Math.Max(variance, 0) / incoherentPower);
}
