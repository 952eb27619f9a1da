using RaTestbed.Devices;
using RaTestbed.Lab;

namespace RaTestbed.Web;

/// <summary>Keeps the latest readings, and while it is on takes several a second whenever the rig is free.</summary>
internal sealed class PowerWatch
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(100);

    private volatile RecentReadings recent = RecentReadings.None;

    /// <summary>The present watch. One that finds another in its place ends.</summary>
    private object? current;

    public bool IsOn => current is not null;

    public RecentReadings Recent => recent;

    public void Add(double levelDbm) => recent = recent.With(levelDbm, DateTimeOffset.UtcNow);

    /// <summary>Ends the watch, and forgets its readings.</summary>
    public void Clear()
    {
        current = null;
        recent = RecentReadings.None;
    }

    public void Start(Testbed testbed, Action<Exception> onFailure, CancellationToken cancellation)
    {
        object mine = current = new();
        _ = SerialQueue.OnOwnThread(() =>
        {
            try
            {
                while (Volatile.Read(ref current) == mine)
                {
                    Read(testbed, cancellation);
                    TimeProvider.System.Sleep(Period, cancellation);
                }
            }
            catch (Exception failure)
            {
                onFailure(failure);
            }

            return Interlocked.CompareExchange(ref current, null, mine);
        });
    }

    private void Read(Testbed testbed, CancellationToken cancellation)
    {
        try
        {
            Add(testbed.Read(cancellation).LevelDbm);
        }
        catch (RigBusyException)
        {
            // A move is under way. The next reading comes after it.
        }
    }
}
