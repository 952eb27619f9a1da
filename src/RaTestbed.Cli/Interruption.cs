using System.Runtime.InteropServices;

namespace RaTestbed.Cli;

/// <summary>
/// Turns Ctrl-C, SIGTERM and SIGHUP into a cancellation, so that a command can stop its work and leave the rig safe.
/// A second signal does not cut that short.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private static readonly PosixSignal[] Signals =
    [
        PosixSignal.SIGINT,
        PosixSignal.SIGTERM,
        PosixSignal.SIGHUP,
        PosixSignal.SIGQUIT,
    ];

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interruption() =>
        registrations = Array.ConvertAll(Signals, signal => PosixSignalRegistration.Create(signal, Cancel));

    public CancellationToken Token => source.Token;

    /// <summary>After a signal the handlers stay, so that another cannot cut off the last message.</summary>
    public void Dispose()
    {
        if (source.IsCancellationRequested)
        {
            GCHandle.Alloc(registrations);
            return;
        }

        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
    }

    private void Cancel(PosixSignalContext context)
    {
        context.Cancel = true;
        if (source.IsCancellationRequested)
            Shell.Say("Already stopping. This takes a few seconds at most.");
        source.Cancel();
    }
}
