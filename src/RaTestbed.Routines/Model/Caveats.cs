using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>What a reader of any result from a rig must know.</summary>
internal static class Caveats
{
    public const string RelativeGains =
        "Gains are relative: the rig file gives no isotropic_dbm, "
        + "so they assume the pattern's peak gain and channels without loss.";

    /// <summary>A signal under twice the cap's power is not told from the interferers.</summary>
    private const double SeparationDb = 3;

    public static string? OfSeparation(Scene scene, double weakestDb) =>
        scene.Interferers.Count > 0 && weakestDb <= scene.CapDb + SeparationDb
            ? "The weakest signal is hardly stronger than the cap, "
                + "so this beam does not separate it from the interferers."
            : null;

    /// <summary>What can make gains lie this far from the rig file's. No reading tells these apart.</summary>
    public static string CausesOfOffset(double offsetDb) =>
        offsetDb > 0
            ? "isotropic_dbm may be too low, the channels may amplify, or the elements may have more gain than "
                + "their pattern says. Check the reference with a known antenna before you publish."
            : "isotropic_dbm may be too high, the channels may lose that much, or coupling or a wrong pattern "
                + "may cost it. Check the reference with a known antenna before you publish.";

    public static IEnumerable<string> OfGains(CalibratedArray array, Sampler sampler)
    {
        if (array.GainsAreRelative)
            yield return RelativeGains;
        if (sampler.Experiment.Unconfirmed.ToArray() is [_, ..] names)
            yield return $"No sensor confirms the angles of {Words.List(names)}: they are as commanded.";
        if (array.Calibration.Conditions is null)
        {
            yield return "This calibration has not measured linearity or repeatability, "
                + "so the uncertainties leave them out. Calibrate again.";
        }
        else if (array.Calibration.Receiver.Law is null)
        {
            yield return "One element makes no interference "
                + "to measure the receiver's linearity by, "
                + "so the uncertainties leave it out.";
        }
        foreach (string caveat in OfBacklash(array, sampler.Experiment).Concat(OfOutliers(sampler)))
            yield return caveat;
    }

    public static IEnumerable<string> OfBacklash(CalibratedArray array, Experiment experiment)
    {
        int[] slack = array.SlackRotators(experiment);
        if (slack.Length == 0)
            yield break;
        double mostDeg = slack.Max(n => array.Calibration.Elements[n].Rotator!.BacklashDeg.Value);
        yield return Invariant(
            $"The backlash of {Words.Elements(slack)}, up to {mostDeg:0} degrees, "
                + $"is more than approach_deg takes up. Jobs use a longer run-up, and moves by hand do not: "
                + $"set approach_deg = {array.RunUpDeg(experiment):0} in [[rotators]]."
        );
    }

    public static IEnumerable<string> OfOutliers(Sampler sampler)
    {
        int count = sampler.Outliers.Count;
        if (count > 0)
        {
            yield return $"{count} of {sampler.Experiment.Readings} readings lay far from a repeat of the "
                + "same setting. Something else transmits nearby, such as Wi-Fi, "
                + "or else a contact is loose. Such outliers are kept and marked, and no result uses them.";
        }
    }
}
