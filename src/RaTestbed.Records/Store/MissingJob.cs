using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>
/// Helps with an id that names no job. All kinds share one count, so the first campaign is often not campaign-1.
/// </summary>
internal static class MissingJob
{
    private const int MostNamed = 6;

    /// <summary>What the store has in its place. The id is not repeated.</summary>
    public static string Hint(string id, JobList list)
    {
        string[] ids =
        [
            .. list.Jobs.Select(job => job.Id).Concat(list.Unreadable.Select(job => job.Id)).OrderBy(JobId.Number),
        ];
        if (ids.Length == 0)
            return "It holds no jobs.";
        string word = id.Trim();
        JobKind? kind = JobKinds.All.FirstOrDefault(one =>
            word.StartsWith(one.Key, StringComparison.OrdinalIgnoreCase)
        );
        string[] alike = kind is null
            ? ids
            : [.. ids.Where(one => one.StartsWith($"{kind}-", StringComparison.Ordinal))];
        string what = kind is null ? "job" : $"{kind} job";
        string found = alike.Length switch
        {
            0 => $"It holds no {what}.",
            1 => $"Its only {what} is {alike[0]}.",
            <= MostNamed => $"Its {what}s are {Words.List(alike)}.",
            _ => $"The latest of its {alike.Length} {what}s are {Words.List(alike[^MostNamed..])}.",
        };
        return Array.Find(ids, one => JobId.Number(one) == JobId.Number(word)) is { } sameNumber
            ? $"{found} All kinds share one count, and that number is {sameNumber}."
            : found;
    }
}
