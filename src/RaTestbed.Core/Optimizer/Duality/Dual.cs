using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// The convex problem that is left once each beam's phase is fixed, solved through its dual by a primal-dual barrier
/// method.
/// <code>
///   primal  max t   with  Re(e^(j phase_k) y_k) + offset_k >= share_k t,  |y_l| &lt;= 1,  |w| &lt;= 1,  y = w^H h
///   dual    min |z| + sum |mu_l| + sum offset_k lambda_k - log sum share_k lambda_k,  lambda >= 0
///           z = sum lambda_k e^(j phase_k) h_k + sum mu_l h_l
/// </code>
/// Interferers' responses come divided by the root of their cap. The dual's minimum is 1 + log t, so tolerances are
/// relative, and w = z / |z|. Each norm |x| is smoothed to R - tau log(tau + R) with R^2 = tau^2 + |x|^2, which is the
/// barrier of its cone. A subclass says what the energy |z|^2 is.
/// </summary>
internal abstract class Dual
{
    private const int MaxNewtonSteps = 80;

    // The central path: the barrier weight of a cold start, and by how much each stage lowers it.
    private const double FirstSmoothing = 0.03;
    private const double SmoothingFall = 32;

    // Newton's method ends once its squared decrement is under this share of the barrier weight.
    private const double UsualAccuracy = 0.02;

    // The ridge, as a share of the diagonal, starts just above rounding.
    private const double Rounding = 1e-14;
    private const double RidgeRise = 1000;

    // Armijo backtracking, with the fraction-to-the-boundary rule of interior-point methods.
    private const double ToBoundary = 0.99;
    private const double SufficientDecrease = 0.05;
    private const double BacktrackFactor = 0.4;
    private const int MaxBacktracks = 24;

    // The primal variables stay this share of their central-path distance from their cones' boundaries.
    private const double LeastCentrality = 0.1;

    // One logarithm serves a product of this many factors, which cannot overflow.
    private const int FactorsPerLogarithm = 16;

    private readonly double[] trial;
    private readonly double[] step;
    private readonly double[] ridge;

    // The primal side: each signal's surplus, and each interferer's field. They shape the Hessian as in any primal-dual
    // method.
    private readonly double[] surplus;
    private readonly Complex[] leaks;
    private double energy;

    protected Dual(int signals, int interferers)
    {
        Signals = signals;
        Interferers = interferers;
        Size = signals + (2 * interferers);
        Order = Size + 1 + signals;
        Multipliers = new double[Size];
        trial = new double[Size];
        step = new double[Size + 1];
        ridge = new double[Size + 1];
        Phases = new double[signals];
        Shares = new double[signals];
        Offsets = new double[signals];
        surplus = new double[signals];
        Array.Fill(Shares, 1);
        leaks = new Complex[interferers];
        Slope = new double[Order];
        Gradient = new double[Order];
        Curvature = new double[Order * Order];
        Hessian = new double[Order * Order];
        Factors = new Cholesky(Size + 1);
    }

    public int Signals { get; }

    public int Interferers { get; }

    /// <summary>The number of multipliers: each lambda, then both parts of each mu.</summary>
    public int Size { get; }

    /// <summary>
    /// The number of coordinates in derivatives: the multipliers; one variable whose elimination gives the rank-one
    /// part of the norm's Hessian; then each signal's quadrature, lambda_k times a change of its phase.
    /// </summary>
    public int Order { get; }

    public double[] Multipliers { get; }

    public double[] Phases { get; }

    public double[] Shares { get; }

    /// <summary>Never quite zero, so that the dual stays bounded where t is zero.</summary>
    public double[] Offsets { get; }

    /// <summary>The barrier's weight tau. The answer is within about tau of the optimum for each constraint.</summary>
    public double Smoothing { get; private set; }

    /// <summary>The smoothed dual at the multipliers.</summary>
    public double Value { get; private set; }

    /// <summary>w = z / Scale.</summary>
    public double Scale => Smoothing + Math.Sqrt((Smoothing * Smoothing) + energy);

    /// <summary>The log of the bound on t that the multipliers give, with no smoothing.</summary>
    public double Level => LevelAt(energy);

    /// <summary>sum |mu_l|.</summary>
    public double CapCost
    {
        get
        {
            double sum = 0;
            for (int l = 0; l < Interferers; l++)
                sum += Math.Sqrt(Units.Power(Mu(Multipliers, l)));
            return sum;
        }
    }

    /// <summary>The Newton steps taken so far, by which searches count their work.</summary>
    public long Steps { get; private set; }

    /// <summary>Ends a minimization early. Without one, each runs to its end.</summary>
    public Deadline? Deadline { get; init; }

    public double[] Gradient { get; }

    /// <summary>A lower triangle.</summary>
    public double[] Hessian { get; }

    public Cholesky Factors { get; }

    /// <summary>Half the energy's gradient.</summary>
    protected double[] Slope { get; }

    /// <summary>Half the energy's Hessian, as a lower triangle.</summary>
    protected double[] Curvature { get; }

    /// <summary>Takes in changed phases, or whatever else the energy depends on.</summary>
    public abstract void Prepare();

    /// <summary>
    /// Solves with no knowledge of earlier multipliers. False, and unfinished, once the value is under the floor.
    /// </summary>
    public bool Solve(double smoothing, double floor = double.NegativeInfinity)
    {
        Prepare();
        Array.Clear(Multipliers);
        Array.Fill(Multipliers, 1, 0, Signals);
        Array.Fill(Multipliers, 1 / (Math.Sqrt(Energy(Multipliers)) + Offsets.Sum()), 0, Signals);
        Restart(Math.Max(smoothing, FirstSmoothing));
        return Minimize() && Sharpen(smoothing, floor);
    }

    /// <summary>
    /// Forgets all but the multipliers, so that what follows does not depend on what this object did before.
    /// </summary>
    public void Restart(double smoothing)
    {
        Smoothing = smoothing;
        for (int k = 0; k < Signals; k++)
            surplus[k] = smoothing / Multipliers[k];
        for (int l = 0; l < Interferers; l++)
            leaks[l] = Mu(Multipliers, l) / (smoothing + Radius(Units.Power(Mu(Multipliers, l))));
    }

    /// <summary>Follows the central path down to a smaller smoothing.</summary>
    public bool Sharpen(double smoothing, double floor = double.NegativeInfinity)
    {
        while (Smoothing > smoothing)
        {
            if (Level < floor)
                return false;
            Smoothing = Math.Max(smoothing, Smoothing / SmoothingFall);
            Minimize();
        }

        return true;
    }

    /// <summary>
    /// Newton's method from the present multipliers. False, and unfinished, once the value is under the floor.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public bool Minimize(double floor = double.NegativeInfinity, double accuracy = UsualAccuracy)
    {
        Value = Evaluate(Multipliers);
        for (int steps = 0; Value >= floor; steps++)
        {
            Steps++;
            Differentiate();
            Assemble();
            if (!Factor())
                return true;
            Gradient.AsSpan(0, Size + 1).CopyTo(step);
            Factors.ForwardInPlace(step);
            double decrement = Kernels.Dot(step, step);
            if (decrement < accuracy * Smoothing || steps == MaxNewtonSteps || Deadline?.Passed == true)
                return true;
            Factors.BackInPlace(step);
            if (!Descend(decrement))
                return true;
        }

        return false;
    }

    /// <summary>Factors the Hessian's block of multipliers, with the least ridge that outweighs rounding.</summary>
    [MethodImpl(Kernels.Hot)]
    public bool Factor()
    {
        for (double share = Rounding; share < 1; share *= RidgeRise)
        {
            for (int i = 0; i <= Size; i++)
                ridge[i] = share * Hessian[(i * Order) + i];
            if (Factors.TryFactor(Hessian, Order, Size + 1, ridge))
                return true;
        }

        return false;
    }

    /// <summary>The log of the bound on t, were the energy at these multipliers the one given.</summary>
    public double LevelAt(double energyAtMultipliers) =>
        Math.Log(
            (Math.Sqrt(energyAtMultipliers) + CapCost + Kernels.Dot(Offsets, Multipliers))
                / Kernels.Dot(Shares, Multipliers)
        );

    /// <summary>What multiplies each direction's response in z: signals, then interferers.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Coefficients(ReadOnlySpan<double> multipliers, Span<Complex> coefficients)
    {
        for (int k = 0; k < Signals; k++)
            coefficients[k] = Complex.FromPolarCoordinates(multipliers[k], Phases[k]);
        for (int l = 0; l < Interferers; l++)
            coefficients[Signals + l] = Mu(multipliers, l);
    }

    /// <summary>
    /// The coordinates of a direction's coefficient: the one that multiplies h, and the one that multiplies j h.
    /// </summary>
    public (int Real, int Imaginary) Coordinates(int direction) =>
        direction < Signals
            ? (direction, Size + 1 + direction)
            : ((2 * direction) - Signals, (2 * direction) - Signals + 1);

    protected abstract double Energy(ReadOnlySpan<double> multipliers);

    /// <summary>Sets <see cref="Slope"/> and <see cref="Curvature"/> where the energy was last taken.</summary>
    protected abstract void Differentiate();

    private Complex Mu(ReadOnlySpan<double> values, int l) =>
        new(values[Signals + (2 * l)], values[Signals + (2 * l) + 1]);

    private double Radius(double square) => Math.Sqrt((Smoothing * Smoothing) + square);

    [MethodImpl(Kernels.Hot)]
    private double Evaluate(ReadOnlySpan<double> multipliers)
    {
        energy = Energy(multipliers);
        double sum = Radius(energy);
        double product = Smoothing + sum;
        double logs = 0;
        for (int d = 0; d < Signals + Interferers; d++)
        {
            double radius = d < Signals ? 0 : Radius(Units.Power(Mu(multipliers, d - Signals)));
            sum += radius;
            product *= d < Signals ? multipliers[d] : Smoothing + radius;
            if ((d + 1) % FactorsPerLogarithm == 0)
            {
                logs = logs + Math.Log(product);
                product = 1;
            }
        }

        return sum
            + Kernels.Dot(Offsets, multipliers)
            - Math.Log(Kernels.Dot(Shares, multipliers))
            - (Smoothing * (logs + Math.Log(product)));
    }

    [MethodImpl(Kernels.Hot)]
    private void Assemble()
    {
        double inverse = 1 / Scale;
        double level = 1 / Kernels.Dot(Shares, Multipliers);
        Array.Clear(Hessian);
        Kernels.AddScaled(Hessian, inverse, Curvature);
        for (int i = 0; i < Order; i++)
        {
            Gradient[i] = Slope[i] * inverse;
            Hessian[i < Size ? (Size * Order) + i : (i * Order) + Size] = -Gradient[i];
        }

        Hessian[(Size * Order) + Size] = Radius(energy);
        for (int k = 0; k < Signals; k++)
        {
            int turn = Size + 1 + k;
            double reciprocal = 1 / Multipliers[k];
            Hessian[(turn * Order) + turn] -= Gradient[k] * reciprocal;
            Hessian[(turn * Order) + k] += Gradient[turn] * reciprocal;
            Gradient[k] += Offsets[k] - (Shares[k] * level) - (Smoothing * reciprocal);
            Kernels.AddScaled(Hessian.AsSpan(k * Order), Shares[k] * level * level, Shares.AsSpan(0, k + 1));
            Hessian[(k * Order) + k] += surplus[k] * reciprocal;
        }

        for (int l = 0, i = Signals; l < Interferers; l++, i += 2)
        {
            Complex mu = Mu(Multipliers, l);
            Complex leak = leaks[l];
            double radius = Radius(Units.Power(mu));
            double weight = 1 / (Smoothing + radius);
            double bend = weight / radius;
            Gradient[i] += mu.Real * weight;
            Gradient[i + 1] += mu.Imaginary * weight;
            Hessian[(i * Order) + i] += weight - (bend * leak.Real * mu.Real);
            Hessian[((i + 1) * Order) + i] -= 0.5 * bend * ((leak.Real * mu.Imaginary) + (leak.Imaginary * mu.Real));
            Hessian[((i + 1) * Order) + i + 1] += weight - (bend * leak.Imaginary * mu.Imaginary);
        }
    }

    // Backtracks along -step. False where rounding hides any further descent.
    [MethodImpl(Kernels.Hot)]
    private bool Descend(double decrement)
    {
        double length = 1;
        for (int k = 0; k < Signals; k++)
        {
            if (step[k] * length > ToBoundary * Multipliers[k])
                length = ToBoundary * Multipliers[k] / step[k];
        }

        for (int tries = 0; tries < MaxBacktracks; tries++, length *= BacktrackFactor)
        {
            Multipliers.CopyTo(trial, 0);
            Kernels.AddScaled(trial, -length, step.AsSpan(0, Size));
            double value = Evaluate(trial);
            if (value <= Value - (SufficientDecrease * length * decrement) + Rounding)
            {
                UpdatePrimal();
                trial.CopyTo(Multipliers, 0);
                Value = value;
                return true;
            }
        }

        Value = Evaluate(Multipliers);
        return false;
    }

    // The linearized conditions lambda surplus = tau and leak (tau + R) = mu, kept inside their cones.
    [MethodImpl(Kernels.Hot)]
    private void UpdatePrimal()
    {
        for (int k = 0; k < Signals; k++)
        {
            surplus[k] = Math.Max(
                (Smoothing + (surplus[k] * step[k])) / Multipliers[k],
                LeastCentrality * Smoothing / trial[k]
            );
        }
        for (int l = 0; l < Interferers; l++)
        {
            Complex mu = Mu(Multipliers, l);
            Complex change = Mu(step, l);
            double radius = Radius(Units.Power(mu));
            Complex leak = (mu - change + (leaks[l] * (Kernels.Dot(mu, change) / radius))) * (1 / (Smoothing + radius));
            double size = Math.Sqrt(Units.Power(leak));
            double most = 1 - (LeastCentrality * Smoothing / Radius(Units.Power(Mu(trial, l))));
            leaks[l] = size > most ? leak * (most / size) : leak;
        }
    }
}
