using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>When a climb ends.</summary>
/// <param name="Tolerance">The least rise, in nepers, that is worth another step.</param>
/// <param name="MaxSteps">The most steps.</param>
internal readonly record struct StoppingRule(double Tolerance, int MaxSteps);

/// <summary>
/// Levenberg-damped Newton ascent with a Schur complement. It climbs the dual's minimum V(x) = min_c S(c, x) over x,
/// the beams' phases and any free rotations, in steps with V'' = S_xx - S_xc S_cc^-1 S_cx. Rotations do not couple in
/// S_xx, so those in which S is concave are eliminated one by one, and a step costs time linear in the number of
/// elements. The few others join the phases in a small dense system.
/// </summary>
internal sealed class NewtonAscent
{
    private const int MaxDenseRotators = 40;

    // The trust region of one step, in radians and degrees, and the turn that is damped like a phase of a radian or
    // so.
    private const double MaxPhaseStep = 0.8;
    private const double MaxTurnDeg = 25;
    private const double TypicalTurnDeg = 40;

    // The damping's start and range. It falls after a step that kept half its promise, and rises otherwise.
    private const double FirstDamping = 0.1;
    private const double LeastDamping = 1e-4;
    private const double MostDamping = 1e12;
    private const double DampingRise = 1.5;
    private const double DampingFall = 4;
    private const double MostDampingRise = 10;

    // A climb is given up where this many steps like the next would not reach the goal.
    private const double HopefulSteps = 20;

    // The backtracking line search. A step leaves each signal's multiplier at least a share of what it was.
    private const int MaxBacktracks = 5;
    private const double BacktrackFactor = 0.3;
    private const double LeastMultiplierShare = 0.2;

    private readonly Dual dual;
    private readonly TurningDual? turning;
    private readonly Cholesky factors;
    private readonly int inner;
    private readonly int capacity;

    // The rotators that are kept in the dense system, after the phases.
    private readonly int[] dense;
    private readonly double[] angles;

    // S_xc: a row for each rotator.
    private readonly double[] mixed;

    // S_x, S_xx and the planned step of each rotator.
    private readonly double[] slopes;
    private readonly double[] stiffness;
    private readonly double[] turns;

    // L^-1 S_cx for the dense variables, where S_cc = L L^T.
    private readonly double[] coupling;

    // The dense system: -V'', the scale of each variable, its damping, and its right side and then its step.
    private readonly double[] reduced;
    private readonly double[] metric;
    private readonly double[] damped;
    private readonly double[] outer;

    // The step of the multipliers and phases.
    private readonly double[] step;

    // The point to go back to.
    private readonly double[] oldAngles;
    private readonly double[] oldPhases;
    private readonly double[] oldMultipliers;
    private double damping;

    public NewtonAscent(Dual dual)
    {
        this.dual = dual;
        turning = dual as TurningDual;
        angles = turning?.AnglesDeg ?? [];
        inner = dual.Size + 1;
        capacity = dual.Signals + Math.Min(angles.Length, MaxDenseRotators);
        factors = new Cholesky(capacity);
        dense = new int[capacity];
        mixed = new double[angles.Length * dual.Order];
        coupling = new double[capacity * inner];
        reduced = new double[capacity * capacity];
        slopes = new double[angles.Length];
        stiffness = new double[angles.Length];
        turns = new double[angles.Length];
        metric = new double[capacity];
        damped = new double[capacity];
        outer = new double[capacity];
        step = new double[dual.Order];
        oldAngles = new double[angles.Length];
        oldPhases = new double[dual.Signals];
        oldMultipliers = new double[dual.Size];
    }

    /// <summary>
    /// Starts from a minimized dual, and leaves one. Gives up where the level is unlikely to reach the goal.
    /// </summary>
    public void Climb(StoppingRule rule, Deadline deadline, double goal = double.NegativeInfinity)
    {
        damping = FirstDamping;
        for (int steps = 0; steps < rule.MaxSteps && !deadline.Passed; steps++)
        {
            double before = dual.Value;
            double promised = Plan();
            if (
                !(promised > rule.Tolerance * Math.Min(1, FirstDamping / damping))
                || (steps > 1 && dual.Level + (HopefulSteps * promised * Math.Max(1, damping)) < goal)
            )
            {
                // Planning has spent the Hessian.
                dual.Minimize();
                return;
            }

            double length = Take(before);
            if (length == 0)
                return;
            damping =
                length < 1 ? damping * Math.Min(2 / length, MostDampingRise)
                : dual.Value - before > 0.5 * promised ? damping / DampingFall
                : damping * DampingRise;
            damping = Math.Max(damping, LeastDamping);
        }
    }

    // Finds the step, and returns the rise that the quadratic model promises.
    [MethodImpl(Kernels.Hot)]
    private double Plan()
    {
        int signals = dual.Signals;
        int order = dual.Order;
        double[] hessian = dual.Hessian;
        double turnMetric = 1 / (TypicalTurnDeg * TypicalTurnDeg * Math.Max(angles.Length, 1));
        dual.Gradient.CopyTo(step, 0);
        int count = signals + EliminateRotators(damping * turnMetric);
        if (!dual.Factor())
            return 0;
        dual.Factors.ForwardInPlace(step);
        for (int a = 0; a < count; a++)
        {
            ReadOnlySpan<double> source =
                a < signals ? hessian.AsSpan((inner + a) * order, order) : mixed.AsSpan(dense[a] * order, order);
            Span<double> row = coupling.AsSpan(a * inner, inner);
            source[..inner].CopyTo(row);
            dual.Factors.ForwardInPlace(row);
            for (int b = 0; b <= a; b++)
            {
                reduced[(a * capacity) + b] =
                    Kernels.Dot(row, coupling.AsSpan(b * inner))
                    - (
                        b < signals ? source[inner + b]
                        : a == b ? stiffness[dense[a]]
                        : 0
                    );
            }

            outer[a] = (a < signals ? step[inner + a] : slopes[dense[a]]) - Kernels.Dot(row, step);
            metric[a] =
                a < signals ? 0.25 / (dual.Multipliers[a] * Kernels.Dot(dual.Shares, dual.Multipliers)) : turnMetric;
        }

        for (double extra = damping; ; extra *= 4)
        {
            for (int a = 0; a < count; a++)
                damped[a] = 0.5 * extra * metric[a];
            if (factors.TryFactor(reduced, capacity, count, damped))
            {
                // Twice the damping that makes the system definite keeps it well away from singular.
                Kernels.AddScaled(damped, 0.5 * extra, metric.AsSpan(0, count));
                factors.TryFactor(reduced, capacity, count, damped);
                break;
            }

            if (extra > MostDamping)
                return 0;
        }

        factors.ForwardInPlace(outer);
        factors.BackInPlace(outer);
        return Substitute(count);
    }

    // Leaves each eliminated rotator's stiffness negative, a dense one's at its second derivative, and a held one's at
    // zero.
    [MethodImpl(Kernels.Hot)]
    private int EliminateRotators(double turnDamping)
    {
        int kept = 0;
        int order = dual.Order;
        turning?.BeginSensitivities();
        for (int r = 0; r < angles.Length; r++)
        {
            Rotator rotator = turning!.Problem.Rotators[r];
            slopes[r] = stiffness[r] = 0;
            if (!rotator.Glides)
                continue;
            Span<double> row = mixed.AsSpan(r * order, order);
            (double slope, double bend) = turning.Sensitivity(r, row);
            if (slope > 0 ? angles[r] >= rotator.MaxDeg : angles[r] <= rotator.MinDeg)
                continue;
            slopes[r] = slope;
            if (bend >= 0 && dual.Signals + kept < capacity)
            {
                dense[dual.Signals + kept++] = r;
                stiffness[r] = bend;
                continue;
            }

            stiffness[r] = -Math.Abs(bend) - turnDamping;
            double compliance = -1 / stiffness[r];
            Kernels.AddScaled(step, slope * compliance, row);
            for (int i = 0; i < order; i++)
                Kernels.AddScaled(dual.Hessian.AsSpan(i * order), row[i] * compliance, row[..(i + 1)]);
        }

        return kept;
    }

    [MethodImpl(Kernels.Hot)]
    private double Substitute(int count)
    {
        for (int a = 0; a < count; a++)
            Kernels.AddScaled(step, outer[a], coupling.AsSpan(a * inner, inner));
        dual.Factors.BackInPlace(step);
        for (int i = 0; i < dual.Order; i++)
            step[i] = i < inner ? -step[i] : outer[i - inner];
        for (int r = 0; r < angles.Length; r++)
        {
            turns[r] =
                stiffness[r] < 0 ? -(slopes[r] + Kernels.Dot(step, mixed.AsSpan(r * dual.Order))) / stiffness[r] : 0;
        }
        for (int a = dual.Signals; a < count; a++)
            turns[dense[a]] = outer[a];
        return 0.5 * Math.Abs(Kernels.Dot(slopes, turns) + Kernels.Dot(step, dual.Gradient));
    }

    // Returns the share of the step that raised the value, or zero with everything as it was.
    private double Take(double before)
    {
        angles.CopyTo(oldAngles, 0);
        dual.Phases.CopyTo(oldPhases, 0);
        dual.Multipliers.CopyTo(oldMultipliers, 0);
        double longest = 1;
        for (int k = 0; k < dual.Signals; k++)
            longest = Math.Max(longest, Math.Abs(step[inner + k]) / oldMultipliers[k] / MaxPhaseStep);
        foreach (double turn in turns)
            longest = Math.Max(longest, Math.Abs(turn) / MaxTurnDeg);
        double length = 1 / longest;
        for (int tries = 0; tries < MaxBacktracks; tries++, length *= BacktrackFactor)
        {
            Move(length);
            if (dual.Minimize(before))
                return length;
        }

        Move(0);
        dual.Restart(dual.Smoothing);
        dual.Minimize();
        return 0;
    }

    [MethodImpl(Kernels.Hot)]
    private void Move(double length)
    {
        for (int i = 0; i < dual.Size; i++)
            dual.Multipliers[i] = oldMultipliers[i] + (length * step[i]);
        for (int k = 0; k < dual.Signals; k++)
        {
            dual.Multipliers[k] = Math.Max(dual.Multipliers[k], LeastMultiplierShare * oldMultipliers[k]);
            dual.Phases[k] = oldPhases[k] + (length * step[inner + k] / oldMultipliers[k]);
        }

        for (int r = 0; r < angles.Length; r++)
            angles[r] = turning!.Problem.Rotators[r].Clamp(oldAngles[r] + (length * turns[r]));
        dual.Prepare();
    }
}
