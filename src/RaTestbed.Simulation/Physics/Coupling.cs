using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RaTestbed.Core;

namespace RaTestbed.Simulation;

/// <summary>
/// Each element scatters part of what it receives to the others, so h = (I - C)^-1 v for lone responses v. The path
/// from m to n falls as 1 / distance, turns with it, and is stronger where the two face each other: C_nm = coupling x
/// (0.5 / d) x exp(j (0.7 - 2 pi d)) x (1 + 0.6 cos a_n)(1 + 0.6 cos a_m), a being the angle off boresight of the
/// other.
/// </summary>
internal static class Coupling
{
    private const double NearestWavelengths = 0.4;
    private const double Directivity = 0.6;

    public static Complex[] Apply(Complex[] lone, ArrayModel array, double[] rotationsDeg, double strength)
    {
        if (strength == 0)
            return lone;
        Matrix<Complex> system = Matrix<Complex>.Build.Dense(lone.Length, lone.Length, (n, m) =>
            n == m ? 1 : -Path(n, m)
        );
        return [.. system.Solve(MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.DenseOfArray(lone))];

        Complex Path(int n, int m)
        {
            double offset = array.Elements[m].PositionWavelengths - array.Elements[n].PositionWavelengths;
            double distance = Math.Abs(offset);
            double facing = Math.Sign(offset) * Directivity;
            double gain =
                (1 - (facing * double.SinPi(rotationsDeg[n] / 180)))
                * (1 + (facing * double.SinPi(rotationsDeg[m] / 180)));
            return Complex.FromPolarCoordinates(
                strength * gain * 0.5 / Math.Max(distance, NearestWavelengths),
                0.7 - (2 * Math.PI * distance)
            );
        }
    }
}
