using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>
/// Carries directions from any thread to the one that steers. It holds only the newest, so no queue builds up and the
/// beam never works through stale ones.
/// </summary>
/// <param name="model">The array, for which each scene is checked as it is offered.</param>
/// <param name="clock">Tells a direction's age.</param>
internal sealed class SteeringFeed(ArrayModel model, TimeProvider clock)
{
    /// <summary>In this time a source at 10 degrees a second has left the main lobe of 15 elements.</summary>
    public const double OldestS = 1;

    private readonly object gate = new();
    private Offered? waiting;
    private double newestS = double.NegativeInfinity;
    private int dropped;

    /// <summary>How many were overtaken by a newer one, or came too late.</summary>
    public int Dropped => Volatile.Read(ref dropped);

    public bool HasEnded { get; private set; }

    /// <summary>Once it has ended: the last beam is to stay set, and the rig is not to be made safe.</summary>
    public bool Holds { get; private set; }

    /// <summary>Ends with true once its codes are set, or with false once it has been dropped.</summary>
    /// <param name="scene">Where the signals and interferers are.</param>
    /// <param name="seenAtS">When they were there, in seconds since 1970, where the sender says.</param>
    public Task<bool> Offer(Scene scene, double? seenAtS = null)
    {
        SteeringDesigner.Check(model, scene);
        if (AgeS(seenAtS) < -OldestS)
        {
            throw new InputException(
                Invariant(
                    $"The time lies {-AgeS(seenAtS):0.#} s ahead. "
                        + $"Give seconds since 1970, from a clock that agrees with the controller's."
                )
            );
        }

        Offered offered = new(scene, seenAtS, new(TaskCreationOptions.RunContinuationsAsynchronously));
        lock (gate)
        {
            if (HasEnded || seenAtS < newestS || AgeS(seenAtS) > OldestS)
            {
                Drop(offered);
            }
            else
            {
                Drop(waiting);
                waiting = offered;
                newestS = seenAtS ?? newestS;
                Monitor.PulseAll(gate);
            }
        }

        return offered.Outcome.Task;
    }

    /// <summary>No more will come. One that is waiting is still set.</summary>
    public void End(bool hold)
    {
        lock (gate)
        {
            Holds = HasEnded ? Holds : hold;
            HasEnded = true;
            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Nobody steers any more, so one that is waiting never will be set.</summary>
    public void Abandon()
    {
        lock (gate)
        {
            HasEnded = true;
            Drop(waiting);
            waiting = null;
        }
    }

    /// <summary>Waits a while for a direction, and has it set. False where none came.</summary>
    public bool Deliver(Action<Scene> set, TimeSpan patience)
    {
        Offered? next;
        lock (gate)
        {
            if (waiting is null)
                Monitor.Wait(gate, patience);
            next = waiting;
            waiting = null;
        }

        if (next is null || AgeS(next.SeenAtS) > OldestS)
        {
            Drop(next);
            return false;
        }

        try
        {
            set(next.Scene);
            return next.Outcome.TrySetResult(true);
        }
        catch
        {
            Abandon();
            next.Outcome.TrySetResult(false);
            throw;
        }
    }

    private double? AgeS(double? seenAtS) => (clock.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds - seenAtS;

    private void Drop(Offered? offered)
    {
        if (offered is null)
            return;
        Interlocked.Increment(ref dropped);
        offered.Outcome.TrySetResult(false);
    }

    private sealed record Offered(Scene Scene, double? SeenAtS, TaskCompletionSource<bool> Outcome);
}
