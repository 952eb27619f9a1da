using System.Numerics;
using System.Runtime.CompilerServices;

namespace RaTestbed.Core;

/// <summary>
/// A proven limit on the energy |z|^2 over all rotations in the windows, on a grid or off it. Between two angles z is a
/// straight line, whose length peaks at an end, plus what the patterns stray from their chords. An interval where that
/// margin matters is halved.
/// </summary>
internal sealed class EnergyCeiling(Problem problem, AngleGrid grid)
{
    private const int MaxHalvings = 6;

    // Covers the rounding of the patterns and of the sums over them, which matters where large multipliers cancel.
    private const double Rounding = 1e-13;

    private readonly double[] powers = new double[grid.Width];
    private readonly double[] strays = new double[grid.Width];

    // Multipliers at the dual's minimum make |z| + sum |mu| about one.
    private readonly double tolerance = 1e-4 / Math.Sqrt(problem.Rotators.Length);

    [MethodImpl(Kernels.Hot)]
    public double Of(Complex[] coefficients, Window?[]? windows)
    {
        double energy = 0;
        for (int r = 0; r < problem.Rotators.Length; r++)
        {
            Rotator rotator = problem.Rotators[r];
            double top = Math.Sqrt(grid.Scan(r, coefficients, powers, windows?[r]));
            double field = top;
            double size = 0;
            Array.Clear(strays);
            foreach (int n in rotator.Members)
            {
                for (int d = 0; d < coefficients.Length; d++)
                {
                    double weight = Math.Sqrt(
                        Units.Power(coefficients[d] * problem.Steering[(n * coefficients.Length) + d])
                    );
                    size += weight * grid.TableOf(n).PeakField;
                    Kernels.AddScaled(strays, weight, grid.TableOf(n).Strays(d));
                }
            }

            double[] anglesDeg = grid.AnglesDeg[r];
            for (
                int j = windows?[r]?.First ?? 0;
                j < (windows?[r]?.Last ?? anglesDeg.Length - 1) && rotator.Glides;
                j++
            )
            {
                double room = field - strays[j];
                if (room > 0 && double.MaxNative(powers[j], powers[j + 1]) <= room * room)
                    continue;
                var interval = new Interval(
                    anglesDeg[j],
                    anglesDeg[j + 1],
                    Math.Sqrt(powers[j]),
                    Math.Sqrt(powers[j + 1])
                );
                field = Math.Max(
                    field,
                    Within(rotator, coefficients, interval, strays[j], Math.Max(field, top + tolerance), MaxHalvings)
                );
            }

            field += Rounding * size;
            energy += field * field;
        }

        return energy;
    }

    private double Within(
        Rotator rotator,
        Complex[] coefficients,
        Interval interval,
        double stray,
        double enough,
        int halvings
    )
    {
        double limit = Math.Max(interval.FromField, interval.ToField) + stray;
        if (limit <= enough || stray <= tolerance || halvings == 0)
            return limit;
        double middleDeg = (interval.FromDeg + interval.ToDeg) / 2;
        double power = 0;
        double below = 0;
        double above = 0;
        foreach (int n in rotator.Members)
        {
            ElementPattern pattern = problem.Array.Elements[n].Pattern;
            Complex field = 0;
            for (int d = 0; d < coefficients.Length; d++)
            {
                Complex factor = coefficients[d] * problem.Steering[(n * coefficients.Length) + d];
                double offDeg = problem.DirectionsDeg[d] - Units.BroadsideDeg;
                double weight = Math.Sqrt(Units.Power(factor));
                field += factor * pattern.Response(offDeg - middleDeg);
                below += weight * pattern.ChordError(offDeg - middleDeg, offDeg - interval.FromDeg);
                above += weight * pattern.ChordError(offDeg - interval.ToDeg, offDeg - middleDeg);
            }

            power += Units.Power(field);
        }

        return Math.Max(
            Within(
                rotator,
                coefficients,
                interval with
                {
                    ToDeg = middleDeg,
                    ToField = Math.Sqrt(power),
                },
                below,
                enough,
                halvings - 1
            ),
            Within(
                rotator,
                coefficients,
                interval with
                {
                    FromDeg = middleDeg,
                    FromField = Math.Sqrt(power),
                },
                above,
                enough,
                halvings - 1
            )
        );
    }

    private readonly record struct Interval(double FromDeg, double ToDeg, double FromField, double ToField);
}
