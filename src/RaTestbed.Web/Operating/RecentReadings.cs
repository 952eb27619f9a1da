namespace RaTestbed.Web;

/// <summary>The latest levels, oldest first, and when each was read.</summary>
internal sealed record RecentReadings(double[] LevelsDbm, DateTimeOffset[] Times)
{
    private const int Kept = 60;

    public static RecentReadings None { get; } = new([], []);

    public DateTimeOffset? LatestTime => Times is [.., var latest] ? latest : null;

    /// <summary>The median, which a pause for a move does not change. Null until there are two readings.</summary>
    public double? IntervalS =>
        Times.Length < 2
            ? null
            : Times
                .Zip(Times.Skip(1), (one, next) => (next - one).TotalSeconds)
                .Order()
                .ElementAt((Times.Length - 2) / 2);

    public RecentReadings With(double levelDbm, DateTimeOffset time) =>
        new([.. LevelsDbm.TakeLast(Kept - 1), levelDbm], [.. Times.TakeLast(Kept - 1), time]);
}
