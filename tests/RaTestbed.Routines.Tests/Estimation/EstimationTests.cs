using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RaTestbed.Core;

namespace RaTestbed.Routines.Tests;

public class EstimationTests
{
    [Fact]
    public void The_factor_agrees_with_MathNet_on_random_matrices()
    {
        var rng = new Rng(1);
        for (int size = 1; size <= 23; size += 2)
        {
            Matrix<double> root = Matrix<double>.Build.Dense(size, size + 3, (_, _) => rng.Normal());
            Matrix<double> matrix = root.TransposeAndMultiply(root);
            var b = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(size, i =>
                i < size / 3 ? 0 : rng.Normal()
            );
            var factor = Cholesky.Of(size, (i, j) => matrix[i, j]);

            Assert.All(factor.Solve([.. b]).Zip(matrix.Solve(b)), pair => Assert.Equal(pair.Second, pair.First, 1e-8));
            Assert.Equal(Math.Log(matrix.Determinant()), factor.LogDeterminant, 1e-8);
            Assert.Equal(b * matrix.Solve(b), factor.InverseForm([.. b]), 1e-8);
        }
    }

    [Fact]
    public void Two_noisy_readings_of_one_quantity_give_the_textbook_posterior()
    {
        // Prior variance 4 and noise variance 1: the posterior has variance 1 / (1/4 + 2) and mean that times the sum.
        (double mean, double deviation) = new GaussianFit([3, 5], (i, j) => 4 + (i == j ? 1 : 0)).Infer(_ => 4, 4);

        Assert.Equal(8 / 2.25, mean, 1e-12);
        Assert.Equal(Math.Sqrt(1 / 2.25), deviation, 1e-12);
    }

    [Fact]
    public void Responses_are_found_from_powers_alone_with_honest_uncertainties()
    {
        List<double> scores = [];
        for (int seed = 1; seed <= 40; seed++)
        {
            var rng = new Rng(seed);
            int count = 3 + (seed % 9);
            Complex[] truth = [.. Enumerable.Range(0, count).Select(_ => rng.Uniform(0.5, 1.5) * rng.UnitPhasor())];
            Sample[] samples =
            [
                .. Enumerable
                    .Range(0, (5 * count) + 4)
                    .Select(_ =>
                    {
                        int[] codes = [.. truth.Select(_ => rng.Below(64))];
                        Complex field = truth
                            .Zip(codes, (h, code) => h * Complex.Exp(new Complex(0, -Math.PI * code / 32)))
                            .Aggregate(Complex.Add);
                        return new Sample(
                            new(codes, new int[count]),
                            Math.Pow((field + (0.003 * rng.ComplexNormal())).Magnitude, 2)
                                * Math.Pow(10, rng.Normal(0.1) / 10)
                        );
                    }),
            ];
            FrontEnd channels = [.. truth.Select(_ => Channel.Nominal(StateTable.Shifter(6), StateTable.Absent))];

            var fit = ResponseFit.Solve(
                ResponsePrior.Around(new Complex[count], 1),
                channels,
                samples,
                new NoiseModel(0.1, 0.003 * 0.003, 0),
                null,
                TestContext.Current.CancellationToken
            );

            Assert.True(fit.Fits);
            Assert.All(Fields.Aligned(fit.Responses, truth).Zip(truth), pair =>
                Assert.InRange((pair.First - pair.Second).Magnitude, 0, 0.06)
            );
            scores.AddRange(
                truth.Select((h, n) => Math.Log(fit.Responses[n].Magnitude / h.Magnitude) / fit.LogUncertainty(n).Level)
            );
        }

        Assert.InRange(Math.Sqrt(scores.Average(score => score * score)), 0.85, 1.15);
    }

    [Fact]
    public void Powers_that_no_array_could_give_do_not_fit()
    {
        var rng = new Rng(3);
        FrontEnd channels = [.. Enumerable.Repeat(Channel.Nominal(StateTable.Shifter(6), StateTable.Absent), 4)];
        Sample[] samples =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(_ => new Sample(
                    new([.. channels.Select(_ => rng.Below(64))], new int[4]),
                    rng.Uniform(0.1, 8)
                )),
        ];

        Assert.False(
            ResponseFit
                .Solve(
                    ResponsePrior.Around(new Complex[4], 1),
                    channels,
                    samples,
                    new NoiseModel(0.1, 1e-6, 0),
                    null,
                    TestContext.Current.CancellationToken
                )
                .Fits
        );
    }

    [Fact]
    public void A_line_is_found_through_a_tenth_of_wild_readings_where_plain_least_squares_is_bent()
    {
        var rng = new Rng(4);
        double[] values =
        [
            .. Enumerable.Range(0, 50).Select(i => 2 + (0.1 * i) + rng.Normal(0.05) + (i % 10 == 9 ? 8 : 0)),
        ];
        double[] Fit(double knee, double[] start) =>
            new LeastSquares(Line, values.Length, knee).Minimize(start, 50, TestContext.Current.CancellationToken);

        double[] plain = Fit(double.PositiveInfinity, [0, 0]);
        double[] robust = Fit(LeastSquares.UsualKnee, plain);

        Assert.InRange((10 * plain[0]) + (25 * plain[1]) - 4.5, 0.7, 0.9);
        Assert.Equal(2, 10 * robust[0], 0.04);
        Assert.Equal(0.1, robust[1], 0.002);

        void Line(double[] x, double[] residuals, double[][]? jacobian)
        {
            for (int i = 0; i < values.Length; i++)
            {
                residuals[i] = ((10 * x[0]) + (i * x[1]) - values[i]) / 0.05;
                jacobian?[0][i] = 10 / 0.05;
                jacobian?[1][i] = i / 0.05;
            }
        }
    }

    [Fact]
    public void Shrinkage_finds_a_familys_spread_and_spares_the_member_that_is_not_of_it()
    {
        var rng = new Rng(5);
        Inference[] members =
        [
            new(1.5, 0.1),
            .. Enumerable.Range(0, 400).Select(_ => new Inference(rng.Normal(0.2) + rng.Normal(0.1), 0.1)),
        ];

        double[] precisions = Shrinkage.Precisions(members);

        Assert.Equal(1, precisions[0]);
        Assert.Equal(0.2, 1 / Math.Sqrt(precisions[1]), 0.02);
    }
}
