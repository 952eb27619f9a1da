using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using RaTestbed.Core;

namespace RaTestbed.Simulation;

/// <summary>
/// The elements at one pose as a passive network: h = (I + R + jX)^-1 v for lone responses v. The mutual impedance of
/// m and n falls as 1 / distance, turns with it, and is larger where the two face each other:
/// <code>
///   -coupling x (0.5 / d) x exp(j (0.7 - 2 pi d)) x (1 + 0.6 cos a_n)(1 + 0.6 cos a_m)
/// </code>
/// a is the angle off boresight of the other. A negative resistance would make power, so R keeps only its positive
/// eigenvalues. Then |h| is at most |v|, and no beam exceeds the full gain of lone elements.
/// </summary>
internal sealed class Coupling
{
    private const double NearestWavelengths = 0.4;
    private const double Directivity = 0.6;

    private readonly LU<Complex>? network;

    public Coupling(ArrayModel array, double[] rotationsDeg, double strength)
    {
        RotationsDeg = rotationsDeg;
        if (strength == 0)
            return;
        int count = rotationsDeg.Length;
        Matrix<Complex> mutual = Matrix<Complex>.Build.Dense(count, count, (n, m) => n == m ? 0 : Impedance(n, m));
        Evd<double> modes = mutual.Map(impedance => impedance.Real).Evd(Symmetricity.Symmetric);
        Matrix<double> resistance = modes.EigenVectors * modes.D.PointwiseMaximum(0) * modes.EigenVectors.Transpose();
        network = mutual
            .MapIndexed((n, m, own) => new Complex(resistance[n, m] + (n == m ? 1 : 0), own.Imaginary), Zeros.Include)
            .LU();

        Complex Impedance(int n, int m)
        {
            double offset = array.Elements[m].PositionWavelengths - array.Elements[n].PositionWavelengths;
            double distance = Math.Abs(offset);
            double facing = Math.Sign(offset) * Directivity;
            double gain =
                (1 - (facing * double.SinPi(rotationsDeg[n] / 180)))
                * (1 + (facing * double.SinPi(rotationsDeg[m] / 180)));
            return -Complex.FromPolarCoordinates(
                strength * gain * 0.5 / Math.Max(distance, NearestWavelengths),
                0.7 - (2 * Math.PI * distance)
            );
        }
    }

    public double[] RotationsDeg { get; }

    public Complex[] Apply(Complex[] lone) =>
        network is null
            ? lone
            : [.. network.Solve(MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.DenseOfArray(lone))];
}
