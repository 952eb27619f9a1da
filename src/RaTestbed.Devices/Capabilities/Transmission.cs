using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>Between a reading and a complex ratio such as S21. A ratio of one reads 0 dBm.</summary>
internal static class Transmission
{
    /// <summary>Points are averaged as fields, so that noise cancels instead of adding its power.</summary>
    public static ReceivedSignal MeanOf(IReadOnlyCollection<Complex> points)
    {
        Complex mean = points.Aggregate(Complex.Add) / points.Count;
        return new(Units.Db(mean), Units.PhaseDeg(mean));
    }

    /// <summary>With no stimulus the ratio is noise over noise, which may read as any level.</summary>
    public static InputException NoStimulus(string analyser) =>
        new($"The RF of {analyser} is off, so it has no S21 to read. Switch it on first, as `move --rf-on` does.");
}
