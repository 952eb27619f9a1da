using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Records;

namespace RaTestbed.Lab;

/// <summary>A job that waits for a locked store switches its RF off, and says when it waits and goes on.</summary>
internal static class StorePause
{
    public static StoreWait For(LoadedRig loaded, RunStore store, CancellationToken cancellation) =>
        new(() => Begin(loaded, store, cancellation), cancellation);

    /// <summary>Gives what ends the pause.</summary>
    private static Action Begin(LoadedRig loaded, RunStore store, CancellationToken cancellation)
    {
        Rig rig = loaded.Rig;
        bool radiates = rig is { State.SourceOn: true, Safety: null };
        if (radiates)
            rig.SwitchOff(cancellation);
        string rf =
            rig.Parts.TransmitterLeftOn is { } leftOn ? $". {leftOn}"
            : loaded.State is { SourceKnown: true, SourceOn: false } ? ", with the RF off."
            : ". The RF may still be on.";
        Say($"{store.FilePath} {StoreWait.Cure} The job waits for up to {StoreWait.LimitSeconds} s{rf}");
        return () =>
        {
            if (radiates)
                rig.SwitchOn(cancellation);
            if (!cancellation.IsCancellationRequested)
                Say($"The lock has ended. The job goes on{(radiates ? ", with the RF on again" : "")}.");
        };

        void Say(string news) => rig.Host.Environment.Report(new(JobRecorder.Device, news));
    }
}
