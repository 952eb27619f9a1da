using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>Fits what every shifter and attenuator state really does to the survey's readings at home.</summary>
internal sealed class ChannelTables
{
    private const double RoughError = 0.03;
    private const double LeastError = 0.0005;
    private const double MostError = 0.5;

    private readonly Survey survey;
    private readonly CancellationToken cancellation;
    private Channel[] believed;
    private ChannelFit fit;
    private double unexplained;

    public ChannelTables(RigLayout layout, Survey survey, CancellationToken cancellation)
    {
        this.survey = survey;
        this.cancellation = cancellation;
        (believed, Complex[] responses) = ShifterScan.Find(
            layout.Channels,
            survey.Steady(survey.AtHome.Where(survey.IsPlain)),
            survey.Noise(0),
            cancellation
        );
        fit = Start(responses);
        Improve();
    }

    public Channel[] Channels => fit.Channels;

    public Complex[] Responses => fit.Responses;

    /// <summary>
    /// A first idea of the error left in a transfer: what the fit cannot explain, and a little for the fit's own noise.
    /// </summary>
    public double RoughTableError =>
        double.Hypot(unexplained, 0.3 * PowerNoise.NepersPerDb * survey.Drift.NoiseDb.Value);

    /// <summary>
    /// Takes the other of the two solutions that power at one pose cannot tell apart: every phase with the other sign.
    /// </summary>
    public void Mirror()
    {
        Complex[] responses = Mirrored(Responses);
        believed =
        [
            .. believed.Select(channel =>
                channel with
                {
                    Shifter = Fields.Mirrored(channel.Shifter, 0),
                    Attenuator = Fields.Mirrored(channel.Attenuator, channel.Loudest),
                }
            ),
        ];
        fit = Start(responses);
    }

    /// <summary>The responses that go with the mirrored tables.</summary>
    public Complex[] Mirrored(Complex[] responses) =>
        [
            .. responses.Zip(believed, (response, channel) =>
                Complex.Conjugate(response * channel.Transfer(0, channel.Loudest))
                / channel.Transfer(0, channel.Loudest)
            ),
        ];

    /// <summary>
    /// Fits again, now that noise, floor and drift are known in full, and says how well each state is known.
    /// </summary>
    public (ChannelSpread[] Spreads, double TableError) Finish()
    {
        Improve();
        ChannelSpread[] spreads = fit.Spreads(survey.Steady(survey.AtHome), survey.Noise(unexplained), cancellation);
        return (spreads, double.Hypot(unexplained, spreads.Select(spread => spread.Scatter).Median()));
    }

    private ChannelFit Start(Complex[] responses)
    {
        var started = new ChannelFit(believed, responses);
        started.Improve(survey.Steady(survey.AtHome), survey.Noise(RoughError), cancellation);
        return started;
    }

    /// <summary>
    /// Real parts have errors that do not add bit by bit. They are taken as noise, of the least size that explains the
    /// residuals.
    /// </summary>
    private void Improve()
    {
        PowerSample[] samples = survey.Steady(survey.AtHome);
        unexplained = LeastError;
        while (
            fit.Improve(samples, survey.Noise(unexplained), cancellation) is > 1.6 and var misfit
            && unexplained < MostError
        )
        {
            unexplained = Math.Max(unexplained * Math.Min(Math.Sqrt(misfit), 4), 0.002) * 1.1;
        }
    }
}
