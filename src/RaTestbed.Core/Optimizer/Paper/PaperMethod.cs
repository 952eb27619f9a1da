using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// The method of Feng et al.: the closed form for one beam, and otherwise Algorithm 3, which alternates Algorithms 1
/// and 2.
/// </summary>
internal static class PaperMethod
{
    /// <summary>The paper's delta_th: a step that adds less linear gain than this ends a loop.</summary>
    public const double Threshold = 0.01;

    private const int MaxAlternations = 100;
    private const int MaxApproximations = 200;

    // The barrier weight of each convex step: about 0.0001 dB.
    private const double Smoothing = 1e-5;

    // A signal in a null has no tangent, so its field counts as at least this share of the strongest.
    private const double LeastFieldShare = 1e-6;

    public static Design Solve(Problem problem, Scene scene, Rng rng, Deadline deadline)
    {
        if (ClosedForm(problem, scene) is { } exact)
            return exact;
        double[] anglesDeg = Array.ConvertAll(problem.Rotators, rotator => rotator.Nearest(0));
        double[] rotationsDeg = Rotator.Spread(problem.Rotators, anglesDeg, problem.Elements);
        var weights = new Complex[problem.Elements];
        for (int n = 0; n < weights.Length; n++)
            weights[n] = rng.UnitPhasor() / Math.Sqrt(weights.Length);
        ParticleSwarm? swarm = Array.Exists(problem.Rotators, rotator => rotator.Moves)
            ? new ParticleSwarm(problem, rng)
            : null;
        double gain = double.NegativeInfinity;
        for (int alternation = 0; alternation < MaxAlternations && swarm is not null && !deadline.Passed; alternation++)
        {
            weights = SuccessiveConvexApproximation(FixedDual.At(problem, rotationsDeg), weights, deadline);
            double reached = swarm.Search(weights, anglesDeg, deadline);
            rotationsDeg = Rotator.Spread(problem.Rotators, anglesDeg, problem.Elements);
            if (reached - gain < Threshold)
                break;
            gain = reached;
        }

        // The swarm reads patterns from tables, so Algorithm 1 has the last word, on the patterns themselves.
        return SectorExchange.Solve(problem, scene, deadline, (posed, _) =>
        {
            weights = SuccessiveConvexApproximation(FixedDual.At(posed, rotationsDeg), weights, deadline);
            return new RotationsAndWeights(rotationsDeg, weights);
        });
    }

    /// <summary>
    /// One signal and no interferer: every boresight faces the signal, and w = v / |v|. Null for any other scene.
    /// </summary>
    public static Design? ClosedForm(Problem problem, Scene scene)
    {
        if (problem.Directions > 1)
            return null;
        double signalDeg = problem.DirectionsDeg[0];
        double[] rotationsDeg = Rotator.Spread(
            problem.Rotators,
            Array.ConvertAll(problem.Rotators, _ => signalDeg - Units.BroadsideDeg),
            problem.Elements
        );
        Complex[] responses = problem.Array.Responses(rotationsDeg, signalDeg);
        double norm = Math.Sqrt(responses.Sum(Units.Power));
        return norm > 0
            ? Design.Meeting(
                scene,
                problem.Array,
                rotationsDeg,
                Array.ConvertAll(responses, response => response / norm)
            )
            : null;
    }

    /// <summary>
    /// Problem P3.1, solved to optimality: each signal's gain is replaced by its tangent 2 Re(conj(y0) y) - |y0|^2 at
    /// the weights given. Adding the largest |y0|^2 to the objective keeps it positive, as the dual needs, even from a
    /// start that breaks the cap.
    /// </summary>
    public static Complex[] ConvexStep(FixedDual dual, Complex[] weights)
    {
        Complex[] fields = [.. Enumerable.Range(0, dual.Signals).Select(k => dual.Output(weights, k))];
        double largest = fields.Max(Units.Power) + Units.Tiny;
        for (int k = 0; k < fields.Length; k++)
        {
            dual.Phases[k] = -fields[k].Phase;
            dual.Shares[k] = 0.5 / Math.Max(fields[k].Magnitude, LeastFieldShare * Math.Sqrt(largest));
            dual.Offsets[k] = ((largest * (1 + Problem.LeastOffsetShare)) - Units.Power(fields[k])) * dual.Shares[k];
        }

        dual.Solve(Smoothing);
        return dual.Weights();
    }

    // Algorithm 1.
    private static Complex[] SuccessiveConvexApproximation(FixedDual dual, Complex[] weights, Deadline deadline)
    {
        double gain = double.NegativeInfinity;
        for (int i = 0; i < MaxApproximations; i++)
        {
            weights = ConvexStep(dual, weights);
            double reached = dual.MinGain(weights);
            if (reached - gain < Threshold || deadline.Passed)
                break;
            gain = reached;
        }

        return weights;
    }
}
