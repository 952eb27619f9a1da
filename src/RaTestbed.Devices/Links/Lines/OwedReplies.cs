namespace RaTestbed.Devices;

/// <summary>
/// The requests whose replies may yet come. Devices answer in order, so a reply settles every request before its own.
/// Where a line could answer several, it is credited to the earliest, so a reply that may still come is never written
/// off.
/// </summary>
internal sealed class OwedReplies
{
    private readonly List<Request> requests = [];

    public int Count => requests.Count;

    /// <summary>Counts the replies that never came.</summary>
    public int Lost { get; private set; }

    /// <summary>All that is left is the acknowledgement that follows a reply.</summary>
    public bool IsOnlyAcknowledgement => requests is [{ IsAcknowledgement: true }];

    public void Add(Request request) => requests.AddRange(request.Answers);

    /// <summary>False for a line that answers nothing.</summary>
    public bool Settle(string line)
    {
        int earliest = requests.FindIndex(request => request.Fits!(line));
        requests.RemoveRange(0, earliest + 1);
        Lost += Math.Max(earliest, 0);
        return earliest >= 0;
    }

    /// <summary>
    /// The marker whose reply settles the most. Null where none could be told from the first reply that is owed.
    /// </summary>
    public Request? BestOf(IEnumerable<Request> markers) =>
        markers
            .Where(marker => marker.Kind != requests[0].Kind)
            .MaxBy(marker =>
                requests.FindIndex(request => request.Kind == marker.Kind) is >= 0 and int first ? first : int.MaxValue
            );

    public void WriteOff()
    {
        Lost += requests.Count;
        requests.Clear();
    }
}
