using System.Numerics;

namespace RaTestbed.Core;

/// <summary>Says why an awkward scene's answer is what it is.</summary>
internal static class DesignWarnings
{
    // A gain under this is only the rounding of no field at all.
    private const double NoGainDb = -150;

    // Two directions whose steering vectors correlate more than this are hard to tell apart.
    private const double AlikeCorrelation = 0.9;

    public static List<string> For(Design design, Scene scene, SolveOptions options)
    {
        var warnings = new List<string>();
        int working = design.Array.Elements.Count(element => !element.Failed);
        double[] signalsDeg = Sectors.Distinct(scene.SignalsDeg);
        if (signalsDeg.Length < scene.SignalsDeg.Count)
            warnings.Add("A signal direction is given more than once. It counts once.");
        if (Repeats(scene.Interferers))
            warnings.Add("An interferer is given more than once. It counts once.");
        foreach (double signalDeg in signalsDeg)
        {
            if (Conflict(signalDeg, scene, design.Array) is { } conflict)
                warnings.Add(conflict);
        }

        if (HasEndfire(scene))
        {
            warnings.Add(
                "0 and 180 degrees lie along the array's axis, "
                    + "where its beam is widest and tells directions apart least."
            );
        }
        if (working == 1)
            warnings.Add("One element forms no beam: only its pattern tells directions apart.");
        if (working > 1 && scene.Interferers.Count >= working)
        {
            warnings.Add(
                Invariant(
                    $"{working} elements can null at most {working - 1} directions, "
                        + $"and there are {scene.Interferers.Count} interferers."
                )
            );
        }

        if (design.MinGainDb < NoGainDb)
            warnings.Add("A signal gets no gain: no element responds toward it.");
        if (design.MinGainDb >= NoGainDb && design.TurnDownDb > 0)
        {
            warnings.Add(
                Invariant(
                    $"The cap is met only by turning the whole array down by {design.TurnDownDb:0.00} dB. "
                        + $"The gains and weights include that."
                )
            );
        }

        if (options.Scheme == Scheme.Fixed && design.RotationsDeg.Any(rotation => rotation != 0))
            warnings.Add("Some elements cannot turn to zero. They are fixed at their nearest angle.");
        if (design.StoppedEarly)
            warnings.Add("The work was stopped early. This is the best design found so far, and it meets the cap.");
        return warnings;
    }

    private static bool Repeats(IReadOnlyList<Sector> sectors)
    {
        for (int i = 0; i < sectors.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (sectors[i].FromDeg == sectors[j].FromDeg && sectors[i].ToDeg == sectors[j].ToDeg)
                    return true;
            }
        }

        return false;
    }

    private static bool HasEndfire(Scene scene)
    {
        bool found = false;
        foreach (double signalDeg in scene.SignalsDeg)
            found |= signalDeg is 0 or 180;
        foreach (Sector sector in scene.Interferers)
            found |= sector.FromDeg == sector.ToDeg && sector.FromDeg is 0 or 180;
        return found;
    }

    private static string? Conflict(double signalDeg, Scene scene, ArrayModel array)
    {
        string? conflict = null;
        foreach (Sector sector in scene.Interferers)
        {
            double nearestDeg = Math.Clamp(signalDeg, sector.FromDeg, sector.ToDeg);
            if (nearestDeg == signalDeg)
            {
                return Invariant(
                    $"The signal at {signalDeg} degrees lies on an interferer, "
                        + $"so its gain cannot exceed the cap of {scene.CapDb} dB."
                );
            }

            Complex overlap = 0;
            foreach (Element element in array.Elements)
                overlap += element.Steering(signalDeg) * Complex.Conjugate(element.Steering(nearestDeg));
            if (array.Elements.Count > 1 && overlap.Magnitude > AlikeCorrelation * array.Elements.Count)
            {
                conflict ??= Invariant(
                    $"The array can barely tell the signal at {signalDeg} degrees from the interferer at "
                        + $"{nearestDeg}, which may cost gain."
                );
            }
        }

        return conflict;
    }
}
