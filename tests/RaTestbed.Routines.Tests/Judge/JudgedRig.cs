using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

public enum RigKind
{
    /// <summary>Full-wave antennas whose lone pattern the rig file has, and a quiet meter.</summary>
    Clean,

    /// <summary>The same with a network analyser.</summary>
    Analyser,

    /// <summary>
    /// Full-wave antennas that the rig file takes for 3GPP's, with every trouble of the ordinary lab.
    /// </summary>
    Troubled,

    /// <summary>A fixed array of full-wave antennas, each with a ripple of 3 dB and 20 degrees of its own.</summary>
    Unlike,
}

/// <summary>A rig and a scene, drawn from a seed. The rig file lists the elements' places in no order.</summary>
internal sealed record JudgedRig(Bench Bench, Scene Scene, string Description)
{
    public static JudgedRig Draw(RigKind kind, int seed)
    {
        var rng = new Rng(seed);
        WireAntenna antenna = rng.Below(2) == 0 ? WireAntenna.Yagi : WireAntenna.Reflector;
        int count = 4 + rng.Below(5);
        double spacing = Math.Round(rng.Uniform(0.5, 0.75), 2);
        double[] places = [.. Enumerable.Range(0, count).Select(n => n * spacing).OrderBy(_ => rng.Uniform())];
        Scene scene = DrawScene(rng, count, spacing, reachDeg: kind == RigKind.Unlike ? 40 : 70);

        var wires = new FullWaveArray(antenna, places);
        double travelDeg = kind == RigKind.Unlike ? 0 : 90;
        RigLayout layout = Bench.Uniform(count, (element, n) =>
            element with
            {
                PositionWavelengths = places[n],
                Pattern = kind is RigKind.Clean or RigKind.Analyser ? wires.LonePattern : element.Pattern,
                MinDeg = -travelDeg,
                MaxDeg = travelDeg,
            }
        );
        var quiet = new SimulationSettings
        {
            Seed = seed,
            NoiseDb = 0.03,
            Antennas = wires.Responses,
        };
        SimulationSettings settings = kind switch
        {
            RigKind.Clean => quiet,
            RigKind.Analyser => quiet with { Receiver = ReceiverKind.Analyser },
            RigKind.Troubled => Bench.OrdinaryLab(seed).Array.Settings with { Antennas = wires.Responses },
            _ => quiet with { Antennas = Rippled(wires, count, rng) },
        };
        string directions =
            string.Join(',', scene.SignalsDeg) + ":" + string.Join(',', scene.Interferers.Select(one => one.FromDeg));
        return new(
            new Bench(settings, layout),
            scene,
            Invariant($"seed {seed}, {count} x {antenna.Name} at {spacing}, {directions}:{scene.CapDb}")
        );
    }

    /// <summary>
    /// Two signals, and interferers that lie outside their lobes, grating lobes included. Any nearer, and the gain
    /// hangs on the last hundredth of a decibel of the cap.
    /// </summary>
    private static Scene DrawScene(Rng rng, int count, double spacing, double reachDeg)
    {
        while (true)
        {
            double[] signals = [Direction(reachDeg), Direction(reachDeg)];
            double[] interferers = [.. Enumerable.Range(0, 1 + rng.Below(2)).Select(_ => Direction(75))];
            if (
                signals[0] != signals[1]
                && interferers.All(one => signals.All(signal => LobesApart(one, signal) > 0.8))
            )
            {
                return new(signals, [.. interferers.Distinct().Select(Sector.At)], -10 - (5 * rng.Below(3)));
            }
        }

        double Direction(double reach) => Math.Round(90 + rng.Uniform(-reach, reach));

        double LobesApart(double one, double other) =>
            count * Math.Abs(Math.IEEERemainder(spacing * (double.CosPi(one / 180) - double.CosPi(other / 180)), 1));
    }

    private static Func<double, double[], Complex[]> Rippled(FullWaveArray wires, int count, Rng rng)
    {
        const int Waves = 10;
        double[] periodsDeg = [.. Enumerable.Range(0, Waves).Select(_ => rng.Uniform(15, 90))];
        Complex[][] sizes =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => periodsDeg.Select(_ => 0.7 * rng.ComplexNormal() / Math.Sqrt(Waves)).ToArray()),
        ];
        return (directionDeg, rotationsDeg) =>
            [
                .. wires
                    .Responses(directionDeg, rotationsDeg)
                    .Select(
                        (response, n) =>
                            response
                            * Complex.Exp(
                                sizes[n]
                                    .Zip(periodsDeg, (size, period) =>
                                        size * double.CosPi(2 * (directionDeg - 90) / period + period)
                                    )
                                    .Aggregate(Complex.Add)
                            )
                    ),
            ];
    }
}
