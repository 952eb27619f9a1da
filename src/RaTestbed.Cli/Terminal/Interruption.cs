using System.Runtime.InteropServices;

namespace RaTestbed.Cli;

/// <summary>
/// Turns Ctrl-C, SIGTERM and SIGHUP into a cancellation, so that a command can stop its work and leave the rig safe.
/// A second signal does not cut that short. On Windows a closed window is SIGHUP, and a shutdown SIGTERM.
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
    private readonly TaskCompletionSource finished = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interruption() =>
        registrations = Array.ConvertAll(Signals, signal =>
            PosixSignalRegistration.Create(signal, context => Handle(context, OperatingSystem.IsWindows()))
        );

    public CancellationToken Token => source.Token;

    /// <summary>After a signal the handlers stay, so that another cannot cut off the last message.</summary>
    public void Dispose()
    {
        finished.TrySetResult();
        if (source.IsCancellationRequested)
        {
            GCHandle.Alloc(registrations);
            return;
        }

        foreach (PosixSignalRegistration registration in registrations)
            registration.Dispose();
    }

    public void Handle(PosixSignalContext context, bool onWindows)
    {
        context.Cancel = true;
        if (source.IsCancellationRequested)
            Shell.Say("Already stopping. This takes a few seconds at most.");
        source.Cancel();

        // For these two, Windows ends the process as soon as the handler returns, or after about 5 s.
        if (onWindows && context.Signal is PosixSignal.SIGHUP or PosixSignal.SIGTERM)
            finished.Task.Wait();
    }
}
