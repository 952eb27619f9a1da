using System.Numerics;
using MathNet.Numerics.Statistics;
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

    /// <summary>A servo horn on the wrong spline, and a servo whose travel is far from its data sheet's.</summary>
    private static readonly MechanicsSpread Wide = new(ZeroDeg: 15, Scale: 0.3);

    /// <summary>What careful assembly leaves.</summary>
    private static readonly MechanicsSpread Narrow = new(ZeroDeg: 5, Scale: 0.03);

    private readonly RigLayout layout;
    private readonly IReadOnlyList<PoseResponses> poses;
    private readonly CalibrationParts parts;
    private readonly Calibration? previous;
    private readonly int[] senses;
    private readonly int[] live;
    private readonly CancellationToken cancellation;
    private readonly CurveFit fit;
    private readonly CurveFit mechanicsFit;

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
        this.cancellation = cancellation;
        live = [.. Enumerable.Range(0, layout.Count).Where(n => !dead[n])];
        fit = mechanicsFit = FitMechanics(Described);

        // Patterns that were measured in the array have ripples from the neighbours and the room. Those do not turn
        // with an element, and their slopes would give false zeros. The elements' mean has few of them.
        if (parts.HasFlag(CalibrationParts.Rotators) && MeanPattern() is { } mean)
        {
            CurveFit alike = FitMechanics(n => Described(n) with { Pattern = mean });
            if (alike.LevelSurprise < fit.LevelSurprise)
            {
                mechanicsFit = alike;
                fit = Fit(Described, n => [.. Mechanics(n).Select(found => Exactly(found.Value))]);
            }
        }

        Misfit = Math.Sqrt(Math.Max(fit.Curves.Values.Average(curve => curve.SquaredMisfit(fit.Sizes)), 0));
    }

    /// <summary>See <see cref="Calibration.Misfit"/>.</summary>
    public double Misfit { get; }

    /// <summary>What the user must know of the rig file's patterns.</summary>
    public IEnumerable<string> Doubts =>
        mechanicsFit == fit
            ? []
            :
            [
                "The elements' own patterns fit the turned array worse than their mean, which therefore gave the "
                    + "rotators' figures. Patterns that were measured in the array hold only near the rotations "
                    + "at which they were measured.",
            ];

    /// <inheritdoc cref="ElementCurve.Channel"/>
    public Departure Channel(int element) => fit.Curves[element].Channel(fit.Sizes);

    public RotatorCalibration? Rotator(int element)
    {
        if (!parts.HasFlag(CalibrationParts.Rotators))
            return previous?.Elements[element].Rotator;

        // Backlash is read from the pattern's slope, which is known no better than the model fits.
        return Turns(element) && Mechanics(element) is [var zero, var scale, var backlash]
            ? new RotatorCalibration(zero, scale, backlash.Widened(Misfit * backlash.Value), senses[element] == 0)
            : null;
    }

    public IReadOnlyList<PatternSample> Pattern(int element)
    {
        if (!parts.HasFlag(CalibrationParts.Patterns))
            return KeptPattern(element);
        ElementCurve curve = fit.Curves[element];
        Func<double, Departure> departure = curve.PatternDeparture(fit.Sizes);
        int first = (int)Math.Floor(curve.Reach.FromDeg / PatternStepDeg);
        int last = (int)Math.Ceiling(curve.Reach.ToDeg / PatternStepDeg);
        return
        [
            .. Enumerable
                .Range(first, last - first + 1)
                .Select(step => step * PatternStepDeg)
                .Select(angle => new PatternSample(angle, departure(angle))),
        ];
    }

    private static Estimate Exactly(double value) => new(value, 0);

    private Estimate[] Mechanics(int element) => mechanicsFit.Curves[element].Mechanics(mechanicsFit.Sizes);

    private bool Turns(int element) => Described(element).MaxDeg > Described(element).MinDeg;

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

    private CurveFit FitMechanics(Func<int, Element> believed)
    {
        CurveFit wide = Fit(believed, n => MechanicsBefore(n, Wide));
        return wide.Sizes.Coupling > SlightCoupling ? Fit(believed, n => MechanicsBefore(n, Narrow)) : wide;
    }

    private CurveFit Fit(Func<int, Element> believed, Func<int, Estimate[]> mechanics) =>
        new(
            live.Select(n => new CurvePrior(
                n,
                layout.Array.Neighbourhood(n),
                believed(n),
                mechanics(n),
                KeptPattern(n)
            )),
            poses,
            parts.HasFlag(CalibrationParts.Patterns),
            cancellation
        );

    /// <summary>The live elements' geometric mean, without phase. Null where they are all alike.</summary>
    private ElementPattern? MeanPattern()
    {
        double[] anglesDeg = [.. Enumerable.Range(-180, 360).Select(angle => (double)angle)];
        double[][] fields =
        [
            .. anglesDeg.Select(angle => live.Select(n => Described(n).Pattern.Response(angle).Magnitude).ToArray()),
        ];
        return fields.All(each => each.Min() == each.Max())
            ? null
            : ElementPattern.Tabulated(anglesDeg, [.. fields.Select(each => (Complex)each.GeometricMean())]);
    }

    private Element Described(int n) => layout.Array.Elements[n];

    private sealed record MechanicsSpread(double ZeroDeg, double Scale);
}
