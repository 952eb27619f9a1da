using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>Questions a spacing that no array has, which is nearly always a slip of the unit.</summary>
internal static class Spacing
{
    // Closer than this, antennas overlap. Metres, centimetres or inches for millimetres all come to less.
    private const double LeastWavelengths = 0.1;

    // Large horns stand a few wavelengths apart. A zero too many on half a wavelength comes to this.
    private const double MostWavelengths = 5;

    // Between groups of elements, one gap may be wider.
    private const double WidestGapWavelengths = 20;

    /// <summary>One notice, or none for a usual spacing.</summary>
    /// <param name="positionsWavelengths">Each element's place.</param>
    /// <param name="key">The key or flag that gave them.</param>
    /// <param name="frequencyHz">The carrier, where the key is in millimetres.</param>
    public static IEnumerable<Notice> Doubts(
        IEnumerable<double> positionsWavelengths,
        string key,
        double? frequencyHz = null
    )
    {
        double[] places = [.. positionsWavelengths.Order()];
        double[] gaps = [.. places.Zip(places.Skip(1), (from, to) => Math.Round(to - from, 9))];
        double? odd =
            gaps.Length == 0 ? null
            : gaps.Min() is < LeastWavelengths or > MostWavelengths ? gaps.Min()
            : gaps.Max() > WidestGapWavelengths ? gaps.Max()
            : null;
        string check = frequencyHz is { } hertz
            ? $"Check that it is in millimetres, and that frequency_hz means {Numerals.ShowFrequency(hertz)}."
            : "Check that it is in wavelengths, and not in metres or millimetres.";
        return odd is { } gap ? [Notice.OddSpacing(key, gap, check)] : [];
    }
}
