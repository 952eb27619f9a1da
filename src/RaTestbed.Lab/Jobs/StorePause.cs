using RaTestbed.Devices;
using RaTestbed.Records;

namespace RaTestbed.Lab;

/// <summary>A job that waits for a locked store says so, and does not radiate meanwhile.</summary>
internal static class StorePause
{
    public static StoreWait For(Rig rig, RunStore store, CancellationToken cancellation) =>
        new(() => Begin(rig, store, cancellation), cancellation);

    /// <summary>Gives what ends the pause.</summary>
    private static Action Begin(Rig rig, RunStore store, CancellationToken cancellation)
    {
        bool radiates = rig is { State.SourceOn: true, Safety: null };
        if (radiates)
            rig.SwitchOff(cancellation);
        rig.Host.Environment.Report(
            new(
                JobRecorder.Device,
                $"{store.FilePath} {StoreWait.Cure} The job waits for up to {StoreWait.LimitSeconds} s"
                    + (radiates && rig.Parts.TransmitterLeftOn is null ? ", with the RF off." : ".")
            )
        );
        return radiates ? () => rig.SwitchOn(cancellation) : () => { };
    }
}
