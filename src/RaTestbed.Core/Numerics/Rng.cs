using System.Numerics;

namespace RaTestbed.Core;

/// <summary>
/// SplitMix64. System.Random may change between .NET versions, and a stored seed must give the same run again.
/// </summary>
internal sealed class Rng(long seed)
{
    private ulong state = (ulong)seed;

    /// <summary>A generator of its own for one purpose, so that draws for one purpose never shift another's.</summary>
    public Rng Fork() => new((long)NextBits());

    /// <summary>Leaves this sequence for an unrelated one, which the number chooses.</summary>
    public void Divert(long stream) => state = NextBits() ^ new Rng(stream).NextBits();

    /// <summary>Uniform in [0, 1).</summary>
    public double Uniform() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public double Uniform(double low, double high) => low + ((high - low) * Uniform());

    /// <summary>A whole number from 0 to count - 1.</summary>
    public int Below(int count) => (int)(Uniform() * count);

    /// <summary>Normal with mean zero, by Box and Muller.</summary>
    public double Normal(double deviation = 1) =>
        deviation * Math.Sqrt(-2 * Math.Log(1 - Uniform())) * double.CosPi(2 * Uniform());

    /// <summary>Circular normal with mean power one.</summary>
    public Complex ComplexNormal() => new(Normal(Math.Sqrt(0.5)), Normal(Math.Sqrt(0.5)));

    public Complex UnitPhasor() => Complex.FromPolarCoordinates(1, 2 * Math.PI * Uniform());

    private ulong NextBits()
    {
        ulong z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
