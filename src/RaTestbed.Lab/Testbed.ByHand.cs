using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

// Work by hand, which is not stored.
public sealed partial class Testbed
{
    /// <summary>
    /// Takes the rig and connects its devices, so that <see cref="Health"/> and <see cref="State"/> say something. It
    /// moves nothing. From then on the store is watched between jobs too, as a server that lives long needs.
    /// </summary>
    internal void Connect(CancellationToken cancellation)
    {
        idleWatch.Change(TimeSpan.Zero, TimeSpan.FromSeconds(0.5));
        ByHand("connecting", brief: true, (_, _) => { }, cancellation);
    }

    /// <summary>Checks the whole change against the limits, makes it, and returns once all has arrived.</summary>
    /// <returns>
    /// A sentence for each thing outside the change that may not be as it was left, as after a reset.
    /// </returns>
    public IReadOnlyList<string> Move(Jog jog, CancellationToken cancellation = default)
    {
        var work = jog.Plan(Layout);
        IReadOnlyList<Incident> notes = [];
        ByHand("a move", brief: false, (rig, token) => notes = work(rig, token), cancellation);
        foreach (Incident note in notes)
            health.Saw(note);
        return [.. notes.Select(note => $"{note.Device}: {note.What}")];
    }

    /// <summary>The move that sets the beam of a stored run, sweep or routine again, with the RF on.</summary>
    public Jog JogTo(string runId)
    {
        Beam beam = History.BeamOf(runId);
        return new()
        {
            RotationsDeg = beam.CommandedDeg,
            PhaseCodes = beam.PhaseCodes,
            AttenuatorCodes = beam.AttenuatorCodes,
            SourceOn = true,
        };
    }

    /// <summary>
    /// One reading with the rig as it stands. It is not stored. Other work waits for it, and is not refused.
    /// </summary>
    public ReceivedSignal Read(CancellationToken cancellation = default)
    {
        ReceivedSignal? signal = null;
        ByHand("a reading", brief: true, (rig, token) => signal = rig.Read(token).Signal, cancellation);
        return signal!;
    }

    /// <summary>For a reading that ends a piece of work: if it is cancelled, the rig is made safe.</summary>
    internal ReceivedSignal ReadOrSecure(CancellationToken cancellation)
    {
        try
        {
            return Read(cancellation);
        }
        catch (OperationCanceledException stop)
        {
            throw stop.With(control.Secure(stop));
        }
    }

    private void ByHand(
        string activity,
        bool brief,
        Action<Rig, CancellationToken> work,
        CancellationToken cancellation
    )
    {
        using RigControl.Lease lease = control.Take(activity, brief, cancellation);
        try
        {
            control.EnsureConnected(lease.Token);
            work(Loaded.Rig, lease.Token);
        }
        catch (Exception failure) when (failure is DeviceException || (failure is not InputException && !brief))
        {
            throw failure.With(control.Secure(failure));
        }
    }
}
