using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>What one element's curve starts from.</summary>
/// <param name="Index">Its place in the array.</param>
/// <param name="Neighbourhood">It, and the elements that stand next to it.</param>
/// <param name="Element">With the pattern that it is believed to have.</param>
/// <param name="Mechanics">Zero, scale and backlash, as known before.</param>
/// <param name="KnownPattern">A measured departure from that pattern, to keep.</param>
internal sealed record CurvePrior(
    int Index,
    int[] Neighbourhood,
    Element Element,
    Estimate[] Mechanics,
    IReadOnlyList<PatternSample> KnownPattern
);

/// <summary>
/// Fits all elements' curves, with the poses' common phases and the sizes of what the model leaves out.
/// </summary>
internal sealed class CurveFit
{
    /// <summary>Residuals may say that the noise is less than was measured, but not under a tenth of it.</summary>
    private const double LeastNoiseScale = 0.1;

    // Gauss-Newton has converged after five steps, and the common phases after three passes.
    private const int Steps = 5;
    private const int PhasePasses = 3;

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

    private readonly IReadOnlyList<PoseResponses> poses;
    private readonly double[] departures;

    /// <param name="priors">One for each live element.</param>
    /// <param name="poses">The responses at each pose, home first.</param>
    /// <param name="withPatterns">Whether the patterns may depart from those believed.</param>
    /// <param name="cancellation">Stops the fit.</param>
    public CurveFit(
        IEnumerable<CurvePrior> priors,
        IReadOnlyList<PoseResponses> poses,
        bool withPatterns,
        CancellationToken cancellation
    )
    {
        this.poses = poses;
        departures = withPatterns ? Departures : Departures[..1];
        double misfitPerSpare = poses.Sum(at => at.Fit.Misfit) / Math.Max(poses.Sum(at => at.Fit.Spare), 1);
        double noiseScale = Math.Max(Math.Sqrt(misfitPerSpare), LeastNoiseScale);
        Curves = priors.ToDictionary(prior => prior.Index, prior => new ElementCurve(prior, poses, noiseScale));
        ElementCurve[] all = [.. Curves.Values];
        for (int step = 0; step < Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (ElementCurve curve in all)
                curve.Step(Sizes);
            RemoveCommonPhases(all);

            // Choosing the sizes is the costly part, so it waits for the first steps and skips one.
            if (step is 1 or 2 or Steps - 1)
                Sizes = Likeliest(all, cancellation);
        }
    }

    /// <summary>By each element's place.</summary>
    public IReadOnlyDictionary<int, ElementCurve> Curves { get; }

    public Hyperparameters Sizes { get; private set; } = FirstSizes;

    /// <summary>Of two fits, the levels favour the one with less.</summary>
    public double LevelSurprise => Curves.Values.Sum(curve => curve.LevelFit(Sizes).Surprise);

    /// <summary>
    /// No reading shows a pose's common phase. It is taken as that which best fits all elements, each against its own
    /// curve.
    /// </summary>
    private void RemoveCommonPhases(ElementCurve[] all)
    {
        for (int pass = 0; pass < PhasePasses; pass++)
        {
            double[][] expected = [.. all.Select(curve => curve.ExpectedPhases(Sizes))];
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
        return Couplings.Select(With).MinBy(choice => choice.Surprise).Sizes;

        Choice With(double coupling)
        {
            cancellation.ThrowIfCancellationRequested();
            Choice even = Best(
                size => Sizes with { Coupling = coupling, EvenLevel = size },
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

    private readonly record struct Choice(Hyperparameters Sizes, double Surprise);
}
