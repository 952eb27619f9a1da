using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// The moves of <see cref="IteratedLocalSearch"/>, with one thread's storage. Each chooses a start in its own way, and
/// climbs to a local optimum by <see cref="NewtonAscent"/>.
/// </summary>
internal sealed class LocalSearch
{
    // Barrier weights, which are also the relative accuracies of the solves.
    private const double RoughSmoothing = 2e-3;
    private const double FineSmoothing = 3e-5;
    private const double RelaxedSmoothing = 5e-3;

    // The barrier weights of a first look at the relaxation, and at its peaks.
    private const double SurveySmoothing = 0.03;
    private const double PeakSmoothing = 3e-4;

    // The relaxation's soft maximum is sharpened in these stages, so that early steps see past small peaks.
    private const int SoftMaximum = 4;
    private const int MediumMaximum = 6;
    private const int SharpMaximum = 8;

    // Of twelve perturbations five hop, two jump anywhere, one faces a signal, and four swap.
    private const int PerturbationKinds = 12;
    private const int HopsBelow = 5;
    private const int JumpsBelow = 7;
    private const int SingleMovesBelow = 8;

    // Angles that tell one basin from another: about a fifth of the 3GPP element's 65-degree beam.
    private const double NearSignalDeviationDeg = 15;
    private const double LeastSwapDeg = 15;
    private const double LeastHopDeg = 12;
    private const double SameStepDeg = 0.1;

    // Every hop is taken to lose this share more, so that chance chooses among those that lose nearly nothing.
    private const double LeastHopLoss = 0.02;

    // Polishing refines the splines until the level moves less than this, or their knots are this close.
    private const double SettledLevel = 3e-5;
    private const double MostKnotsPerDegree = 500;

    // What a fine climb may still add to a rough one's level, and the least rise that is not rounding.
    private const double FineClimbMargin = 1e-3;
    private const double LeastRise = 1e-6;
    private const int MaxSteppingPasses = 8;
    private const int MaxSwapTries = 8;

    private static readonly StoppingRule FirstRelaxedClimb = new(3e-4, MaxSteps: 12);
    private static readonly StoppingRule SecondRelaxedClimb = new(2e-4, MaxSteps: 6);
    private static readonly StoppingRule RoughClimb = new(5e-5, MaxSteps: 40);
    private static readonly StoppingRule FineClimb = new(2e-6, MaxSteps: 40);
    private static readonly StoppingRule PolishingClimb = new(1e-7, MaxSteps: 100);
    private static readonly StoppingRule CornerClimb = new(1e-7, MaxSteps: 40);

    private readonly Problem problem;
    private readonly AngleGrid grid;
    private readonly Deadline deadline;
    private readonly RelaxedDual relaxed;
    private readonly TurningDual dual;
    private readonly NewtonAscent relaxedAscent;
    private readonly NewtonAscent ascent;
    private readonly Complex[] coefficients;
    private readonly double[] powers;
    private readonly double[] kept;
    private readonly int[] movable;

    public LocalSearch(Problem problem, AngleGrid grid, Deadline deadline)
    {
        this.problem = problem;
        this.grid = grid;
        this.deadline = deadline;
        relaxed = new RelaxedDual(problem, grid) { Deadline = deadline };
        dual = new TurningDual(problem) { Deadline = deadline };
        relaxedAscent = new NewtonAscent(relaxed);
        ascent = new NewtonAscent(dual);
        coefficients = new Complex[problem.Directions];
        powers = new double[grid.Width];
        kept = new double[dual.Size];
        var moving = new List<int>();
        for (int r = 0; r < problem.Rotators.Length; r++)
        {
            if (problem.Rotators[r].Moves)
                moving.Add(r);
        }

        movable = [.. moving];
    }

    public long Steps => dual.Steps;

    /// <summary>The relaxation at one of the starting phases, roughly.</summary>
    public SearchPoint EvaluateRelaxation(int start)
    {
        PhaseStarts.Fill(start, relaxed.Phases);
        relaxed.Sharpness = SoftMaximum;
        relaxed.Solve(SurveySmoothing);
        return SearchPoint.Of(relaxed);
    }

    /// <summary>
    /// The nearest peak of the relaxation over the phases. Its level is about the most that designs near it can reach.
    /// </summary>
    public SearchPoint MaximizeRelaxation(SearchPoint start)
    {
        relaxed.Sharpness = SoftMaximum;
        start.LoadInto(relaxed, RelaxedSmoothing);
        relaxed.Minimize();
        relaxedAscent.Climb(FirstRelaxedClimb, deadline);
        relaxed.Sharpness = MediumMaximum;
        relaxed.Minimize();
        relaxedAscent.Climb(SecondRelaxedClimb, deadline);
        relaxed.Sharpness = SharpMaximum;
        relaxed.Minimize();
        relaxed.Sharpen(PeakSmoothing);
        return SearchPoint.Of(relaxed) with { Level = relaxed.LevelAt(relaxed.PeakEnergy) };
    }

    /// <summary>
    /// Draws rotations from a relaxation, and climbs from them. Null where that cannot reach the goal.
    /// </summary>
    public SearchPoint? RandomizedRounding(SearchPoint relaxation, Rng rng, double goal)
    {
        relaxed.Sharpness = SharpMaximum - rng.Below(3);
        relaxation.LoadInto(relaxed, RelaxedSmoothing);
        relaxed.Minimize(double.PositiveInfinity);
        relaxation.LoadInto(dual, RoughSmoothing);
        relaxed.Draw(rng, dual.AnglesDeg);
        return Resume(goal);
    }

    /// <summary>Climbs from random rotations and phases, for scenes that the relaxation describes badly.</summary>
    public SearchPoint? RandomRestart(Rng rng, double goal)
    {
        bool anywhere = rng.Below(2) == 0;
        for (int r = 0; r < dual.AnglesDeg.Length; r++)
            dual.AnglesDeg[r] = anywhere ? Anywhere(r, rng) : NearSignal(r, rng);
        for (int k = 0; k < problem.Signals; k++)
            dual.Phases[k] = rng.Uniform(0, 2 * Math.PI);
        dual.Solve(RoughSmoothing);
        return Climb(goal);
    }

    /// <summary>Throws one to three rotators of a design into other basins, and climbs again.</summary>
    public SearchPoint? Perturb(SearchPoint from, Rng rng, double goal)
    {
        from.LoadInto(dual, RoughSmoothing);
        double[] angles = dual.AnglesDeg;
        dual.Coefficients(dual.Multipliers, coefficients);
        int kind = rng.Below(PerturbationKinds);
        for (int left = 1 + rng.Below(kind < SingleMovesBelow ? 3 : 2); left > 0; left--)
        {
            int r = movable[rng.Below(movable.Length)];
            if (kind < HopsBelow)
                Hop(rng);
            else if (kind < SingleMovesBelow)
                angles[r] = kind < JumpsBelow ? Anywhere(r, rng) : NearSignal(r, rng);
            else
                Swap(r, rng);
        }

        return Resume(goal);
    }

    /// <summary>
    /// Climbs to full accuracy from a design's rotations and phases, whose multipliers may belong to other directions.
    /// Where the optimum lies on a corner of a pattern, the splines close in on it for as long as that pays.
    /// </summary>
    public SearchPoint Polish(SearchPoint from)
    {
        from.AnglesDeg.CopyTo(dual.AnglesDeg, 0);
        from.Phases.CopyTo(dual.Phases, 0);
        dual.Solve(FineSmoothing);
        ascent.Climb(PolishingClimb, deadline);
        for (
            double before = double.NegativeInfinity;
            Math.Abs(dual.Level - before) > SettledLevel
                && dual.KnotsPerDegree < MostKnotsPerDegree
                && !deadline.Passed;

        )
        {
            before = dual.Level;
            dual.KnotsPerDegree = dual.KnotsPerDegree * 4;
            dual.Prepare();
            dual.Minimize();
            ascent.Climb(CornerClimb, deadline);
        }

        dual.KnotsPerDegree = PatternSpline.PerDegree;
        return SearchPoint.Of(dual);
    }

    private double Anywhere(int r, Rng rng) => grid.AnglesDeg[r][rng.Below(grid.AnglesDeg[r].Length)];

    private double NearSignal(int r, Rng rng) =>
        problem
            .Rotators[r]
            .Nearest(
                problem.DirectionsDeg[rng.Below(problem.Signals)]
                    - Units.BroadsideDeg
                    + rng.Normal(NearSignalDeviationDeg)
            );

    // Two rotators that face different ways change places, which keeps the beams in balance.
    private void Swap(int r, Rng rng)
    {
        double[] angles = dual.AnglesDeg;
        int other = r;
        for (int tries = 0; tries < MaxSwapTries && Math.Abs(angles[other] - angles[r]) < LeastSwapDeg; tries++)
        {
            other =
                rng.Below(2) == 0
                    ? movable[rng.Below(movable.Length)]
                    : Math.Clamp(r + rng.Below(5) - 2, 0, angles.Length - 1);
        }

        double wasDeg = angles[r];
        angles[r] = problem.Rotators[r].Nearest(angles[other]);
        angles[other] = problem.Rotators[other].Nearest(wasDeg);
    }

    // Of a few rotators, moves the one that gives up least of the Lagrangian by going to another of its peaks.
    private void Hop(Rng rng)
    {
        int chosen = -1;
        double chosenDeg = 0;
        double leastLoss = double.PositiveInfinity;
        for (int tries = 0; tries < 3 + (movable.Length / 8); tries++)
        {
            int r = movable[rng.Below(movable.Length)];
            double[] anglesDeg = grid.AnglesDeg[r];
            double top = grid.Scan(r, coefficients, powers);
            bool glides = problem.Rotators[r].Glides;
            for (int j = 0; j < anglesDeg.Length; j++)
            {
                bool peak =
                    (j == 0 || powers[j] >= powers[j - 1]) && (j == anglesDeg.Length - 1 || powers[j] >= powers[j + 1]);
                if (
                    (glides && !peak)
                    || Math.Abs(anglesDeg[j] - dual.AnglesDeg[r]) < (glides ? LeastHopDeg : SameStepDeg)
                )
                {
                    continue;
                }
                double loss = (top - powers[j] + (LeastHopLoss * top)) * rng.Uniform();
                if (loss < leastLoss)
                {
                    chosen = r;
                    chosenDeg = anglesDeg[j];
                    leastLoss = loss;
                }
            }
        }

        if (chosen < 0)
        {
            chosen = movable[rng.Below(movable.Length)];
            chosenDeg = Anywhere(chosen, rng);
        }

        dual.AnglesDeg[chosen] = chosenDeg;
    }

    private SearchPoint? Resume(double goal)
    {
        dual.Prepare();
        dual.Minimize();
        return Climb(goal);
    }

    private SearchPoint? Climb(double goal)
    {
        ascent.Climb(RoughClimb, deadline, goal);
        for (int pass = 0; pass < MaxSteppingPasses && StepCoarseRotators(); pass++)
            ascent.Climb(RoughClimb, deadline, goal);
        if (dual.Level < goal - FineClimbMargin)
            return null;
        dual.Sharpen(FineSmoothing);
        ascent.Climb(FineClimb, deadline, goal);
        return SearchPoint.Of(dual);
    }

    // The value is concave in a rotator's share of the energy, so only an angle with a larger share can raise it.
    private bool StepCoarseRotators()
    {
        bool moved = false;
        foreach (int r in movable)
        {
            if (problem.Rotators[r].Glides || deadline.Passed)
                continue;
            double[] anglesDeg = grid.AnglesDeg[r];
            dual.Coefficients(dual.Multipliers, coefficients);
            int top = powers.AsSpan().IndexOf(grid.Scan(r, coefficients, powers));
            int now = (int)Math.Round((dual.AnglesDeg[r] - anglesDeg[0]) / problem.Rotators[r].StepDeg);
            if (powers[top] <= powers[now])
                continue;
            int next =
                now + 1 < anglesDeg.Length && (now == 0 || powers[now + 1] > powers[now - 1]) ? now + 1 : now - 1;
            moved |=
                TryAngle(r, anglesDeg[top])
                || (next != top && powers[next] > powers[now] && TryAngle(r, anglesDeg[next]));
        }

        return moved;
    }

    private bool TryAngle(int r, double angleDeg)
    {
        double before = dual.Value;
        double wasDeg = dual.AnglesDeg[r];
        dual.Multipliers.CopyTo(kept, 0);
        dual.AnglesDeg[r] = angleDeg;
        dual.Prepare();
        if (dual.Minimize(before + LeastRise))
            return true;
        dual.AnglesDeg[r] = wasDeg;
        kept.CopyTo(dual.Multipliers, 0);
        dual.Restart(dual.Smoothing);
        dual.Prepare();
        dual.Minimize();
        return false;
    }
}
