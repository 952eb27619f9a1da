using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>What a job adds to the notices of several.</summary>
/// <param name="Id">Its name.</param>
/// <param name="Notices">Its own.</param>
/// <param name="Outliers">How many of its readings were set aside. Null where none was looked for.</param>
/// <param name="Readings">How many it took.</param>
internal sealed record JobNotices(string Id, IReadOnlyList<Notice> Notices, int? Outliers, int Readings)
{
    public static JobNotices Of(StoredJob job) =>
        new(job.Id, job.Notices, job.Result?.Outliers?.Count, job.Summary.Readings);
}

/// <summary>The notices of several jobs that differ in their figures alone, and so are one piece of news.</summary>
/// <param name="JobIds">The jobs that have it.</param>
/// <param name="Notice">It has the values in which they agree, and its text gives the range of the others.</param>
internal sealed record NoticeGroup(string[] JobIds, Notice Notice)
{
    /// <summary>In the order of their first appearance, and the outliers last.</summary>
    public static NoticeGroup[] Of(IReadOnlyList<JobNotices> jobs) =>
        [
            // Two notices of one job stay two, such as those of two stuck bits in one element.
            .. from job in jobs
            from ofSubject in job.Notices.Where(notice => notice.Kind != Notice.OutliersKind).GroupBy(SubjectOf)
            from nth in ofSubject.DistinctBy(notice => Canonical(notice.Values)).Index()
            group (job.Id, nth.Item) by (ofSubject.Key, nth.Index) into alike
            select Merged([.. alike]),
            .. OfOutliers([.. jobs.Where(job => job.Outliers is not null)]),
        ];

    /// <summary>Equal for two notices of one kind about the same things, whatever their figures and words.</summary>
    public static string SubjectOf(Notice notice) => notice.Kind + Canonical(notice.Values.Where(IsName));

    /// <summary>The notice with its jobs among its values, and the words that name them before its text.</summary>
    public Notice WithJobs(string words = "") => Notice.Prefixed(words, "jobs", JobIds);

    private static bool IsName(KeyValuePair<string, object> value) =>
        value.Key == NoticeText.ElementsKey || (value.Key != Notice.MessageKey && value.Value is string or string[]);

    private static string Canonical(IEnumerable<KeyValuePair<string, object>> values) =>
        NoticeShapes
            .ValueShape.ByName()
            .ToStored(values.OrderBy(value => value.Key, StringComparer.Ordinal).ToDictionary());

    private static NoticeGroup Merged((string Id, Notice Notice)[] alike)
    {
        Notice[] notices = [.. alike.Select(one => one.Notice)];
        (string latestId, Notice latest) = alike[^1];
        var agreed = latest
            .Values.Where(value =>
                notices.All(other => Canonical(other.Values.Where(own => own.Key == value.Key)) == Canonical([value]))
            )
            .ToDictionary();

        // Only a figure that all of them have can be given as a range.
        bool ranges = latest
            .Values.Keys.Except(agreed.Keys)
            .All(key => notices.All(other => other.Values.GetValueOrDefault(key) is double or double[]));
        string text = ranges ? NoticeText.Of(latest.Wording, notices) : $"For example, in {latestId}: {latest.Text}";
        return new(
            [.. alike.Select(one => one.Id)],
            new(latest.Kind, notices.Max(notice => notice.Severity), text, agreed)
        );
    }

    /// <summary>The readings of a job without outliers count too, but each job is in doubt by its own share.</summary>
    private static IEnumerable<NoticeGroup> OfOutliers(JobNotices[] screened)
    {
        JobNotices[] struck = [.. screened.Where(job => job.Outliers > 0)];
        if (struck.Length == 0)
            return [];
        if (screened is [var only])
            return [new([only.Id], Own(only))];

        NoticeGroup total = new(
            [.. screened.Select(job => job.Id)],
            Notice.OutliersInAll(
                struck.Sum(job => (double)job.Outliers!),
                screened.Sum(job => (double)job.Readings),
                struck.Max(job => 100 * (double)job.Outliers! / job.Readings)
            )
        );
        string[] inDoubt = [.. struck.Where(job => Own(job).CastsDoubt).Select(job => job.Id)];
        return inDoubt is [] ? [total] : [total, new(inDoubt, Notice.ManyOutliers())];

        static Notice Own(JobNotices job) => Notice.Outliers(job.Outliers!.Value, job.Readings);
    }
}
