using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>The dual for given responses. The energy is a quadratic form, and there is no gap to the primal.</summary>
internal class FixedDual : Dual
{
    // The weights are read from the dual's gradient, which needs a more exact minimum than its value does.
    private const double WeightSmoothing = 1e-7;
    private const double WeightAccuracy = 1e-12;

    // Keeps the scaled weights inside their constraints in spite of rounding.
    private const double Rounding = 1e-12;

    // The derivative of z by each coordinate, padded to whole vectors.
    private readonly Complex[] rows;
    private readonly int stride;

    public FixedDual(int elements, int signals, int interferers)
        : base(signals, interferers)
    {
        Elements = elements;
        stride = Kernels.Padded(elements);
        Responses = new Complex[(signals + interferers) * elements];
        rows = new Complex[Order * stride];
        Field = new Complex[stride];
    }

    public int Elements { get; }

    /// <summary>A row for each signal, then one for each interferer over the root of its cap.</summary>
    public Complex[] Responses { get; }

    /// <summary>z.</summary>
    protected Complex[] Field { get; }

    public static FixedDual For(
        IReadOnlyList<Complex[]> signals,
        IReadOnlyList<Complex[]> interferers,
        IReadOnlyList<double> capPowers
    )
    {
        var dual = new FixedDual(signals[0].Length, signals.Count, interferers.Count);
        for (int d = 0; d < signals.Count + interferers.Count; d++)
        {
            int l = d - signals.Count;
            for (int n = 0; n < dual.Elements; n++)
            {
                dual.Responses[(d * dual.Elements) + n] =
                    l < 0 ? signals[d][n] : interferers[l][n] / Math.Sqrt(capPowers[l]);
            }
        }

        Array.Fill(
            dual.Offsets,
            Problem.LeastOffsetShare * Math.Sqrt(signals.Max(signal => signal.Sum(Units.Power)) + Units.Tiny)
        );
        return dual;
    }

    /// <summary>The dual with the true patterns at each element's rotation.</summary>
    public static FixedDual At(Problem problem, double[] rotationsDeg)
    {
        var dual = new FixedDual(problem.Elements, problem.Signals, problem.Interferers);
        Array.Fill(dual.Offsets, problem.LeastOffset);
        for (int n = 0; n < problem.Elements; n++)
        {
            for (int d = 0; d < problem.Directions; d++)
            {
                dual.Responses[(d * problem.Elements) + n] =
                    problem.Steering[(n * problem.Directions) + d]
                    * problem
                        .Array.Elements[n]
                        .Pattern.Response(problem.DirectionsDeg[d] - Units.BroadsideDeg - rotationsDeg[n]);
            }
        }

        return dual;
    }

    [MethodImpl(Kernels.Hot)]
    public override void Prepare()
    {
        for (int d = 0; d < Signals + Interferers; d++)
        {
            (int real, int imaginary) = Coordinates(d);
            Complex turn = Turn(d);
            ReadOnlySpan<Complex> responses = Responses.AsSpan(d * Elements, Elements);
            Span<Complex> inPhase = rows.AsSpan(real * stride, Elements);
            Span<Complex> quadrature = rows.AsSpan(imaginary * stride, Elements);
            for (int n = 0; n < responses.Length; n++)
                quadrature[n] = Kernels.TimesJ(inPhase[n] = turn * responses[n]);

            // One complex product of two directions' rows gives all four real ones.
            for (int other = 0; other <= d; other++)
            {
                (int otherReal, int otherImaginary) = Coordinates(other);
                Complex product = Kernels.Inner(Row(real), Row(imaginary), Row(otherReal));
                Curvature[Place(real, otherReal)] = Curvature[Place(imaginary, otherImaginary)] = product.Real;
                Curvature[Place(real, otherImaginary)] = -(Curvature[Place(imaginary, otherReal)] = product.Imaginary);
            }
        }
    }

    /// <summary>
    /// Solves to full accuracy, and returns the weights at the largest scale that every constraint allows.
    /// </summary>
    public Complex[] Weights()
    {
        Sharpen(WeightSmoothing);
        Minimize(accuracy: WeightAccuracy);
        Complex[] weights = Field[..Elements];
        double worst = weights.Sum(Units.Power);
        if (!(worst > 1e-200))
        {
            // No weights give every signal a gain. Any will do.
            Array.Fill(weights, Complex.One);
            worst = Elements;
        }

        for (int l = 0; l < Interferers; l++)
            worst = Math.Max(worst, Units.Power(Output(weights, Signals + l)));
        double scale = (1 - Rounding) / Math.Sqrt(worst);
        return Array.ConvertAll(weights, weight => weight * scale);
    }

    /// <summary>w^H h for one direction.</summary>
    public Complex Output(ReadOnlySpan<Complex> weights, int direction)
    {
        Complex sum = 0;
        for (int n = 0; n < Elements; n++)
            sum += Complex.Conjugate(weights[n]) * Responses[(direction * Elements) + n];
        return sum;
    }

    public double MinGain(Complex[] weights) => Enumerable.Range(0, Signals).Min(k => Units.Power(Output(weights, k)));

    protected Complex Turn(int direction) =>
        direction < Signals ? Complex.FromPolarCoordinates(1, Phases[direction]) : Complex.One;

    [MethodImpl(Kernels.Hot)]
    protected override double Energy(ReadOnlySpan<double> multipliers)
    {
        Span<double> field = Kernels.Reals(Field);
        field.Clear();
        for (int i = 0; i < multipliers.Length; i++)
            Kernels.AddScaled(field, multipliers[i], Row(i));
        return Kernels.Dot(field, field);
    }

    [MethodImpl(Kernels.Hot)]
    protected override void Differentiate()
    {
        for (int i = 0; i < Order; i++)
            Slope[i] = Kernels.Dot(Kernels.Reals(Field), Row(i));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Row(int coordinate) => Kernels.Reals(rows.AsSpan(coordinate * stride, stride));

    private int Place(int i, int j) => (Math.Max(i, j) * Order) + Math.Min(i, j);
}
