using System.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>A sample, and the responses that should explain it.</summary>
internal sealed record Comparison(Complex[] Responses, Sample Sample);

/// <summary>
/// How well known responses predict fresh readings. Errors are rms amplitudes, as a share of the rms field.
/// </summary>
/// <param name="Residuals">Each reading beside its prediction.</param>
/// <param name="Error">Measured less predicted.</param>
/// <param name="Expected">What the noise model alone would give.</param>
internal sealed record Agreement(IReadOnlyList<Residual> Residuals, double Error, double Expected)
{
    /// <summary>The noise itself is known to about 10%, and so its variance to 20%.</summary>
    private const double NoiseDoubt = 1.2;

    /// <summary>A mean of n squares scatters by the root of 2 / n. This is 2.8 such deviations.</summary>
    private const double ChanceRoom = 4;

    /// <summary>The part of the error that noise does not explain, with room for the noise's own scatter.</summary>
    public double Excess =>
        Math.Sqrt(
            Math.Max(
                (Error * Error) - (Expected * Expected * (NoiseDoubt + (ChanceRoom / Math.Sqrt(Residuals.Count)))),
                0
            )
        );

    /// <param name="comparisons">The readings.</param>
    /// <param name="channels">What the codes do.</param>
    /// <param name="noise">What is known to disturb them.</param>
    /// <param name="mostDeviations">A miss counts for at most so many times the usual one.</param>
    public static Agreement Of(
        IEnumerable<Comparison> comparisons,
        FrontEnd channels,
        NoiseModel noise,
        double mostDeviations = double.PositiveInfinity
    )
    {
        List<Residual> residuals = [];
        List<double> misses = [];
        double expected = 0;
        foreach ((Complex[] responses, Sample sample) in comparisons)
        {
            Complex[] transfers = channels.Transfers(sample.Codes);
            double incoherent = Fields.Incoherent(responses, transfers);
            Scatter scatter = noise.Of(sample, incoherent);
            double predicted = Units.Power(Fields.Sum(responses, transfers)) + scatter.Pedestal;
            double typical = incoherent + noise.FloorPower + noise.LeakPower;
            residuals.Add(new Residual(Units.Db(predicted), Units.Db(sample.Power)));
            misses.Add(Math.Abs(sample.Amplitude - Math.Sqrt(predicted)) / Math.Sqrt(typical));
            expected += scatter.Along / typical;
        }

        double rmsExpected = Math.Sqrt(expected / residuals.Count);
        double mostMiss = mostDeviations * Math.Max(rmsExpected, Robust.Deviation(misses));
        return new Agreement(residuals, misses.Select(miss => Math.Min(miss, mostMiss)).RootMeanSquare(), rmsExpected);
    }
}
