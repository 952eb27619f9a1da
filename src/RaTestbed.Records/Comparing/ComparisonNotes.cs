using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>What the reader of a comparison must know beside its figures, a sentence or two each.</summary>
internal static class ComparisonNotes
{
    private const string EveryJob = "every job";

    public static IReadOnlyList<string> Of(JobComparison comparison) =>
        [.. OfMethod(comparison), .. OfJobs(comparison)];

    /// <summary>All but the jobs' own notices.</summary>
    public static IReadOnlyList<string> OfMethod(JobComparison comparison) =>
        [.. OfRigs(comparison), .. OfLeftOut(comparison), .. OfBaselines(comparison), .. OfUncertainty(comparison)];

    private static IEnumerable<string> OfRigs(JobComparison comparison)
    {
        if (Named(comparison.Jobs, job => job.Origin.Simulated) is { } simulated)
            yield return $"Simulated, so no real array was measured: {simulated}.";
        JobOrigin first = comparison.Rigs[0];
        foreach ((int place, JobOrigin rig) in comparison.Rigs.Index().Skip(1))
        {
            yield return $"These are different rigs: rig {place + 1} (\"{rig.Rig}\") differs from "
                + $"rig 1 (\"{first.Rig}\") in {JobComparison.Difference(first, rig)}. "
                + "Nothing is averaged or subtracted across rigs.";
        }

        GainReference[] references = [.. comparison.Jobs.Select(job => job.Reference).Distinct()];
        if (references.Length > 1)
        {
            IEnumerable<string> each = references.Select(reference =>
                $"{reference} ({Named(comparison.Jobs, job => job.Reference == reference)})"
            );
            yield return $"The gains have different references: {string.Join("; ", each)}. "
                + "Nothing is averaged or subtracted across references.";
        }

        int calibrations = comparison.Jobs.DistinctBy(job => job.Origin.CalibrationId).Count();
        if (calibrations > 1)
        {
            string assumed = references.Any(reference => reference.Source == IsotropicSource.Assumed)
                ? " Each assumes a reference of its own, and no interval includes their difference."
                : "";
            yield return $"The jobs rest on {calibrations} calibrations. "
                + $"The scale's uncertainty cancels only between runs on the same one.{assumed}";
        }
    }

    private static IEnumerable<string> OfLeftOut(JobComparison comparison)
    {
        if (Named(comparison.Jobs, job => !job.Passed) is { } notPassed)
        {
            yield return $"Did not pass: {notPassed}. Each has a row of its own, and is in no mean or difference, "
                + "so a mean is that of the runs which passed.";
        }
        string[] leftOut =
        [
            .. comparison.Unfinished.Where(job => job.Options is not CampaignJob).Select(job => job.Id),
        ];
        if (leftOut.Length > 0)
            yield return $"Not finished, and left out: {JobId.Listed(leftOut)}.";
        foreach (JobSummary campaign in comparison.Unfinished.Where(job => job.Options is CampaignJob))
            yield return $"{campaign.Id} has not finished, so only its runs until now are here.";
    }

    private static IEnumerable<string> OfBaselines(JobComparison comparison)
    {
        if (Named(comparison, row => row.HasRivalBaselines) is { } unmatched)
        {
            yield return $"No gain over the fixed array is given for {unmatched}: the scene has several fixed series, "
                + "and none has the same label, method and loop. Name the runs of only one of them.";
        }
    }

    private static IEnumerable<string> OfUncertainty(JobComparison comparison)
    {
        string[] copies =
        [
            .. comparison
                .Rows.Where(row => row.Repeats?.Count < row.Jobs.Count)
                .SelectMany(row => row.Jobs.Except(row.Jobs.DistinctBy(run => run.Weakest.MeasuredDb)))
                .Select(run => run.Id),
        ];
        if (copies.Length > 0)
        {
            yield return "The very same gain as an earlier run, and so not counted as a repeat: "
                + $"{JobId.Listed(copies)}. On a simulator, give each another --seed.";
        }
        if (Named(comparison, row => row.Repeats is { IsWidened: true }) is { } scattered)
        {
            yield return $"Repeats differ by more than their noise explains: {scattered}. A few runs say little about "
                + "such scatter, so Student's t widens the interval of their mean, and of a difference from it. "
                + "More repeats narrow it: the factor is 12.7 for two runs, 4.3 for three and 2.8 for five.";
        }
        if (Named(comparison.Jobs, job => !job.IsSweep && job.Weakest.Budget is null) is { } early)
            yield return $"Stored with the uncertainty of noise alone, so the intervals are too narrow: {early}.";
    }

    private static IEnumerable<string> OfJobs(JobComparison comparison) =>
        from alike in comparison.Notices
        let jobs = JobId.Listed(alike.JobIds, comparison.Jobs.Count, EveryJob)
        select $"{(alike.Notice.CastsDoubt ? "Warning of" : "Of")} {jobs}: {alike.Notice.Text}";

    private static string? Named(JobComparison comparison, Func<ComparisonRow, bool> holds)
    {
        HashSet<string> ids = [.. comparison.Rows.Where(holds).SelectMany(row => row.Jobs, (_, job) => job.Id)];
        return Named(comparison.Jobs, job => ids.Contains(job.Id));
    }

    private static string? Named(IReadOnlyList<ComparedJob> jobs, Func<ComparedJob, bool> holds) =>
        jobs.Where(holds).Select(job => job.Id).ToArray() is [_, ..] ids
            ? JobId.Listed(ids, jobs.Count, EveryJob)
            : null;
}
