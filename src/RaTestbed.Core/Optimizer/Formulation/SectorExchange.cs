using System.Numerics;

namespace RaTestbed.Core;

/// <summary>An answer for the sampled directions alone, which may exceed the cap between them.</summary>
internal sealed record RotationsAndWeights(double[] RotationsDeg, Complex[] Weights);

/// <summary>
/// The exchange method of semi-infinite programming. A sector's gain may peak over the cap between its samples. Each
/// such peak becomes one more interferer, and the design is solved again.
/// <code>
///   samples += { psi in a sector : G(psi) is a local maximum, and over the cap }
/// </code>
/// </summary>
internal static class SectorExchange
{
    private const int MaxPasses = 12;
    private const double ToleranceDb = 0.002;

    public static Design Solve(
        Problem problem,
        Scene scene,
        Deadline deadline,
        Func<Problem, int, RotationsAndWeights> solve
    )
    {
        Design? best = null;
        for (int pass = 0; ; pass++)
        {
            RotationsAndWeights found = solve(problem, pass);
            List<double> overDeg = SectorPeaks.OverCap(
                scene,
                new Design(problem.Array, found.RotationsDeg, found.Weights),
                ToleranceDb
            );
            Design design = Design.Meeting(scene, problem.Array, found.RotationsDeg, found.Weights);
            best = best is null || design.MinGainDb > best.MinGainDb ? design : best;
            if (
                overDeg.Count == 0
                || pass == MaxPasses
                || problem.Interferers + overDeg.Count > 2 * Sectors.MaxSamples
                || deadline.Passed
            )
            {
                return best;
            }
            problem = problem.WithInterferers(overDeg);
        }
    }
}
