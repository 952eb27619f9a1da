using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>The first and second derivatives of the dual by one rotation, in degrees.</summary>
internal readonly record struct RotationDerivatives(double Slope, double Bend);

/// <summary>The dual at given rotations, with its derivatives by each of them.</summary>
internal sealed class TurningDual : FixedDual
{
    private readonly Complex[] rates;
    private readonly Complex[] bends;
    private readonly Complex[] coefficients;
    private readonly Complex[] turns;

    public TurningDual(Problem problem)
        : base(problem.Elements, problem.Signals, problem.Interferers)
    {
        Problem = problem;
        AnglesDeg = new double[problem.Rotators.Length];
        rates = new Complex[Responses.Length];
        bends = new Complex[Responses.Length];
        coefficients = new Complex[problem.Directions];
        turns = new Complex[problem.Directions];
        Array.Fill(Offsets, problem.LeastOffset);
    }

    public Problem Problem { get; }

    /// <summary>One for each rotator.</summary>
    public double[] AnglesDeg { get; }

    /// <summary>How closely the patterns' splines follow their corners.</summary>
    public double KnotsPerDegree { get; set; } = PatternSpline.PerDegree;

    [MethodImpl(Kernels.Hot)]
    public override void Prepare()
    {
        for (int r = 0; r < AnglesDeg.Length; r++)
        {
            foreach (int n in Problem.Rotators[r].Members)
            {
                PatternSpline spline = Problem.Splines[n];
                for (int d = 0, i = n; d < turns.Length; d++, i += Elements)
                {
                    spline.At(
                        Problem.DirectionsDeg[d] - Units.BroadsideDeg - AnglesDeg[r],
                        KnotsPerDegree,
                        out Complex value,
                        out Complex slope,
                        out Complex bend
                    );
                    Complex steering = Problem.Steering[(n * turns.Length) + d];
                    Responses[i] = steering * value;
                    rates[i] = -steering * slope;
                    bends[i] = steering * bend;
                }
            }
        }

        for (int d = 0; d < turns.Length; d++)
            turns[d] = Turn(d);
        base.Prepare();
    }

    /// <summary>To be called before <see cref="Sensitivity"/>, whenever the multipliers have changed.</summary>
    public void BeginSensitivities() => Coefficients(Multipliers, coefficients);

    /// <summary>
    /// The dual's first and second derivatives by one rotation, and its mixed ones with each coordinate.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public RotationDerivatives Sensitivity(int rotator, Span<double> mixed)
    {
        double slope = 0;
        double bend = 0;
        double inverse = 1 / Scale;
        mixed.Clear();
        foreach (int n in Problem.Rotators[rotator].Members)
        {
            Complex weight = Field[n] * inverse;
            Complex rate = 0;
            Complex second = 0;
            for (int d = 0, i = n; d < turns.Length; d++, i += Elements)
            {
                rate += coefficients[d] * rates[i];
                second += coefficients[d] * bends[i];
            }

            slope += Kernels.Dot(weight, rate);
            bend += (Units.Power(rate) * inverse) + Kernels.Dot(weight, second);
            Complex weightRate = Complex.Conjugate(rate) * inverse;
            for (int d = 0, i = n; d < turns.Length; d++, i += Elements)
            {
                (int real, int imaginary) = Coordinates(d);
                Complex change = turns[d] * ((Complex.Conjugate(weight) * rates[i]) + (weightRate * Responses[i]));
                mixed[real] += change.Real;
                mixed[imaginary] -= change.Imaginary;
            }
        }

        mixed[Size] = -slope;
        return new RotationDerivatives(slope, bend);
    }
}
