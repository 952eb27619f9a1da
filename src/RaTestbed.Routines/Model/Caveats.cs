using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>What a reader of any result from a rig must know.</summary>
internal static class Caveats
{
    /// <summary>A signal with at most twice an interferer's power is not told from it.</summary>
    private const double SeparationDb = 3;

    public static IEnumerable<Notice> OfSeparation(double weakestSignalDb, double? strongestInterfererDb) =>
        strongestInterfererDb is { } interfererDb && weakestSignalDb <= interfererDb + SeparationDb
            ? [Notice.NotSeparated(weakestSignalDb, interfererDb)]
            : [];

    public static IEnumerable<Notice> OfGains(CalibratedArray array, Sampler sampler)
    {
        if (array.GainsAreRelative)
            yield return Notice.RelativeGains();
        if (sampler.Experiment.Unconfirmed.ToArray() is [_, ..] names)
            yield return Notice.UnconfirmedAngles(names);
        if (array.Calibration.Conditions is null)
            yield return Notice.ConditionsUnmeasured();
        else if (array.Calibration.Receiver.Law is null)
            yield return Notice.LinearityUnmeasured();
        foreach (Notice notice in OfBacklash(array, sampler.Experiment).Concat(OfOutliers(sampler)))
            yield return notice;
    }

    public static IEnumerable<Notice> OfBacklash(CalibratedArray array, Experiment experiment)
    {
        int[] slack = array.SlackRotators(experiment);
        if (slack.Length == 0)
            return [];
        double mostDeg = slack.Max(n => array.Calibration.Elements[n].Rotator!.BacklashDeg.Value);
        return [Notice.Backlash(slack.Select(n => n + 1), mostDeg, array.RunUpDeg(experiment))];
    }

    public static IEnumerable<Notice> OfOutliers(Sampler sampler) =>
        OfOutliers(sampler.Outliers.Count, sampler.Experiment.Readings);

    public static IEnumerable<Notice> OfOutliers(int outliers, int readings) =>
        outliers > 0 ? [Notice.Outliers(outliers, readings)] : [];

    public static IEnumerable<string> Texts(this IEnumerable<Notice> notices) => notices.Select(notice => notice.Text);
}
