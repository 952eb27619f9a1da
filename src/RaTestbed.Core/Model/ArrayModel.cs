using System.Numerics;

namespace RaTestbed.Core;

/// <summary>A linear array of rotatable antennas that do not couple.</summary>
public sealed class ArrayModel(IEnumerable<Element> elements)
{
    /// <summary>The antennas, in the order of the rotations and weights.</summary>
    public IReadOnlyList<Element> Elements { get; } = [.. elements];

    /// <summary>The distance between the outermost elements.</summary>
    internal double ApertureWavelengths =>
        Elements.Max(element => element.PositionWavelengths) - Elements.Min(element => element.PositionWavelengths);

    /// <summary>The gain of one beam with every working element facing it.</summary>
    internal double FullGain =>
        Elements.Sum(element => element.Failed ? 0 : Units.PowerOfDb(element.Pattern.PeakGainDbi));

    /// <summary>The paper's array: 3GPP elements, half a wavelength apart.</summary>
    public static ArrayModel Uniform(int elements) =>
        new(Enumerable.Range(0, elements).Select(n => new Element(0.5 * n, ElementPattern.ThreeGpp)));

    /// <summary>The array gain |w^H (g o a)|^2 toward a direction, in dB.</summary>
    public double GainDb(IReadOnlyList<Complex> weights, IReadOnlyList<double> rotationsDeg, double directionDeg)
    {
        Complex field = 0;
        for (int n = 0; n < Elements.Count; n++)
            field += Complex.Conjugate(weights[n]) * Elements[n].Response(directionDeg, rotationsDeg[n]);
        return Units.Db(field);
    }

    /// <summary>
    /// An element and the next on either side of it, in order of position. Numbers may come in any order.
    /// </summary>
    internal int[] Neighbourhood(int element)
    {
        int[] along = [.. Enumerable.Range(0, Elements.Count).OrderBy(n => Elements[n].PositionWavelengths)];
        int place = Array.IndexOf(along, element);
        return along[Math.Max(place - 1, 0)..Math.Min(place + 2, along.Length)];
    }

    /// <summary>One element's response, with its rotator exactly where it is sent.</summary>
    internal Complex Response(int element, Source source, Pose pose) =>
        Elements[element].Response(source, pose.RotationsDeg[element]);

    internal Complex[] Responses(IReadOnlyList<double> rotationsDeg, double directionDeg) =>
        [.. Elements.Select((element, n) => element.Response(directionDeg, rotationsDeg[n]))];
}
