using RaTestbed.Devices;
using RaTestbed.Lab;

namespace RaTestbed.Web;

/// <summary>Keeps the latest readings, and while it is on takes several a second whenever the rig is free.</summary>
internal sealed class PowerWatch
{
    private const int Kept = 60;
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(100);

    private volatile double[] recentDbm = [];

    /// <summary>The present watch. One that finds another in its place ends.</summary>
    private object? current;

    public bool IsOn => current is not null;

    public IReadOnlyList<double> RecentDbm => recentDbm;

    public void Add(double levelDbm) => recentDbm = [.. recentDbm.TakeLast(Kept - 1), levelDbm];

    /// <summary>Ends the watch, and forgets its readings.</summary>
    public void Clear()
    {
        current = null;
        recentDbm = [];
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
