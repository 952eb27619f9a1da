using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Simulation;

namespace RaTestbed.Routines.Tests;

/// <summary>
/// The best that a simulated array can do for a scene, on its true responses and with no margin under the cap. A search
/// turns one element at a time. Its best pose gets ideal weights, or codes from the true tables where those do better,
/// as they can by choosing the shifters' states of least loss. The real optimum is at least what it finds.
/// </summary>
internal sealed class TrueOptimum(SimulatedArray array, Scene scene)
{
    /// <summary>The rotators' zeros are a few degrees off, so the last degrees of travel may be out of reach.</summary>
    private const double LimitRoomDeg = 6;

    private static readonly double[][] SweepsDeg =
    [
        [-70, -45, -20, 20, 45, 70],
        [-25, -10, 10, 25],
        [-5, 5],
    ];

    private readonly IReadOnlyList<Element> elements = array.Layout.Array.Elements;

    public double GainDb(double[] rotationsDeg) =>
        WeightSolver
            .Solve(
                [.. scene.SignalsDeg.Select(signal => Responses(signal, rotationsDeg))],
                [.. scene.Interferers.Select(sector => Responses(sector.FromDeg, rotationsDeg))],
                [.. scene.Interferers.Select(_ => Units.PowerOfDb(scene.CapDb))]
            )
            .MinGainDb;

    /// <summary>
    /// From the best common angle, from the optimum for lone elements, and from where the elements are.
    /// </summary>
    public double BestGainDb()
    {
        double[] common = Enumerable
            .Range(-4, 9)
            .Select(step => elements.Select((_, n) => Within(n, 18.0 * step)).ToArray())
            .MaxBy(GainDb)!;
        double[] lone =
        [
            .. Solver.Solve(array.Layout.Array, scene).RotationsDeg.Select((angle, n) => Within(n, angle)),
        ];
        double[] here = [.. array.TrueRotationsDeg().Select((angle, n) => Within(n, angle))];
        double[] best = new[] { common, lone, here }.Select(Climb).MaxBy(GainDb)!;
        CodeDesign codes = CodeSearch.Solve(
            [.. scene.SignalsDeg.Select(signal => AtShifters(signal, best))],
            [.. scene.Interferers.Select(sector => AtShifters(sector.FromDeg, best))],
            [.. scene.Interferers.Select(_ => Units.PowerOfDb(scene.CapDb))],
            [
                .. array.Layout.Channels.Zip(array.Channels, (nominal, real) =>
                    nominal with
                    {
                        Shifter = new(real.Shifter),
                        Attenuator = new(real.Attenuator),
                    }
                ),
            ]
        );
        return Math.Max(GainDb(best), codes.CapsMet ? codes.MinGainDb : double.NegativeInfinity);
    }

    private double[] Climb(double[] rotationsDeg)
    {
        double bestDb = GainDb(rotationsDeg);
        foreach (double[] turnsDeg in SweepsDeg)
        {
            for (int n = 0; n < rotationsDeg.Length; n++)
            {
                double fromDeg = rotationsDeg[n];
                foreach (double angle in turnsDeg.Select(turn => Within(n, fromDeg + turn)).Except([fromDeg]))
                {
                    double[] turned = [.. rotationsDeg];
                    turned[n] = angle;
                    if (GainDb(turned) is var gainDb && gainDb > bestDb)
                        (bestDb, rotationsDeg) = (gainDb, turned);
                }
            }
        }

        return rotationsDeg;
    }

    private double Within(int n, double angleDeg) =>
        elements[n].MaxDeg > elements[n].MinDeg
            ? Math.Clamp(angleDeg, elements[n].MinDeg + LimitRoomDeg, elements[n].MaxDeg - LimitRoomDeg)
            : array.TrueRotationsDeg()[n];

    private Complex[] AtShifters(double directionDeg, double[] rotationsDeg) =>
        [
            .. array
                .Responses(directionDeg, rotationsDeg)
                .Zip(array.Channels, (response, channel) => response * channel.Cable),
        ];

    /// <summary>Through each cable, and its shifter's mean loss.</summary>
    private Complex[] Responses(double directionDeg, double[] rotationsDeg) =>
        [
            .. AtShifters(directionDeg, rotationsDeg)
                .Zip(array.Channels, (response, channel) =>
                    response * channel.Shifter.Average(transfer => transfer.Magnitude)
                ),
        ];
}
