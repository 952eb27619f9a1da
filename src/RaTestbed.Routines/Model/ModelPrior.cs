using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// What the calibration leads one to expect of the responses, and how far they may lie from that. The sizes are only
/// where the evidence starts from: a posterior finds its own. `KernelChecks` measures the shares on full-wave antennas.
/// </summary>
internal static class ModelPrior
{
    // Shares of the calibration's misfit, which is nearly all coupling.
    private const double OwnShare = 0.2;
    private const double VisitShare = 0.08;
    private const double LeftShare = 0.25;

    /// <summary>What any response may have changed by unnoticed: half the limit of a calibration check.</summary>
    private const double UnnoticedChange = 0.02;

    /// <summary>0.01 dB. No term starts from less, since the evidence can only multiply a size.</summary>
    private const double LeastSize = 0.001;

    /// <summary>A spread of half an element's peak allows any response, from none to twice the model's.</summary>
    private const double LooseShare = 0.5;

    /// <summary>One for each <see cref="ResponseTerm"/>.</summary>
    public static PriorTerm[] Terms(CalibratedArray array)
    {
        double misfit = array.Calibration.Misfit;
        double repeatability = array.Calibration.Conditions?.Repeatability ?? 0;
        return [.. Enum.GetValues<ResponseTerm>().Select(Term)];

        PriorTerm Term(ResponseTerm term) =>
            term switch
            {
                // Calibration has seen many poses. One that happens to fit says little of the rest.
                ResponseTerm.Coupling => Learnt(misfit, UnnoticedChange / 2) with { MayShrink = false },
                ResponseTerm.Own => Learnt(OwnShare * misfit, UnnoticedChange),
                ResponseTerm.Visit => Learnt(VisitShare * misfit, repeatability),
                ResponseTerm.States => Learnt(array.Noise.TableError, 0),
                ResponseTerm.Wander => new(double.Hypot(repeatability / 4, LeastSize)),
                _ => new(1),
            };

        static PriorTerm Learnt(double one, double other) =>
            new(double.Hypot(double.Hypot(one, other), LeastSize), MayGrow: true, MayShrink: true);
    }

    /// <param name="array">The calibrated rig.</param>
    /// <param name="source">Where the wave comes from.</param>
    /// <param name="levelDb">The common level's change since calibration.</param>
    /// <param name="changeOf">
    /// How far an element's response is known to have changed since, as a share of its peak.
    /// </param>
    public static ResponseModel Toward(CalibratedArray array, Source source, double levelDb, Func<int, double> changeOf)
    {
        double level = Units.AmplitudeOfDb(array.Calibration.Receiver.IsotropicDbm.Value + levelDb);
        return new([.. array.Model.Elements.Select(Expected)], source, CouplingKernel.Usual);

        ExpectedElement Expected(Element element, int n) =>
            new(
                element.PositionWavelengths,
                level
                    * element.Steering(source)
                    * Units.Phasor(element.Pattern.PeakGainDbi, array.Calibration.Elements[n].PhaseDeg.Value),
                commandDeg => level * element.Response(source, array.Rotation(n, commandDeg)),
                commandDeg => array.Rotation(n, commandDeg),
                element.Failed ? 1 : changeOf(n)
            );
    }

    /// <summary>The mean square error, as a gain, that is left in a response once a few poses have been read.</summary>
    public static double LeftOver(CalibratedArray array) =>
        (Math.Pow(LeftShare * array.Calibration.Misfit, 2) + Math.Pow(array.Noise.TableError, 2))
        * array.Model.FullGain
        / array.Layout.Count;

    /// <summary>A prior about these responses that leaves the answer to the readings.</summary>
    public static ResponsePrior Loose(CalibratedArray array, Complex[] responses)
    {
        double peakDbi = array.Model.Elements.Max(element => element.Pattern.PeakGainDbi);
        double peak = Units.AmplitudeOfDb(array.Calibration.Receiver.IsotropicDbm.Value + peakDbi);
        return ResponsePrior.Around(responses, LooseShare * peak);
    }
}
