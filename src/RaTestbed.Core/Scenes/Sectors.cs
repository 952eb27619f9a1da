namespace RaTestbed.Core;

/// <summary>Turns sectors into directions. An array of aperture D has one lobe for each 1/D of cos psi.</summary>
internal static class Sectors
{
    /// <summary>The most directions that a design may hold under the cap. Its time grows with their cube.</summary>
    public const int MaxSamples = 256;

    // Samples are placed by bisection, to within this.
    private const double ToleranceDeg = 1e-7;

    // The element's own pattern counts as one lobe in this many degrees.
    private const double ElementLobeDeg = 20;

    // The code search samples more finely than the limit counts, so only this many times the limit is refused here.
    private const int OversamplingAllowed = 16;

    /// <summary>
    /// Directions from edge to edge: so many for each lobe, and close enough to follow the element's pattern near the
    /// axis.
    /// </summary>
    public static double[] Sample(Sector sector, double apertureWavelengths, double perLobe = 3)
    {
        if (sector.FromDeg == sector.ToDeg)
            return [sector.FromDeg];

        double Measure(double deg) => Lobes(deg, apertureWavelengths);
        double from = Measure(sector.FromDeg);
        double span = Measure(sector.ToDeg) - from;
        int cells = Math.Max(1, Cells(sector, apertureWavelengths, perLobe));
        double[] directionsDeg = new double[cells + 1];
        directionsDeg[0] = sector.FromDeg;
        directionsDeg[cells] = sector.ToDeg;
        for (int i = 1; i < cells; i++)
        {
            double low = directionsDeg[i - 1];
            double high = sector.ToDeg;
            while (high - low > ToleranceDeg)
            {
                double middle = (low + high) / 2;
                if (Measure(middle) < from + (span * i / cells))
                    low = middle;
                else
                    high = middle;
            }
            directionsDeg[i] = low;
        }

        return directionsDeg;
    }

    /// <summary>The distinct directions that stand for all of a scene's interferers.</summary>
    public static double[] Directions(Scene scene, ArrayModel array, double perLobe = 3)
    {
        var directionsDeg = new List<double>();
        foreach (Sector sector in scene.Interferers)
        {
            // Far past the limit, the count is refused before the samples are made.
            int count = directionsDeg.Count + Cells(sector, array.ApertureWavelengths, perLobe);
            if (count > OversamplingAllowed * MaxSamples)
                CheckSamples(count);
            directionsDeg.AddRange(Sample(sector, array.ApertureWavelengths, perLobe));
        }

        return Distinct(directionsDeg);
    }

    public static double[] Distinct(IReadOnlyList<double> directionsDeg)
    {
        var distinct = new List<double>();
        foreach (double directionDeg in directionsDeg)
        {
            if (!distinct.Contains(directionDeg))
                distinct.Add(directionDeg);
        }

        return [.. distinct];
    }

    // Samples are evenly spaced in this rising measure, which counts lobes of the array and of the element.
    private static double Lobes(double directionDeg, double apertureWavelengths) =>
        (directionDeg / ElementLobeDeg) - (apertureWavelengths * double.CosPi(directionDeg / 180));

    private static int Cells(Sector sector, double apertureWavelengths, double perLobe) =>
        (int)
            Math.Ceiling(
                perLobe * (Lobes(sector.ToDeg, apertureWavelengths) - Lobes(sector.FromDeg, apertureWavelengths))
            );

    public static void CheckSamples(int samples)
    {
        if (samples > MaxSamples)
        {
            throw new InputException(
                Invariant(
                    $"The sectors take {samples} directions to cover on this array, "
                        + $"and the limit is {MaxSamples}. Narrow the sectors."
                )
            );
        }
    }
}
