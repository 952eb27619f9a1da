using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>
/// How well known responses predict fresh readings. Errors are rms amplitudes, as a share of the rms field.
/// </summary>
/// <param name="Residuals">Each reading beside its prediction.</param>
/// <param name="Error">Measured less predicted.</param>
/// <param name="Expected">What noise alone would give.</param>
internal sealed record Agreement(IReadOnlyList<Residual> Residuals, double Error, double Expected)
{
    /// <summary>The part of the error that noise does not explain, with room for the noise's own scatter.</summary>
    public double Excess =>
        Math.Sqrt(Math.Max((Error * Error) - (Expected * Expected * (1.2 + (4 / Math.Sqrt(Residuals.Count)))), 0));

    public static Agreement Of(
        IEnumerable<(Complex[] Responses, PowerSample Sample)> readings,
        IReadOnlyList<Channel> channels,
        PowerNoise noise
    )
    {
        List<Residual> residuals = [];
        double error = 0;
        double expected = 0;
        foreach ((Complex[] responses, PowerSample sample) in readings)
        {
            Complex[] transfers = sample.Transfers(channels);
            double predicted = Units.Power(Fields.Sum(responses, transfers)) + noise.Pedestal(sample.Repeats);
            double incoherent = Fields.Incoherent(responses, transfers);
            residuals.Add(new Residual(Units.Db(predicted), Units.Db(sample.Power)));
            error += Math.Pow(Math.Sqrt(sample.Power) - Math.Sqrt(predicted), 2) / (incoherent + noise.FloorPower);
            expected += Math.Pow(noise.Deviation(sample, incoherent), 2) / (incoherent + noise.FloorPower);
        }

        return new Agreement(residuals, Math.Sqrt(error / residuals.Count), Math.Sqrt(expected / residuals.Count));
    }
}
