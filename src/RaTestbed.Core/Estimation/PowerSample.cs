using System.Numerics;

namespace RaTestbed.Core;

/// <summary>The mean power, in milliwatts, of some readings at one set of codes.</summary>
internal sealed record PowerSample(
    IReadOnlyList<int> PhaseCodes,
    IReadOnlyList<int> AttenuatorCodes,
    double Power,
    int Repeats = 1
)
{
    public Complex[] Transfers(IReadOnlyList<Channel> channels) =>
        Fields.Transfers(channels, PhaseCodes, AttenuatorCodes);
}

/// <summary>
/// How a reading's amplitude, the root of its power, scatters about |field|. Fits work on amplitudes, where the floor
/// and the tables' errors both add nearly normal noise, even in a null.
/// </summary>
/// <param name="NoiseDb">The scatter of a strong reading.</param>
/// <param name="FloorPower">The receiver's own noise, in milliwatts.</param>
/// <param name="TableError">The rms error of a channel's transfer, as a share of it.</param>
internal sealed record PowerNoise(double NoiseDb, double FloorPower, double TableError)
{
    /// <summary>A small change of amplitude by this share of it is one decibel.</summary>
    public const double NepersPerDb = 0.11512925464970229;

    /// <summary>The floor's part in the square of the expected amplitude: E[amplitude]^2 = |field|^2 + this.</summary>
    public double Pedestal(int repeats) => FloorPower * (1 - (0.5 / repeats));

    /// <param name="sample">The reading.</param>
    /// <param name="incoherentPower">The sum of the powers that the channels add at its codes.</param>
    public double Deviation(PowerSample sample, double incoherentPower) =>
        Math.Sqrt(
            (((Math.Pow(NepersPerDb * NoiseDb, 2) * sample.Power) + (FloorPower / 2)) / sample.Repeats)
                + (TableError * TableError * incoherentPower / 2)
        );
}
