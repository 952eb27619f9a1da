namespace RaTestbed.Core;

/// <summary>Finds a design's highest gains in sectors: a fine scan, then golden-section search at each peak.</summary>
internal static class SectorPeaks
{
    // Samples for each lobe. Long arrays get fewer, since each sample costs more.
    private const int LongArrayElements = 256;
    private const double LongArraySamplesPerLobe = 12;
    private const double SamplesPerLobe = 48;

    // Each step keeps 0.618 of the bracket, so these leave under a ten-thousandth.
    private const int GoldenSteps = 20;

    /// <summary>Where a design's gain has its local maxima within a sector, edges included.</summary>
    public static List<double> Within(Sector sector, Design design)
    {
        double[] samplesDeg = Sectors.Sample(
            sector,
            design.Array.ApertureWavelengths,
            design.Weights.Count > LongArrayElements ? LongArraySamplesPerLobe : SamplesPerLobe
        );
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
            double peakDeg = GoldenSectionPeak(design, samplesDeg[below], samplesDeg[above]);
            peaksDeg.Add(design.GainDb(peakDeg) > gainsDb[i] ? peakDeg : samplesDeg[i]);
        }

        return peaksDeg;
    }

    /// <summary>The peaks within sectors whose gain is more than so much over the cap.</summary>
    public static List<double> OverCap(Scene scene, Design design, double overDb)
    {
        var overDeg = new List<double>();
        foreach (Sector sector in scene.Interferers)
        {
            if (sector.FromDeg < sector.ToDeg)
            {
                overDeg.AddRange(
                    Within(sector, design).FindAll(peakDeg => design.GainDb(peakDeg) > scene.CapDb + overDb)
                );
            }
        }

        return overDeg;
    }

    private static double GoldenSectionPeak(Design design, double lowDeg, double highDeg)
    {
        const double Golden = 0.381966011250105;
        double bestDeg = lowDeg + (Golden * (highDeg - lowDeg));
        double bestDb = design.GainDb(bestDeg);
        for (int i = 0; i < GoldenSteps; i++)
        {
            double nextDeg = lowDeg + highDeg - bestDeg;
            double nextDb = design.GainDb(nextDeg);
            if (nextDb > bestDb)
            {
                (bestDeg, nextDeg) = (nextDeg, bestDeg);
                bestDb = nextDb;
            }

            if (nextDeg < bestDeg)
                lowDeg = nextDeg;
            else
                highDeg = nextDeg;
        }

        return bestDeg;
    }
}
