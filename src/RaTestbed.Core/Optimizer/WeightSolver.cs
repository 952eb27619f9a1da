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
        var ascent = new Ascent(dual);
        var found = new List<Candidate>();
        for (int start = 0; start == 0 || (start < PhaseStarts.Count(signals.Count) && !deadline.Passed); start++)
        {
            PhaseStarts.Fill(start, dual.Phases);
            dual.Solve(1e-3);
            ascent.Climb(1e-5, 40, deadline);
            dual.Sharpen(1e-5);
            ascent.Climb(1e-7, 20, deadline);
            found.Add(Candidate.Of(dual));
        }

        return
        [
            .. Candidate
                .Best(found, most)
                .Select(candidate =>
                {
                    candidate.Phases.CopyTo(dual.Phases, 0);
                    dual.Solve(1e-5);
                    Complex[] weights = dual.Weights();
                    return new WeightDesign(weights, Units.Db(dual.MinGain(weights)));
                }),
        ];
    }
}
