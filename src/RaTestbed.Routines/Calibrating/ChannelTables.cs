using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>Measures what every shifter and attenuator state really does, and with them the receiver's law.</summary>
internal sealed class ChannelTables
{
    // Errors that do not add bit by bit, as shares of a transfer: what a fit starts from, and the least it assumes.
    private const double UsualStateError = 0.03;
    private const double LeastStateError = 0.0005;

    /// <summary>A fit is made again while the errors that weigh its rows change by more than this factor.</summary>
    private const double SettledRatio = 1.5;
    private const int MostRefits = 4;
    private const int ScanPasses = 4;

    /// <summary>A receiver that is clearly not linear is read until its law is known to this at the peak.</summary>
    private const double WantedLawDb = 0.06;
    private const double ClearlyNotLinear = 3;
    private const int LawRounds = 2;

    private readonly RigLayout layout;
    private readonly Survey survey;
    private readonly Sampler sampler;
    private readonly CancellationToken cancellation;
    private FrontEnd believed;
    private ChannelFit fit;
    private ChannelFit.Review review;
    private NoiseModel noise;
    private double? anchorDbm;

    /// <summary>Reads the channels and the floor.</summary>
    /// <param name="survey">With its first readings taken.</param>
    /// <param name="rough">Responses that fit those.</param>
    /// <param name="anchorDbm">
    /// The level that reads truly by definition. Null is that of the assumed isotropic antenna.
    /// </param>
    public ChannelTables(Survey survey, Complex[] rough, double? anchorDbm)
    {
        this.survey = survey;
        this.anchorDbm = anchorDbm;
        sampler = survey.Sampler;
        layout = sampler.Experiment.Layout;
        cancellation = sampler.Experiment.Cancellation;
        survey.ReadChannels(layout.Channels, rough, survey.Budget.ForChannels, planned: true);
        ShifterScan.Result scan = Scan(survey, ScanPasses);
        believed = scan.Tables;
        fit = new ChannelFit(believed, scan.Responses, cancellation);
        noise = survey.Noise(UsualStateError);
        review = Improve();
        survey.ReadFloor(Channels, Responses);
        Refit();
        int forRound = survey.Budget.ForLaw(noise.IsRough) / LawRounds;
        for (int round = 0; round < LawRounds && forRound > 0 && LawNeedsMore(); round++)
        {
            survey.ReadChannels(Channels, Responses, forRound, planned: false);
            Refit();
        }
    }

    public FrontEnd Channels => fit.Channels;

    public Complex[] Responses => fit.Responses;

    public ChannelSpread[] Spreads => review.Spreads;

    /// <inheritdoc cref="RangeConditions.StateError"/>
    public double StateError => noise.TableError;

    /// <summary>The error left in a transfer: what the fit cannot explain, and its own uncertainty.</summary>
    public double TableError => double.Hypot(StateError, Spreads.Select(spread => spread.StateError).Median());

    /// <summary>
    /// Tables and responses from nothing but the nominal tables. With phases it also settles their sign, as the one
    /// that makes the shifters do what the rig file says. Whether that is the truth, the probe's moves show later.
    /// </summary>
    public static ShifterScan.Result Scan(Survey survey, int passes)
    {
        Sampler sampler = survey.Sampler;
        ShifterScan.Result one = Find();
        if (!sampler.UsesPhase)
            return one;
        sampler.PhaseSign *= -1;
        ShifterScan.Result other = Find();
        if (Changes(other) < Changes(one) || (Changes(other) == Changes(one) && other.Misfit < one.Misfit / 2))
            return other;
        sampler.PhaseSign *= -1;
        return one;

        ShifterScan.Result Find() =>
            ShifterScan.Find(
                sampler.Experiment.Layout.Channels,
                survey.Steady(survey.PlainAtHome),
                survey.Noise(0),
                passes,
                sampler.Experiment.Cancellation
            );

        int Changes(ShifterScan.Result scan) =>
            scan
                .Tables.Zip(sampler.Experiment.Layout.Channels)
                .Count(pair => pair.First.Shifter != pair.Second.Shifter);
    }

    /// <summary>
    /// Takes the other of the two solutions that one pose cannot tell apart: every phase with the other sign.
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
        sampler.PhaseSign *= -1;
        fit = new ChannelFit(believed, responses, cancellation);
        noise = survey.Noise(Math.Max(UsualStateError, StateError));
        review = Improve();
    }

    /// <summary>The responses that go with the mirrored tables.</summary>
    public Complex[] Mirrored(Complex[] responses) =>
        [
            .. responses.Zip(believed.Select(channel => channel.Transfer(0, channel.Loudest)), (response, own) =>
                Complex.Conjugate(response * own) / own
            ),
        ];

    /// <summary>Fits again, now that noise and drift are known in full.</summary>
    public void Finish()
    {
        MeasureLaw();
        review = Improve();
    }

    /// <summary>
    /// Gives the tables that predict best. Faults are to be looked for before, as this draws small ones in.
    /// </summary>
    public void Shrink()
    {
        fit.NarrowPriors();
        review = Improve();
    }

    private void Refit()
    {
        MeasureLaw();
        review = Improve();
        int[] surprising =
        [
            .. Enumerable.Range(0, review.Surprises.Length).Where(i => review.Surprises[i] > Sampler.Surprising),
        ];
        foreach (int i in surprising.OrderByDescending(i => review.Surprises[i]).Take(survey.Budget.Reserve))
        {
            double incoherent = Channels.IncoherentPower(Responses, survey.AtHome[i].Setting.Codes);
            survey.AtHome[i] = sampler.Confirm(survey.AtHome[i], Math.Sqrt(TableError * TableError * incoherent / 2));
        }
    }

    private bool LawNeedsMore() =>
        sampler.Law is { } law
        && law.At(law.HighestDbm).UncertaintyDb > WantedLawDb
        && law.Points.Any(point => Math.Abs(point.ErrorDb) > ClearlyNotLinear * point.UncertaintyDb);

    private void MeasureLaw()
    {
        bool[] dead = ChannelFaults.Dead(layout, Responses);
        int[] live = [.. Enumerable.Range(0, layout.Count).Where(n => !dead[n])];
        if (live.Length < 2)
            return;
        anchorDbm ??= live.Average(n => Units.Db(Responses[n]) - layout.Array.Elements[n].Pattern.PeakGainDbi);
        sampler.Law = fit.MeasureLaw(
            survey.Shown(survey.AtHome),
            noise with
            {
                FloorPower = survey.FloorPower,
            },
            anchorDbm.Value
        );
    }

    /// <summary>
    /// Real parts have errors that do not add bit by bit. They are taken as noise, of the size that the residuals show.
    /// </summary>
    private ChannelFit.Review Improve()
    {
        Sample[] samples = survey.Steady(survey.AtHome);
        for (int refits = 0; ; refits++)
        {
            NoiseModel before = noise with { FloorPower = survey.Noise(0).FloorPower };
            ChannelFit.Review found = fit.Improve(samples, before, survey.Drift.NoiseDb.Value);
            noise = found.Noise with { TableError = Math.Max(found.Noise.TableError, LeastStateError) };
            survey.LeakPower = found.LeakPower;
            double ratio = Size(noise) / Size(before);
            if (refits == MostRefits || Math.Max(ratio, 1 / ratio) < SettledRatio)
                return found;
        }

        // The error of a quiet reading, which has about a third of the rms field.
        static double Size(NoiseModel model) => double.Hypot(model.TableError, model.LevelNoise / 2);
    }
}
