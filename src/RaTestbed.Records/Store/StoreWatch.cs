using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>
/// Notices, between jobs, that a store is no longer the one that was seen: its latest job has gone. Any thread may
/// look.
/// </summary>
internal sealed class StoreWatch(RunStore store)
{
    private readonly Lock gate = new();
    private FileStamp? seen;
    private JobSummary? latest;

    /// <summary>A sentence, once for each change. While the file is untouched, it is not opened.</summary>
    public string? Look()
    {
        lock (gate)
        {
            var now = FileStamp.Of(store.FilePath);
            if (now == seen)
                return null;
            JobSummary? before = latest;
            (seen, latest) = (now, null);
            try
            {
                latest = store.Find("last");
                return before is null || store.Holds(before)
                    ? null
                    : $"{store.FilePath} was deleted, moved or replaced: {before.Id} is no longer in it. "
                        + "Put it back, or go on without its jobs and calibrations.";
            }
            catch (InputException unreadable)
            {
                return before is null ? null : unreadable.Message;
            }
        }
    }

    /// <summary>Takes the store as it is now, with a job that has just begun, for the one to watch.</summary>
    public void Renew()
    {
        lock (gate)
        {
            (seen, latest) = (null, null);
            Look();
        }
    }
}
