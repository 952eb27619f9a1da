using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>Every live element's channel, rotator and pattern, fitted to the responses at the poses.</summary>
internal sealed class ElementFit
{
    /// <summary>
    /// With more coupling than this, a large error of zero or scale could be coupling in disguise, and is not believed.
    /// </summary>
    private const double SlightCoupling = 0.03;
    private const double PatternStepDeg = 5;
    private static readonly double[] Couplings =
    [
        0.0005,
        0.002,
        0.005,
        0.01,
        0.02,
        0.035,
        0.06,
        0.09,
        0.13,
        0.2,
        0.3,
        0.45,
    ];
    private static readonly double[] Departures = [0.001, 0.01, 0.03, 0.1, 0.3, 0.8];

    private readonly RigLayout layout;
    private readonly IReadOnlyList<PoseReading> poses;
    private readonly CalibrationParts parts;
    private readonly Calibration? previous;
    private readonly int[] senses;
    private readonly Dictionary<int, ElementCurve> curves;
    private Leeway leeway;

    public ElementFit(
        RigLayout layout,
        IReadOnlyList<PoseReading> poses,
        bool[] dead,
        int[] senses,
        CalibrationParts parts,
        Calibration? previous,
        CancellationToken cancellation
    )
    {
        this.layout = layout;
        this.poses = poses;
        this.senses = senses;
        this.parts = parts;
        this.previous = previous;
        int[] live = [.. Enumerable.Range(0, layout.Count).Where(n => !dead[n])];
        curves = Fit(live, zeroSpreadDeg: 15, scaleSpread: 0.3, cancellation);
        if (leeway.Coupling > SlightCoupling)
            curves = Fit(live, zeroSpreadDeg: 5, scaleSpread: 0.03, cancellation);
        Misfit = Math.Sqrt(Math.Max(curves.Values.Average(curve => curve.SquaredMisfit(leeway)), 0));
    }

    /// <summary>See <see cref="Calibration.Misfit"/>.</summary>
    public double Misfit { get; }

    /// <summary>ln of the channel's amplitude in root milliwatts, and its phase in radians.</summary>
    public (Estimate Level, Estimate Phase) Channel(int element) => curves[element].Channel(leeway);

    public RotatorCalibration? Rotator(int element)
    {
        if (!parts.HasFlag(CalibrationParts.Rotators))
            return previous?.Elements[element].Rotator;
        return Turns(element) && curves[element].Mechanics(leeway) is [var zero, var scale, var backlash]
            ? new RotatorCalibration(zero, scale, backlash, senses[element] == 0)
            : null;
    }

    public IReadOnlyList<PatternSample> Pattern(int element)
    {
        if (!parts.HasFlag(CalibrationParts.Patterns))
            return KeptPattern(element);
        ((double from, double to), var departure) = (curves[element].ReachDeg, curves[element].Departure(leeway));
        int first = (int)Math.Floor(from / PatternStepDeg);
        int last = (int)Math.Ceiling(to / PatternStepDeg);
        return
        [
            .. Enumerable
                .Range(first, last - first + 1)
                .Select(step => step * PatternStepDeg)
                .Select(angle =>
                {
                    (Estimate level, Estimate phase) = departure(angle);
                    return new PatternSample(
                        angle,
                        new Departure(level.Times(1 / PowerNoise.NepersPerDb), phase.Times(180 / Math.PI))
                    );
                }),
        ];
    }

    private bool Turns(int element) => layout.Array.Elements[element].MaxDeg > layout.Array.Elements[element].MinDeg;

    private IReadOnlyList<PatternSample> KeptPattern(int element) =>
        parts.HasFlag(CalibrationParts.Patterns) ? [] : previous?.Elements[element].Pattern ?? [];

    private Estimate[] MechanicsBefore(int n, double zeroSpreadDeg, double scaleSpread)
    {
        if (!parts.HasFlag(CalibrationParts.Rotators))
        {
            RotatorCalibration? kept = previous?.Elements[n].Rotator;
            return
            [
                new(kept?.ZeroDeg.Value ?? 0, 0),
                new(kept is { Jammed: true } ? 0 : kept?.Scale.Value ?? 1, 0),
                new(kept?.BacklashDeg.Value ?? 0, 0),
            ];
        }

        return !Turns(n) ? [new(0, 0), new(1, 0), new(0, 0)]
            : senses[n] == 0 ? [new(0, 45), new(0, 0), new(0, 0)]
            : [new(0, zeroSpreadDeg), new(senses[n], scaleSpread), new(1, zeroSpreadDeg / 3)];
    }

    private Dictionary<int, ElementCurve> Fit(
        int[] live,
        double zeroSpreadDeg,
        double scaleSpread,
        CancellationToken cancellation
    )
    {
        double noiseScale = Math.Sqrt(
            Math.Max(
                poses.Sum(reading => reading.Fit.Misfit) / Math.Max(poses.Sum(reading => reading.Fit.Spare), 1),
                0.01
            )
        );
        Dictionary<int, ElementCurve> fitted = live.ToDictionary(
            n => n,
            n => new ElementCurve(
                layout.Array.Elements[n],
                n,
                poses,
                noiseScale,
                MechanicsBefore(n, zeroSpreadDeg, scaleSpread),
                KeptPattern(n)
            )
        );
        ElementCurve[] all = [.. fitted.Values];
        leeway = new(0.1, Departures[0], Departures[0], Departures[0]);
        for (int round = 0; round < 5; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (ElementCurve curve in all)
                curve.Step(leeway);
            RemoveCommonPhases(all);
            if (round is 1 or 2 or 4)
                leeway = Likeliest(all, cancellation);
        }

        return fitted;
    }

    /// <summary>
    /// Power does not show a pose's common phase. It is taken as that which best fits all elements, each against its
    /// own curve.
    /// </summary>
    private void RemoveCommonPhases(ElementCurve[] all)
    {
        for (int pass = 0; pass < 3; pass++)
        {
            double[][] expected = [.. all.Select(curve => curve.ExpectedPhases(leeway))];
            for (int p = 0; p < poses.Count; p++)
            {
                Complex common = all.Select(
                        (curve, i) => curve.Turn(p) * Complex.FromPolarCoordinates(1, -expected[i][p])
                    )
                    .Aggregate(Complex.Add);
                foreach (ElementCurve curve in all)
                    curve.Phases[p] = (curve.Turn(p) / common).Phase;
            }
        }
    }

    private Leeway Likeliest(ElementCurve[] all, CancellationToken cancellation)
    {
        double[] departures = parts.HasFlag(CalibrationParts.Patterns) ? Departures : Departures[..1];
        return Couplings
            .Select(coupling =>
            {
                cancellation.ThrowIfCancellationRequested();
                Leeway even = Best(
                    size => leeway with { Coupling = coupling, EvenLevel = size },
                    (curve, trial) => curve.LevelFit(trial)
                ).Leeway;
                (Leeway level, double levelSurprise) = Best(
                    size => even with { OddLevel = size },
                    (curve, trial) => curve.LevelFit(trial)
                );
                (Leeway both, double phaseSurprise) = Best(
                    size => level with { PatternPhase = size },
                    (curve, trial) => curve.PhaseFit(trial)
                );
                return (Leeway: both, Surprise: levelSurprise + phaseSurprise);
            })
            .MinBy(choice => choice.Surprise)
            .Leeway;

        // A larger departure must earn its place, or noise would choose one now and then.
        (Leeway Leeway, double Surprise) Best(
            Func<double, Leeway> sized,
            Func<ElementCurve, Leeway, GaussianFit> fit
        ) =>
            departures
                .Select(
                    (size, rank) =>
                        (Leeway: sized(size), Surprise: rank + all.Sum(curve => fit(curve, sized(size)).Surprise))
                )
                .MinBy(choice => choice.Surprise);
    }
}
