using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Simulation;

/// <summary>The true cable, shifter and attenuator behind one antenna.</summary>
internal sealed class SimulatedChannel
{
    private const int SmoothErrorTerms = 3;

    private readonly LabTroubles troubles;
    private readonly double driftDegPerHour;
    private readonly double warmUpDb;
    private readonly double warmUpDeg;
    private readonly Complex echo;

    public SimulatedChannel(Channel nominal, SimulationSettings settings, Rng rng)
    {
        Cable = Units.Phasor(settings.CableLossDb * rng.Uniform(-1, 1), settings.CablePhaseDeg * rng.Uniform(-1, 1));
        troubles = settings.Troubles;
        driftDegPerHour = rng.Normal(settings.DriftDegPerHour);
        double slope = rng.Normal(settings.AttenuatorSlope);
        double phasePerDb = settings.AttenuatorPhaseDegPerDb * (1 + rng.Normal(0.25));
        Attenuator =
        [
            .. nominal.Attenuator.Transfers.Zip(nominal.NominalPowers, (transfer, power) =>
                transfer * Units.Phasor(slope * Units.Db(power), -phasePerDb * Units.Db(power))
            ),
        ];

        // Each bit has an error of its own. A part with a measured table has no bits, and errs smoothly over its range.
        StateTable shifter = settings.Shifter ?? nominal.Shifter;
        (double GainDb, double PhaseDeg)[] errors =
        [
            .. Enumerable
                .Range(0, shifter.Bits ?? SmoothErrorTerms)
                .Select(_ => (rng.Normal(settings.BitLossDb), rng.Normal(settings.BitPhaseDeg))),
        ];
        Shifter =
        [
            .. shifter.Transfers.Select(
                (transfer, code) =>
                {
                    double[] shares =
                    [
                        .. errors.Select(
                            (_, term) =>
                                shifter.Bits is null
                                    ? double.SinPi((term + 1) * 0.5 * code / shifter.Count)
                                    : (code >> term) & 1
                        ),
                    ];
                    return transfer
                        * Units.Phasor(
                            errors.Zip(shares, (error, share) => error.GainDb * share).Sum(),
                            errors.Zip(shares, (error, share) => error.PhaseDeg * share).Sum()
                        )
                        * Units.Phasor(rng.Normal(troubles.StateLossDb), rng.Normal(troubles.StatePhaseDeg));
                }
            ),
        ];
        echo = troubles.Mismatch * rng.UnitPhasor();
        warmUpDb = rng.Normal(troubles.WarmUpDb);
        warmUpDeg = rng.Normal(troubles.WarmUpDeg);
    }

    public Complex Cable { get; }

    public IReadOnlyList<Complex> Shifter { get; }

    public IReadOnlyList<Complex> Attenuator { get; }

    /// <summary>
    /// The whole channel at a time, with its parts in these states. A wave that bounces between the parts passes both
    /// twice on each round trip, which sums to a geometric series.
    /// </summary>
    public Complex Transfer(Complex shifter, Complex attenuator, TimeSpan elapsed)
    {
        double warmth = troubles.Warmth(elapsed);
        Complex drift = Units.Phasor(warmUpDb * warmth, (warmUpDeg * warmth) + (driftDegPerHour * elapsed.TotalHours));
        Complex parts = shifter * attenuator;
        return Cable * drift * parts / (1 - (echo * parts * parts));
    }
}
