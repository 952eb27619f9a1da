using Microsoft.AspNetCore.Http;
using RaTestbed.Core;
using RaTestbed.Lab;

namespace RaTestbed.Web;

/// <summary>
/// The server's steering. A direction never starts it, so a camera that goes on sending cannot undo a stop.
/// </summary>
internal sealed class SteeringSession
{
    private volatile Spell? latest;

    public bool IsOn => latest is { Feed.HasEnded: false };

    public SteeringView View => SteeringView.Of(IsOn, latest?.Status, latest?.Feed.Dropped ?? 0);

    /// <summary>Steers on the caller's thread, which holds the rig, until something ends it.</summary>
    /// <param name="testbed">The rig.</param>
    /// <param name="ready">Called once directions are followed.</param>
    /// <param name="cancellation">A stop.</param>
    public void Run(Testbed testbed, Action ready, CancellationToken cancellation)
    {
        Spell spell = latest = new(testbed.NewFeed());
        try
        {
            testbed.Steer(
                spell.Feed,
                status =>
                {
                    spell.Status = status;
                    ready();
                },
                cancellation
            );
        }
        catch (Exception failure)
        {
            spell.Ended.SetException(failure);
            throw;
        }

        spell.Ended.SetResult();
    }

    public async Task<SteeredView> Offer(Scene scene, double? seenAtS)
    {
        if (latest is not { Feed: { HasEnded: false } feed })
            throw Off();
        bool set = await feed.Offer(scene, seenAtS);
        return set || !feed.HasEnded ? new(set, View) : throw Off();
    }

    /// <summary>
    /// Answers once the rig is safe, or its last beam is at rest. It does nothing where steering is off.
    /// </summary>
    public async Task<SteeringView> End(bool hold)
    {
        if (latest is { Ended.Task.IsCompleted: false } spell)
        {
            spell.Feed.End(hold);
            await spell.Ended.Task;
        }

        return View;
    }

    private static RefusedRequestException Off() =>
        new(
            StatusCodes.Status409Conflict,
            """Steering is off, as after any stop or fault. Send {"on": true} to /steering."""
        );

    /// <summary>Steering from one start to its end.</summary>
    private sealed record Spell(SteeringFeed Feed)
    {
        public TaskCompletionSource Ended { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public SteeringStatus? Status { get; set; }
    }
}
