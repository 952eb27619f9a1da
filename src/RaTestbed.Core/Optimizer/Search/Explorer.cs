using System.Numerics;

namespace RaTestbed.Core;

/// <summary>One thread's tools for the search: each method is one job, and finds one local optimum.</summary>
internal sealed class Explorer
{
    private const double Rough = 2e-3;
    private const double Fine = 3e-5;
    private const double Mixing = 5e-3;

    private readonly Problem problem;
    private readonly AngleGrid grid;
    private readonly Deadline deadline;
    private readonly RelaxedDual relaxed;
    private readonly TurningDual dual;
    private readonly Ascent relaxedAscent;
    private readonly Ascent ascent;
    private readonly Complex[] coefficients;
    private readonly double[] powers;
    private readonly double[] kept;
    private readonly int[] movable;

    public Explorer(Problem problem, AngleGrid grid, Deadline deadline)
    {
        this.problem = problem;
        this.grid = grid;
        this.deadline = deadline;
        relaxed = new RelaxedDual(problem, grid) { Deadline = deadline };
        dual = new TurningDual(problem) { Deadline = deadline };
        relaxedAscent = new Ascent(relaxed);
        ascent = new Ascent(dual);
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
    public Candidate Survey(int start)
    {
        PhaseStarts.Fill(start, relaxed.Phases);
        relaxed.Sharpness = 4;
        relaxed.Solve(0.03);
        return Candidate.Of(relaxed);
    }

    /// <summary>
    /// The nearest peak of the relaxation over the phases. Its level is about the most that designs near it can reach.
    /// </summary>
    public Candidate Relax(Candidate start)
    {
        relaxed.Sharpness = 4;
        start.LoadInto(relaxed, Mixing);
        relaxed.Minimize();
        relaxedAscent.Climb(3e-4, 12, deadline);
        relaxed.Sharpness = 6;
        relaxed.Minimize();
        relaxedAscent.Climb(2e-4, 6, deadline);
        relaxed.Sharpness = 8;
        relaxed.Minimize();
        relaxed.Sharpen(3e-4);
        return Candidate.Of(relaxed) with { Level = relaxed.LevelAt(relaxed.PeakEnergy) };
    }

    /// <summary>
    /// Draws rotations from a relaxation, and climbs from them. Null where that cannot reach the goal.
    /// </summary>
    public Candidate? Round(Candidate relaxation, Rng rng, double goal)
    {
        relaxed.Sharpness = 8 - rng.Below(3);
        relaxation.LoadInto(relaxed, Mixing);
        relaxed.Minimize(double.PositiveInfinity);
        relaxation.LoadInto(dual, Rough);
        relaxed.Draw(rng, dual.AnglesDeg);
        return Resume(goal);
    }

    /// <summary>Climbs from random rotations and phases, for scenes that the relaxation describes badly.</summary>
    public Candidate? Scatter(Rng rng, double goal)
    {
        bool anywhere = rng.Below(2) == 0;
        for (int r = 0; r < dual.AnglesDeg.Length; r++)
            dual.AnglesDeg[r] = anywhere ? Anywhere(r, rng) : NearSignal(r, rng);
        for (int k = 0; k < problem.Signals; k++)
            dual.Phases[k] = rng.Uniform(0, 2 * Math.PI);
        dual.Solve(Rough);
        return Climb(goal);
    }

    /// <summary>Throws one to three rotators of a design into other basins, and climbs again.</summary>
    public Candidate? Kick(Candidate from, Rng rng, double goal)
    {
        from.LoadInto(dual, Rough);
        double[] angles = dual.AnglesDeg;
        dual.Coefficients(dual.Multipliers, coefficients);
        int kind = rng.Below(12);
        for (int left = 1 + rng.Below(kind < 8 ? 3 : 2); left > 0; left--)
        {
            int r = movable[rng.Below(movable.Length)];
            if (kind < 5)
                Hop(rng);
            else if (kind < 8)
                angles[r] = kind < 7 ? Anywhere(r, rng) : NearSignal(r, rng);
            else
                Swap(r, rng);
        }

        return Resume(goal);
    }

    /// <summary>
    /// Climbs to full accuracy from a design's rotations and phases, whose multipliers may belong to other directions.
    /// Where the optimum lies on a corner of a pattern, the splines close in on it for as long as that pays.
    /// </summary>
    public Candidate Polish(Candidate from)
    {
        from.AnglesDeg.CopyTo(dual.AnglesDeg, 0);
        from.Phases.CopyTo(dual.Phases, 0);
        dual.Solve(Fine);
        ascent.Climb(1e-7, 100, deadline);
        for (
            double before = double.NegativeInfinity;
            Math.Abs(dual.Level - before) > 3e-5 && dual.KnotsPerDegree < 500 && !deadline.Passed;

        )
        {
            before = dual.Level;
            dual.KnotsPerDegree = dual.KnotsPerDegree * 4;
            dual.Prepare();
            dual.Minimize();
            ascent.Climb(1e-7, 40, deadline);
        }

        dual.KnotsPerDegree = PatternSpline.PerDegree;
        return Candidate.Of(dual);
    }

    private double Anywhere(int r, Rng rng) => grid.AnglesDeg[r][rng.Below(grid.AnglesDeg[r].Length)];

    private double NearSignal(int r, Rng rng) =>
        problem.Rotators[r].Nearest(problem.DirectionsDeg[rng.Below(problem.Signals)] - 90 + rng.Normal(15));

    // Two rotators that face different ways change places, which keeps the beams in balance.
    private void Swap(int r, Rng rng)
    {
        double[] angles = dual.AnglesDeg;
        int other = r;
        for (int tries = 0; tries < 8 && Math.Abs(angles[other] - angles[r]) < 15; tries++)
        {
            other =
                rng.Below(2) == 0
                    ? movable[rng.Below(movable.Length)]
                    : Math.Clamp(r + rng.Below(5) - 2, 0, angles.Length - 1);
        }
        (angles[r], angles[other]) = (
            problem.Rotators[r].Nearest(angles[other]),
            problem.Rotators[other].Nearest(angles[r])
        );
    }

    // Of a few rotators, moves the one that gives up least of the Lagrangian by going to another of its peaks.
    private void Hop(Rng rng)
    {
        (int Rotator, double AngleDeg, double Loss) best = (-1, 0, double.PositiveInfinity);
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
                if ((glides && !peak) || Math.Abs(anglesDeg[j] - dual.AnglesDeg[r]) < (glides ? 12 : 0.1))
                    continue;
                double loss = (top - powers[j] + (0.02 * top)) * rng.Uniform();
                if (loss < best.Loss)
                    best = (r, anglesDeg[j], loss);
            }
        }

        if (best.Rotator < 0)
            best.AngleDeg = Anywhere(best.Rotator = movable[rng.Below(movable.Length)], rng);
        dual.AnglesDeg[best.Rotator] = best.AngleDeg;
    }

    private Candidate? Resume(double goal)
    {
        dual.Prepare();
        dual.Minimize();
        return Climb(goal);
    }

    private Candidate? Climb(double goal)
    {
        ascent.Climb(5e-5, 40, deadline, goal);
        for (int pass = 0; pass < 8 && StepCoarseRotators(); pass++)
            ascent.Climb(5e-5, 40, deadline, goal);
        if (dual.Level < goal - 1e-3)
            return null;
        dual.Sharpen(Fine);
        ascent.Climb(2e-6, 40, deadline, goal);
        return Candidate.Of(dual);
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
        if (dual.Minimize(before + 1e-6))
            return true;
        dual.AnglesDeg[r] = wasDeg;
        kept.CopyTo(dual.Multipliers, 0);
        dual.Restart(dual.Smoothing);
        dual.Prepare();
        dual.Minimize();
        return false;
    }
}
