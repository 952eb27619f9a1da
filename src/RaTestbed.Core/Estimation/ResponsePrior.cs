using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// What is expected of the elements' responses before they are read: h_n = mean_n + scale_n e_n, with e circular
/// normal.
/// </summary>
/// <param name="mean">The expected responses.</param>
/// <param name="scales">What an error of one means for each element. None may be zero.</param>
/// <param name="covariance">The covariance of e.</param>
internal sealed class ResponsePrior(
    IReadOnlyList<Complex> mean,
    IReadOnlyList<Complex> scales,
    Func<int, int, double> covariance
)
{
    private readonly Cholesky root = Cholesky.Of(mean.Count, covariance);

    public IReadOnlyList<Complex> Mean => mean;

    /// <summary>Errors that are unrelated, and of one size.</summary>
    public static ResponsePrior Around(IReadOnlyList<Complex> mean, double deviation) =>
        new(mean, [.. mean.Select(_ => (Complex)deviation)], (n, m) => n == m ? 1 : 0);

    /// <summary>The responses for 2 N unknowns that are standard normal under this prior.</summary>
    public Complex[] Responses(double[] unknowns)
    {
        int count = mean.Count;
        return
        [
            .. mean.Select(
                (expected, n) =>
                    expected
                    + (
                        Math.Sqrt(0.5)
                        * scales[n]
                        * new Complex(
                            Kernels.Dot(root.Row(n), unknowns),
                            Kernels.Dot(root.Row(n), unknowns.AsSpan(count))
                        )
                    )
            ),
        ];
    }

    public double[] Unknowns(IReadOnlyList<Complex> responses) => Whiten([.. responses.Zip(mean, Complex.Subtract)]);

    /// <summary>The change of the unknowns that changes the responses by this much.</summary>
    public double[] Whiten(IReadOnlyList<Complex> changes)
    {
        Complex[] errors = [.. changes.Select((change, n) => Math.Sqrt(2) * change / scales[n])];
        return
        [
            .. root.Forward([.. errors.Select(error => error.Real)]),
            .. root.Forward([.. errors.Select(error => error.Imaginary)]),
        ];
    }

    /// <summary>
    /// d(sum of t_n h_n) / d(unknown k) for the first N unknowns. For the other N it is j times that.
    /// </summary>
    public Complex[] Slopes(IReadOnlyList<Complex> transfers)
    {
        var slopes = new Complex[mean.Count];
        for (int n = 0; n < slopes.Length; n++)
        {
            Complex weight = Math.Sqrt(0.5) * transfers[n] * scales[n];
            for (int k = 0; k <= n; k++)
                slopes[k] += weight * root.Row(n)[k];
        }

        return slopes;
    }
}
