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

    /// <summary>
    /// Gear trains have about this much backlash, and worn ones far more, which two sides of one pose show surely.
    /// </summary>
    private static readonly Estimate UsualBacklashDeg = new(1, 7);

    /// <summary>A jammed element may have stopped anywhere.</summary>
    private const double JammedSpreadDeg = 45;

    /// <summary>Residuals may say that the noise is less than was measured, but not under a tenth of it.</summary>
    private const double LeastNoiseScale = 0.1;

    // Gauss-Newton has converged after five steps, and the common phases after three passes.
    private const int Steps = 5;
    private const int PhasePasses = 3;

    /// <summary>A servo horn on the wrong spline, and a servo whose travel is far from its data sheet's.</summary>
    private static readonly MechanicsSpread Wide = new(ZeroDeg: 15, Scale: 0.3);

    /// <summary>What careful assembly leaves.</summary>
    private static readonly MechanicsSpread Narrow = new(ZeroDeg: 5, Scale: 0.03);

    // The sizes that are tried, from none to the most that has been seen, and the one that the first steps assume.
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
    private static readonly Hyperparameters FirstSizes = new(0.1, Departures[0], Departures[0], Departures[0]);

    private readonly RigLayout layout;
    private readonly IReadOnlyList<PoseResponses> poses;
    private readonly CalibrationParts parts;
    private readonly Calibration? previous;
    private readonly int[] senses;
    private readonly Dictionary<int, ElementCurve> curves;
    private Hyperparameters sizes;

    public ElementFit(
        RigLayout layout,
        IReadOnlyList<PoseResponses> poses,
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
        curves = Fit(live, Wide, cancellation);
        if (sizes.Coupling > SlightCoupling)
            curves = Fit(live, Narrow, cancellation);
        Misfit = Math.Sqrt(Math.Max(curves.Values.Average(curve => curve.SquaredMisfit(sizes)), 0));
    }

    /// <summary>See <see cref="Calibration.Misfit"/>.</summary>
    public double Misfit { get; }

    /// <inheritdoc cref="ElementCurve.Channel"/>
    public Departure Channel(int element) => curves[element].Channel(sizes);

    public RotatorCalibration? Rotator(int element)
    {
        if (!parts.HasFlag(CalibrationParts.Rotators))
            return previous?.Elements[element].Rotator;
        return Turns(element) && curves[element].Mechanics(sizes) is [var zero, var scale, var backlash]
            ? new RotatorCalibration(zero, scale, backlash, senses[element] == 0)
            : null;
    }

    public IReadOnlyList<PatternSample> Pattern(int element)
    {
        if (!parts.HasFlag(CalibrationParts.Patterns))
            return KeptPattern(element);
        Func<double, Departure> departure = curves[element].PatternDeparture(sizes);
        int first = (int)Math.Floor(curves[element].Reach.FromDeg / PatternStepDeg);
        int last = (int)Math.Ceiling(curves[element].Reach.ToDeg / PatternStepDeg);
        return
        [
            .. Enumerable
                .Range(first, last - first + 1)
                .Select(step => step * PatternStepDeg)
                .Select(angle => new PatternSample(angle, departure(angle))),
        ];
    }

    private static Estimate Exactly(double value) => new(value, 0);

    private bool Turns(int element) => layout.Array.Elements[element].MaxDeg > layout.Array.Elements[element].MinDeg;

    private IReadOnlyList<PatternSample> KeptPattern(int element) =>
        parts.HasFlag(CalibrationParts.Patterns) ? [] : previous?.Elements[element].Pattern ?? [];

    /// <summary>Zero, scale and backlash.</summary>
    private Estimate[] MechanicsBefore(int n, MechanicsSpread spread)
    {
        bool measured = parts.HasFlag(CalibrationParts.Rotators);
        if (!measured && previous?.Elements[n].Rotator is { } kept)
        {
            return
            [
                Exactly(kept.ZeroDeg.Value),
                Exactly(kept.Jammed ? 0 : kept.Scale.Value),
                Exactly(kept.BacklashDeg.Value),
            ];
        }
        if (!measured || !Turns(n))
            return [Exactly(0), Exactly(1), Exactly(0)];
        return senses[n] == 0
            ? [new(0, JammedSpreadDeg), Exactly(0), Exactly(0)]
            : [new(0, spread.ZeroDeg), new(senses[n], spread.Scale), UsualBacklashDeg];
    }

    private Dictionary<int, ElementCurve> Fit(int[] live, MechanicsSpread spread, CancellationToken cancellation)
    {
        double misfitPerSpare = poses.Sum(at => at.Fit.Misfit) / Math.Max(poses.Sum(at => at.Fit.Spare), 1);
        double noiseScale = Math.Max(Math.Sqrt(misfitPerSpare), LeastNoiseScale);
        Dictionary<int, ElementCurve> fitted = live.ToDictionary(
            n => n,
            n => new ElementCurve(
                layout.Array.Elements[n],
                n,
                poses,
                noiseScale,
                MechanicsBefore(n, spread),
                KeptPattern(n)
            )
        );
        ElementCurve[] all = [.. fitted.Values];
        sizes = FirstSizes;
        for (int step = 0; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (ElementCurve curve in all)
                curve.Step(sizes);
            RemoveCommonPhases(all);

            // Choosing the sizes is the costly part, so it waits for the first steps and skips one.
            if (step is 1 or 2 or Steps - 1)
                sizes = Likeliest(all, cancellation);
        }

        return fitted;
    }

    /// <summary>
    /// No reading shows a pose's common phase. It is taken as that which best fits all elements, each against its own
    /// curve.
    /// </summary>
    private void RemoveCommonPhases(ElementCurve[] all)
    {
        for (int pass = 0; pass < PhasePasses; pass++)
        {
            double[][] expected = [.. all.Select(curve => curve.ExpectedPhases(sizes))];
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

    /// <summary>Maximum marginal likelihood, on a grid.</summary>
    private Hyperparameters Likeliest(ElementCurve[] all, CancellationToken cancellation)
    {
        double[] departures = parts.HasFlag(CalibrationParts.Patterns) ? Departures : Departures[..1];
        return Couplings.Select(With).MinBy(choice => choice.Surprise).Sizes;

        Choice With(double coupling)
        {
            cancellation.ThrowIfCancellationRequested();
            Choice even = Best(
                size => sizes with { Coupling = coupling, EvenLevel = size },
                (curve, trial) => curve.LevelFit(trial)
            );
            Choice level = Best(size => even.Sizes with { OddLevel = size }, (curve, trial) => curve.LevelFit(trial));
            Choice phase = Best(
                size => level.Sizes with { PatternPhase = size },
                (curve, trial) => curve.PhaseFit(trial)
            );
            return phase with { Surprise = level.Surprise + phase.Surprise };
        }

        // A larger departure must earn its place, or noise would choose one now and then.
        Choice Best(Func<double, Hyperparameters> sized, Func<ElementCurve, Hyperparameters, GaussianFit> fit) =>
            departures
                .Select(
                    (size, rank) => new Choice(sized(size), rank + all.Sum(curve => fit(curve, sized(size)).Surprise))
                )
                .MinBy(choice => choice.Surprise);
    }

    private sealed record MechanicsSpread(double ZeroDeg, double Scale);

    private readonly record struct Choice(Hyperparameters Sizes, double Surprise);
}
