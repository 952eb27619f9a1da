using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// Sets a user's weights through the calibration. Weights act on the antennas, as in the ideal model, so each channel
/// is set to the conjugate of its weight over the channel's own gain and phase.
/// </summary>
internal static class GivenWeights
{
    // Weights are free in a common phase and scale, and each choice rounds differently. These many are tried.
    private const int CommonPhases = 97;
    private static readonly double[] ScalesDb = [0, -0.2, -0.4, -0.7];

    /// <summary>Of equal roundings the loudest wins, by this much squared error for each decibel.</summary>
    private const double LoudnessPerDb = 1e-4;

    /// <summary>The responses that such weights act on, and what each weight costs.</summary>
    public static MeasuredResponses Export(RunSetup setup, Visit visit)
    {
        Complex[] factors = Factors(setup.Array);
        double[] reaches = [.. setup.Array.Channels.Select(channel => new CodeBook(channel).Reach)];
        double[] costs = [.. factors.Select((factor, n) => 1 / Units.Power(factor * reaches[n]))];
        double meanCost = costs.Average();
        return new MeasuredResponses(
            [.. costs.Select(cost => cost / meanCost)],
            [.. setup.Directions.Identified.Select(Toward)]
        );

        DirectionResponses Toward(Source direction)
        {
            SourceVisit read = visit.Toward(direction);
            Complex[] gains = setup.Array.AsGains(
                Fields.Aligned(read.Known.Responses, setup.Array.Responses(direction, visit.Pose))
            );
            return new(
                direction.AzimuthDeg,
                [.. gains.Select((gain, n) => gain / factors[n] / Math.Sqrt(meanCost))],
                read.RelativeUncertainty
            );
        }
    }

    /// <summary>
    /// The rounding with the least error in the weights and, as much again, in each interferer's field.
    /// </summary>
    public static CodeDesign Codes(RunSetup setup, Visit visit, IReadOnlyList<Complex> weights)
    {
        CalibratedArray array = setup.Array;
        CodeBook[] books = [.. array.Channels.Select(channel => new CodeBook(channel))];
        Complex[] factors = Factors(array);
        Complex[] wanted =
        [
            .. weights.Select(
                (weight, n) => array.Model.Elements[n].Failed ? 0 : Complex.Conjugate(weight) / factors[n]
            ),
        ];
        double loudest = wanted.Select((transfer, n) => transfer.Magnitude / books[n].Reach).Max();
        ResponsesToward responses = visit.Responses();
        Complex[][] interferers = [.. setup.Directions.Guarded.Select(direction => responses(direction))];
        Complex best = (
            from scaleDb in ScalesDb
            from step in Enumerable.Range(0, CommonPhases)
            select Units.Phasor(scaleDb, 360.0 * step / CommonPhases)
        ).MinBy(Error);
        Codes codes = CodeBook.States(books, Rounded(best));
        return new(
            codes,
            setup.Directions.Signals.Min(signal => array.GainDb(responses(signal), codes)),
            interferers.Select(toward => array.GainDb(toward, codes)).DefaultIfEmpty(Units.NoPowerDb).Max()
                - Units.Db(setup.CapPower)
        );

        Code[] Rounded(Complex common) =>
            [.. wanted.Select((transfer, n) => books[n].Nearest(transfer * common / loudest))];

        double Error(Complex common)
        {
            Complex[] errors =
            [
                .. Rounded(common).Select((code, n) => (books[n].Transfer(code) * loudest / common) - wanted[n]),
            ];
            double inNulls = interferers.Sum(toward =>
                Units.Power(Fields.Sum(toward, errors)) / toward.Average(Units.Power)
            );
            return ((errors.Sum(Units.Power) + inNulls) / wanted.Sum(Units.Power)) - (LoudnessPerDb * Units.Db(common));
        }
    }

    /// <summary>Each channel's gain and phase. A dead one has none worth dividing by, and counts as nominal.</summary>
    private static Complex[] Factors(CalibratedArray array) =>
        [
            .. array.Calibration.Elements.Select(element =>
                element.Dead ? 1 : Units.Phasor(element.GainDb.Value, element.PhaseDeg.Value)
            ),
        ];
}
