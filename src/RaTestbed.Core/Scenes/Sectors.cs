namespace RaTestbed.Core;

/// <summary>Turns sectors into directions. An array of aperture D has one lobe for each 1/D of cos psi.</summary>
internal static class Sectors
{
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
            while (high - low > 1e-7)
            {
                (low, high) =
                    Measure((low + high) / 2) < from + (span * i / cells)
                        ? ((low + high) / 2, high)
                        : (low, (low + high) / 2);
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
            if (count > 16 * SolveRules.MaxSamples)
                SolveRules.CheckSamples(count);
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

    /// <summary>Where a design's gain has its local maxima within a sector, edges included.</summary>
    public static List<double> Peaks(Sector sector, Design design)
    {
        double[] samplesDeg = Sample(sector, design.Array.ApertureWavelengths, design.Weights.Count > 256 ? 12 : 48);
        if (samplesDeg.Length == 1)
            return [sector.FromDeg];
        double[] gainsDb = Array.ConvertAll(samplesDeg, design.GainDb);
        var peaksDeg = new List<double>();
        for (int i = 0; i < samplesDeg.Length; i++)
        {
            int below = Math.Max(i - 1, 0);
            int above = Math.Min(i + 1, samplesDeg.Length - 1);
            if ((i > 0 && gainsDb[i] <= gainsDb[below]) || gainsDb[i] < gainsDb[above])
                continue;
            double peakDeg = Summit(design, samplesDeg[below], samplesDeg[above]);
            peaksDeg.Add(design.GainDb(peakDeg) > gainsDb[i] ? peakDeg : samplesDeg[i]);
        }

        return peaksDeg;
    }

    /// <summary>The peaks within sectors whose gain is more than so much over the cap.</summary>
    public static List<double> PeaksNear(Scene scene, Design design, double overDb)
    {
        var overDeg = new List<double>();
        foreach (Sector sector in scene.Interferers)
        {
            if (sector.FromDeg < sector.ToDeg)
            {
                overDeg.AddRange(
                    Peaks(sector, design).FindAll(peakDeg => design.GainDb(peakDeg) > scene.CapDb + overDb)
                );
            }
        }

        return overDeg;
    }

    // Samples are evenly spaced in this rising measure, which counts lobes of the array and of the element.
    private static double Lobes(double directionDeg, double apertureWavelengths) =>
        (directionDeg / 20) - (apertureWavelengths * double.CosPi(directionDeg / 180));

    private static int Cells(Sector sector, double apertureWavelengths, double perLobe) =>
        (int)
            Math.Ceiling(
                perLobe * (Lobes(sector.ToDeg, apertureWavelengths) - Lobes(sector.FromDeg, apertureWavelengths))
            );

    // Golden-section search.
    private static double Summit(Design design, double lowDeg, double highDeg)
    {
        const double Golden = 0.381966011250105;
        double bestDeg = lowDeg + (Golden * (highDeg - lowDeg));
        double bestDb = design.GainDb(bestDeg);
        for (int i = 0; i < 20; i++)
        {
            double nextDeg = lowDeg + highDeg - bestDeg;
            double nextDb = design.GainDb(nextDeg);
            if (nextDb > bestDb)
                (bestDeg, nextDeg, bestDb) = (nextDeg, bestDeg, nextDb);
            (lowDeg, highDeg) = nextDeg < bestDeg ? (nextDeg, highDeg) : (lowDeg, nextDeg);
        }

        return bestDeg;
    }
}
