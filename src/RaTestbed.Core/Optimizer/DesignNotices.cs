using System.Numerics;

namespace RaTestbed.Core;

/// <summary>Says why an awkward scene's answer is what it is.</summary>
internal static class DesignNotices
{
    // A gain under this is only the rounding of no field at all.
    private const double NoGainDb = -150;

    // Two directions whose steering vectors correlate more than this are hard to tell apart.
    private const double AlikeCorrelation = 0.9;

    public static List<Notice> For(Design design, Scene scene, SolveOptions options)
    {
        List<Notice> notices = [];
        int working = design.Array.Elements.Count(element => !element.Failed);
        double[] signalsDeg = Sectors.Distinct(scene.SignalsDeg);
        int interferers = CountDistinct(scene.Interferers);
        if (signalsDeg.Length < scene.SignalsDeg.Count)
            notices.Add(Notice.RepeatedSignal());
        if (interferers < scene.Interferers.Count)
            notices.Add(Notice.RepeatedInterferer());
        foreach (double signalDeg in signalsDeg)
        {
            if (Conflict(signalDeg, scene, design.Array) is { } conflict)
                notices.Add(conflict);
        }

        if (HasEndfire(scene))
            notices.Add(Notice.Endfire());
        if (working == 1)
            notices.Add(Notice.OneElement());
        if (working > 1 && interferers >= working)
            notices.Add(Notice.TooManyInterferers(working, interferers));
        if (design.MinGainDb < NoGainDb)
            notices.Add(Notice.NoGain());
        if (design.MinGainDb >= NoGainDb && design.TurnDownDb > 0)
            notices.Add(Notice.TurnedDown(design.TurnDownDb));
        if (options.Scheme == Scheme.Fixed && design.RotationsDeg.Any(rotation => rotation != 0))
            notices.Add(Notice.FixedOffZero());
        if (design.StoppedEarly)
            notices.Add(Notice.StoppedEarly());
        return notices;
    }

    private static int CountDistinct(IReadOnlyList<Sector> sectors)
    {
        int count = 0;
        for (int i = 0; i < sectors.Count; i++)
        {
            bool repeats = false;
            for (int j = 0; j < i; j++)
                repeats |= sectors[i].FromDeg == sectors[j].FromDeg && sectors[i].ToDeg == sectors[j].ToDeg;
            count += repeats ? 0 : 1;
        }

        return count;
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

    private static Notice? Conflict(double signalDeg, Scene scene, ArrayModel array)
    {
        Notice? conflict = null;
        foreach (Sector sector in scene.Interferers)
        {
            double nearestDeg = Math.Clamp(signalDeg, sector.FromDeg, sector.ToDeg);
            if (nearestDeg == signalDeg)
                return Notice.SignalOnInterferer(signalDeg, scene.CapDb);

            Complex overlap = 0;
            foreach (Element element in array.Elements)
                overlap += element.Steering(signalDeg) * Complex.Conjugate(element.Steering(nearestDeg));
            if (array.Elements.Count > 1 && overlap.Magnitude > AlikeCorrelation * array.Elements.Count)
                conflict ??= Notice.SignalNearInterferer(signalDeg, nearestDeg);
        }

        return conflict;
    }
}
