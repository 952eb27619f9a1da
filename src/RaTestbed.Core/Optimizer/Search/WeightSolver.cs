using System.Numerics;

namespace RaTestbed.Core;

/// <summary>Weights w with |w| at most 1 that meet every cap, and the weakest signal's gain |w^H h|^2.</summary>
internal sealed record WeightDesign(Complex[] Weights, double MinGainDb);

/// <summary>
/// The best weights for given responses, such as measured ones. It is convex but for the beams' phases, which get many
/// starts.
/// </summary>
internal static class WeightSolver
{
    // Barrier weights: a rough one finds the peak, and a fine one gives the weights to about 0.0001 dB.
    private const double RoughSmoothing = 1e-3;
    private const double FineSmoothing = 1e-5;

    private static readonly StoppingRule RoughClimb = new(1e-5, MaxSteps: 40);
    private static readonly StoppingRule FineClimb = new(1e-7, MaxSteps: 20);

    public static WeightDesign Solve(
        IReadOnlyList<Complex[]> signals,
        IReadOnlyList<Complex[]> interferers,
        IReadOnlyList<double> capPowers,
        CancellationToken cancellation = default
    )
    {
        WeightDesign design = LocalOptima(signals, interferers, capPowers, 1, new Deadline(cancellation))[0];
        cancellation.ThrowIfCancellationRequested();
        return design;
    }

    /// <summary>Up to so many designs with different phases, best first.</summary>
    public static List<WeightDesign> LocalOptima(
        IReadOnlyList<Complex[]> signals,
        IReadOnlyList<Complex[]> interferers,
        IReadOnlyList<double> capPowers,
        int most,
        Deadline deadline
    )
    {
        if (signals.Count == 0 || capPowers.Count != interferers.Count || !capPowers.All(cap => cap > 0))
            throw new ArgumentException("Weights need a signal, and a positive cap for each interferer.");
        if (!signals.Concat(interferers).All(row => row.Length == signals[0].Length && row.All(Complex.IsFinite)))
            throw new ArgumentException("Each direction needs a finite response for each element.");
        FixedDual dual = FixedDual.For(signals, interferers, capPowers);
        var ascent = new NewtonAscent(dual);
        var found = new List<SearchPoint>();
        for (int start = 0; start == 0 || (start < PhaseStarts.Count(signals.Count) && !deadline.Passed); start++)
        {
            PhaseStarts.Fill(start, dual.Phases);
            dual.Solve(RoughSmoothing);
            ascent.Climb(RoughClimb, deadline);
            dual.Sharpen(FineSmoothing);
            ascent.Climb(FineClimb, deadline);
            found.Add(SearchPoint.Of(dual));
        }

        return
        [
            .. SearchPoint
                .Best(found, most)
                .Select(point =>
                {
                    point.Phases.CopyTo(dual.Phases, 0);
                    dual.Solve(FineSmoothing);
                    Complex[] weights = dual.Weights();
                    return new WeightDesign(weights, Units.Db(dual.MinGain(weights)));
                }),
        ];
    }
}
