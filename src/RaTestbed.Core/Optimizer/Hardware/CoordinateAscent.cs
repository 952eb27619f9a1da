using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// Coordinate ascent on an augmented Lagrangian (the method of multipliers). It changes one code or angle at a time,
/// and after each sweep the multipliers e and s lead the beam to balance its signals and meet the caps. Each coordinate
/// tries steps of 1, 2, 4 ... places each way, so the beam can travel far from ideal weights that the hardware cannot
/// set.
/// <code>
///   L = -sum_k max(0, e_k + 1 - |y_k| / f)^2 - rho sum_l max(0, (|y_l + s_l| - limit_l) / f)^2
///   y: the fields at unit power;  f: the weakest signal's field;  rho: the stiffness
/// </code>
/// </summary>
internal sealed class CoordinateAscent(CodedBeam beam)
{
    private const int Sweeps = 16;
    private const double Stiffening = 1.25;

    // The step of the signals' multipliers, and a floor that lets a signal that was ahead count again.
    private const double MultiplierStep = 0.7;
    private const double LeastEmphasis = 1e-3;

    private readonly Complex[] shifts = new Complex[beam.Limits.Length];
    private readonly Complex[] change = new Complex[beam.Fields.Length];
    private readonly double[] emphasis = new double[beam.Signals];
    private double field;
    private double stiffness;
    private double most;
    private Move? best;

    public void Run(double firstStiffness)
    {
        Array.Clear(shifts);
        Array.Fill(emphasis, 1.0 / emphasis.Length);
        stiffness = firstStiffness;
        for (int sweep = 0; sweep < Sweeps; sweep++, stiffness *= Stiffening)
        {
            field = Math.Sqrt(beam.MinGain) + Units.Tiny;
            Array.Clear(change);
            most = Lagrangian(beam.Power);
            for (int n = 0; n < beam.Books.Length; n++)
                OptimizeChannel(n);
            for (int r = 0; r < beam.Rotators.Length; r++)
                OptimizeRotator(r);
            UpdateMultipliers();
        }
    }

    private void OptimizeChannel(int n)
    {
        CodeBook book = beam.Books[n];
        for (int places = 1; places <= book.Phases / 2; places *= 2)
        {
            Try(beam.Setting(n, book.Turned(beam.Codes[n], places)));
            Try(beam.Setting(n, book.Turned(beam.Codes[n], -places)));
        }

        Commit();
        Code now = beam.Codes[n];
        for (int places = 1; places < (2 * book.Levels) - 2; places *= 2)
        {
            Try(beam.Setting(n, book.AtLevel(now, Math.Min(now.Level + places, book.Levels - 1))));
            if (now.Level > places / 2)
                Try(beam.Setting(n, book.AtLevel(now, Math.Max(now.Level - places, 0))));
        }

        Commit();
    }

    private void OptimizeRotator(int r)
    {
        Rotator rotator = beam.Rotators[r];
        for (
            double byDeg = Math.Max(rotator.StepDeg, 1);
            byDeg <= rotator.MaxDeg - rotator.MinDeg;
            byDeg *= rotator.Glides ? 3 : 2
        )
        {
            Try(beam.Turning(r, byDeg));
            Try(beam.Turning(r, -byDeg));
        }

        Commit();
    }

    private void Try(in Move move)
    {
        double value = Lagrangian(beam.Power + beam.Effect(move, change));
        if (value > most)
        {
            best = move;
            most = value;
        }
    }

    private void Commit()
    {
        if (best is { } move)
            beam.Apply(move);
        best = null;
    }

    private void UpdateMultipliers()
    {
        double inverse = 1 / Math.Sqrt(beam.Power);
        double total = 0;
        for (int k = 0; k < emphasis.Length; k++)
        {
            total += emphasis[k] =
                Math.Max(0, emphasis[k] + (MultiplierStep * (1 - (beam.Fields[k].Magnitude * inverse / field))))
                + LeastEmphasis;
        }
        for (int k = 0; k < emphasis.Length; k++)
            emphasis[k] /= total;
        for (int l = 0; l < shifts.Length; l++)
        {
            Complex shifted = (beam.Fields[emphasis.Length + l] * inverse) + shifts[l];
            shifts[l] = shifted * (Math.Max(0, 1 - (beam.Limits[l] / (shifted.Magnitude + Units.Tiny))) / Stiffening);
        }
    }

    [MethodImpl(Kernels.Hot)]
    private double Lagrangian(double power)
    {
        double inverse = 1 / Math.Sqrt(power);
        double value = 0;
        for (int d = 0, signals = emphasis.Length; d < change.Length; d++)
        {
            Complex output = (beam.Fields[d] + change[d]) * inverse;
            double miss =
                d < signals
                    ? emphasis[d] + 1 - (Math.Sqrt(Units.Power(output)) / field)
                    : (Math.Sqrt(Units.Power(output + shifts[d - signals])) - beam.Limits[d - signals]) / field;
            value -= miss > 0 ? (d < signals ? 1 : stiffness) * miss * miss : 0;
        }

        return value;
    }
}
