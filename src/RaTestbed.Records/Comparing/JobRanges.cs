using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>Reads how users name the jobs of a comparison: ids, lists with commas, and ranges such as 7..30.</summary>
internal static class JobRanges
{
    public static string[] Ids(RunStore store, IEnumerable<string> words) =>
        [
            .. words
                .SelectMany(word =>
                    word.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                )
                .SelectMany(word => Named(store, word))
                .Distinct(),
        ];

    /// <summary>
    /// A range means its runs and sweeps. One that cannot be read is kept, so that it is refused by name.
    /// </summary>
    private static IEnumerable<string> Named(RunStore store, string word)
    {
        if (word.Split("..") is not [string from, string to])
            return [word];
        long? first = NumberOf(from);
        long? last = NumberOf(to);
        if (!(first <= last))
            throw new InputException($"'{word}' is no range of jobs. Give the earlier one first, as in 7..30.");
        JobList list = store.List();
        return list
            .Jobs.Where(job => job.Options is RunJob or SweepJob)
            .Select(job => job.Id)
            .Concat(list.Unreadable.Where(job => job.Kind is "run" or "sweep").Select(job => job.Id))
            .Where(id => JobId.Number(id) >= first && JobId.Number(id) <= last);

        long? NumberOf(string id) => JobId.Number(id) ?? JobId.Number(store.Find(id)?.Id ?? "");
    }
}
