using BenchmarkDotNet.Attributes;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using RaTestbed.Core;

namespace RaTestbed.Benchmarks;

/// <summary>
/// One Cholesky factorization and solve, beside MathNet's on one thread. The sizes are those of the optimizer, an
/// element's curve, a fit of responses, and fits of all channels of a middling and of the largest rig.
/// </summary>
public class NumericsCholeskyBenchmarks
{
    private Matrix<double> matrix = null!;
    private Vector<double> right = null!;
    private double[] entries = [];
    private double[] zeros = [];
    private double[] values = [];

    [Params(7, 20, 130, 400, 1700)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        Control.UseSingleThread();
        matrix = Matrix<double>.Build.Dense(Size, Size, (i, j) => 1.0 / (1 + Math.Abs(i - j)));
        right = Vector<double>.Build.Dense(Size, i => Math.Cos(i));
        entries = matrix.ToRowMajorArray();
        zeros = new double[Size];
        values = right.ToArray();
    }

    [Benchmark(Baseline = true)]
    public double Own()
    {
        var factor = new Cholesky(Size);
        factor.TryFactor(entries, Size, Size, zeros);
        return factor.Solve(values)[0];
    }

    [Benchmark]
    public double MathNet() => matrix.Cholesky().Solve(right)[0];
}

/// <summary>A dot product as long as a row of the optimizer's, and as a column of a calibration's Jacobian.</summary>
public class NumericsDotBenchmarks
{
    private double[] values = [];
    private Vector<double> vector = null!;

    [Params(30, 2000)]
    public int Length { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        values = [.. Enumerable.Range(0, Length).Select(i => Math.Cos(i))];
        vector = Vector<double>.Build.Dense(values);
    }

    [Benchmark(Baseline = true)]
    public double Own() => Kernels.Dot(values, values);

    [Benchmark]
    public double MathNet() => vector.DotProduct(vector);
}

/// <summary>
/// One Levenberg-Marquardt step on a linear model with three readings for each unknown, so that both solvers do the
/// same work. MathNet takes the prior as further rows.
/// </summary>
public class NumericsLeastSquaresBenchmarks
{
    private Matrix<double> design = null!;
    private Vector<double> readings = null!;
    private double[][] columns = [];

    [Params(30, 130, 400)]
    public int Unknowns { get; set; }

    private int Rows => 3 * Unknowns;

    [GlobalSetup]
    public void Prepare()
    {
        Control.UseSingleThread();
        var rng = new Rng(1);
        Matrix<double> measured = Matrix<double>.Build.Dense(Rows, Unknowns, (_, _) => rng.Normal());
        columns = measured.ToColumnArrays();
        design = measured.Stack(Matrix<double>.Build.DenseIdentity(Unknowns));
        readings = Vector<double>.Build.Dense(design.RowCount, i => i < Rows ? rng.Normal() : 0);
    }

    [Benchmark(Baseline = true)]
    public double Own() => new LeastSquares(Model, Rows).Minimize(new double[Unknowns], 1, CancellationToken.None)[0];

    [Benchmark]
    public double MathNet() =>
        new LevenbergMarquardtMinimizer(maximumIterations: 1)
            .FindMinimum(
                ObjectiveFunction.NonlinearModel((x, _) => design * x, (_, _) => design, readings, readings),
                new double[Unknowns]
            )
            .MinimizingPoint[0];

    private void Model(double[] unknowns, double[] residuals, double[][]? jacobian)
    {
        for (int i = 0; i < Rows; i++)
            residuals[i] = -readings[i];
        for (int k = 0; k < Unknowns; k++)
        {
            Kernels.AddScaled(residuals, unknowns[k], columns[k]);
            if (jacobian is not null)
                columns[k].CopyTo(jacobian[k], 0);
        }
    }
}
