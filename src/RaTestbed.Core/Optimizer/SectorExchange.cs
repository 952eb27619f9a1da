using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// A sector's gain may peak over the cap between its samples. Each such peak becomes one more interferer, and the
/// design is solved again.
/// </summary>
internal static class SectorExchange
{
    private const int MaxPasses = 12;
    private const double ToleranceDb = 0.002;

    public static Design Solve(
        Problem problem,
        Scene scene,
        Deadline deadline,
        Func<Problem, int, (double[] RotationsDeg, Complex[] Weights)> solve
    )
    {
        Design? best = null;
        for (int pass = 0; ; pass++)
        {
            (double[] rotationsDeg, Complex[] weights) = solve(problem, pass);
            List<double> overDeg = Sectors.PeaksNear(
                scene,
                new Design(problem.Array, rotationsDeg, weights),
                ToleranceDb
            );
            Design design = Design.Meeting(scene, problem.Array, rotationsDeg, weights);
            best = best is null || design.MinGainDb > best.MinGainDb ? design : best;
            if (
                overDeg.Count == 0
                || pass == MaxPasses
                || problem.Interferers + overDeg.Count > 2 * SolveRules.MaxSamples
                || deadline.Passed
            )
            {
                return best;
            }
            problem = problem.WithInterferers(overDeg);
        }
    }
}
