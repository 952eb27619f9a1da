using MathNet.Numerics.LinearAlgebra;

namespace RaTestbed.Core.Tests;

public class CholeskyTests
{
    [Fact]
    public void One_factor_serves_matrices_of_any_size_in_turn()
    {
        const int Capacity = 19;
        var rng = new Rng(2);
        var factor = new Cholesky(Capacity);
        for (int trial = 0; trial < 30; trial++)
        {
            int size = 1 + rng.Below(Capacity);
            Matrix<double> root = Matrix<double>.Build.Dense(Capacity, Capacity, (_, _) => rng.Normal());
            Matrix<double> whole = root.TransposeAndMultiply(root);
            double[] ridge = [.. Enumerable.Range(0, size).Select(_ => rng.Uniform(0.1, 1))];
            Matrix<double> block = whole.SubMatrix(0, size, 0, size) + Matrix<double>.Build.DenseOfDiagonalArray(ridge);
            Vector<double> right = Vector<double>.Build.Dense(size, _ => rng.Normal());

            Assert.True(factor.TryFactor(whole.ToRowMajorArray(), Capacity, size, ridge));

            Assert.Equal(0, (block.Solve(right) - Vector<double>.Build.Dense(factor.Solve([.. right]))).L2Norm(), 1e-9);
            Assert.Equal(Math.Log(block.Determinant()), factor.LogDeterminant, 1e-9);
        }
    }

    [Fact]
    public void A_matrix_with_a_negative_eigenvalue_is_refused() =>
        Assert.False(new Cholesky(2).TryFactor([1, 2, 2, 1], 2, 2, [0, 0]));

    [Fact]
    public void A_singular_covariance_still_explains_what_lies_in_its_range() =>
        Assert.Equal(9.0 / 4, Cholesky.Of(3, (_, _) => 4).InverseForm([3, 3, 3]), 1e-9);
}
