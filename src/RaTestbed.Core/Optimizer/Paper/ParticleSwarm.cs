using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// The paper's Algorithm 2: particle swarm optimization of the rotations, for given weights. It departs from the letter
/// in two ways, without which it falls far short of the paper's figures: the present rotations are one of the
/// particles, and it stops only after many iterations in a row have gained under the threshold.
/// </summary>
internal sealed class ParticleSwarm
{
    private const int Particles = 200;
    private const int Iterations = 100;
    private const int Patience = 60;
    private const double FirstInertia = 0.9;
    private const double LastInertia = 0.2;
    private const double Learning = 1.5;
    private const double Penalty = 1e6;
    private const double TableDeg = 0.1;

    private readonly Problem problem;
    private readonly Rng rng;
    private readonly AngleGrid grid;
    private readonly int size;
    private readonly double[] positions;
    private readonly double[] velocities;
    private readonly double[] ownBest;
    private readonly double[] ownFitness;
    private readonly double[] pointsPerDeg;
    private readonly Complex[] factors;
    private readonly Complex[] fields;
    private readonly double cap;

    // The cap, in its own units, with room for the tables' error at the present rotations.
    private double allowed;

    public ParticleSwarm(Problem problem, Rng rng)
    {
        this.problem = problem;
        this.rng = rng;
        grid = new AngleGrid(problem, TableDeg, even: true);
        size = problem.Rotators.Length;
        positions = new double[Particles * size];
        velocities = new double[Particles * size];
        ownBest = new double[Particles * size];
        ownFitness = new double[Particles];
        factors = new Complex[problem.Steering.Length];
        fields = new Complex[problem.Directions];
        pointsPerDeg = Array.ConvertAll(grid.AnglesDeg, anglesDeg =>
            anglesDeg.Length > 1 ? (anglesDeg.Length - 1) / (anglesDeg[^1] - anglesDeg[0]) : 0
        );
        cap = Units.PowerOfDb(problem.CapDb);
    }

    /// <summary>Replaces the angles by the best that the swarm finds, and returns their fitness.</summary>
    [MethodImpl(Kernels.Hot)]
    public double Search(Complex[] weights, double[] bestDeg, Deadline deadline)
    {
        double best = RandomRestart(weights, bestDeg);
        double last = double.NegativeInfinity;
        for (int t = 1, stale = 0; t <= Iterations && stale < Patience && !deadline.Passed; t++)
        {
            double inertia = FirstInertia - ((FirstInertia - LastInertia) * t / Iterations);
            for (int s = 0; s < Particles; s++)
            {
                Span<double> position = positions.AsSpan(s * size, size);
                Span<double> velocity = velocities.AsSpan(s * size, size);
                Span<double> own = ownBest.AsSpan(s * size, size);
                double toOwn = Learning * rng.Uniform();
                double toBest = Learning * rng.Uniform();
                for (int r = 0; r < position.Length; r++)
                {
                    velocity[r] =
                        (inertia * velocity[r])
                        + (toOwn * (own[r] - position[r]))
                        + (toBest * (bestDeg[r] - position[r]));
                    position[r] = problem.Rotators[r].Nearest(position[r] + velocity[r]);
                }

                Judge(s, bestDeg, ref best);
            }

            (stale, last) = best - last < PaperMethod.Threshold ? (stale + 1, last) : (0, best);
        }

        return best;
    }

    private double RandomRestart(Complex[] weights, double[] bestDeg)
    {
        for (int i = 0; i < factors.Length; i++)
            factors[i] = Complex.Conjugate(weights[i / fields.Length]) * problem.Steering[i];
        Fitness(bestDeg);
        allowed = fields.Skip(problem.Signals).Select(Units.Power).Append(1).Max();
        Array.Fill(ownFitness, double.NegativeInfinity);
        Array.Clear(velocities);
        for (int i = 0; i < positions.Length; i++)
        {
            Rotator rotator = problem.Rotators[i % size];
            positions[i] = i < size ? bestDeg[i] : rotator.Nearest(rng.Uniform(rotator.MinDeg, rotator.MaxDeg));
        }

        double best = double.NegativeInfinity;
        for (int s = 0; s < Particles; s++)
            Judge(s, bestDeg, ref best);
        return best;
    }

    private void Judge(int particle, double[] bestDeg, ref double best)
    {
        ReadOnlySpan<double> position = positions.AsSpan(particle * size, size);
        double fitness = Fitness(position);
        if (fitness > ownFitness[particle])
        {
            ownFitness[particle] = fitness;
            position.CopyTo(ownBest.AsSpan(particle * size));
        }

        if (fitness > best)
        {
            best = fitness;
            position.CopyTo(bestDeg);
        }
    }

    // The weakest signal's gain, less the penalty times the gain of each interferer that is over the cap.
    [MethodImpl(Kernels.Hot)]
    private double Fitness(ReadOnlySpan<double> anglesDeg)
    {
        Array.Clear(fields);
        for (int r = 0; r < anglesDeg.Length; r++)
        {
            Rotator rotator = problem.Rotators[r];
            foreach (int n in rotator.Members)
            {
                double place = (anglesDeg[r] - rotator.MinDeg) * pointsPerDeg[r];
                grid.TableOf(n).AddBetween(place, factors.AsSpan(n * fields.Length, fields.Length), fields);
            }
        }

        double weakest = double.PositiveInfinity;
        double over = 0;
        for (int d = 0; d < fields.Length; d++)
        {
            double gain = Units.Power(fields[d]);
            if (d < problem.Signals)
                weakest = Math.Min(weakest, gain);
            else if (gain > allowed)
                over += gain * cap;
        }

        return weakest - (Penalty * over);
    }
}
