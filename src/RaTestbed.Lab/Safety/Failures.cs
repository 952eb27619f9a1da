using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>Work on the rig was stopped. The message says whether the rig is safe, and how to resume.</summary>
internal sealed class StoppedException(string message, Exception cause) : OperationCanceledException(message, cause);

internal static class Failures
{
    /// <summary>Whatever fails once a stop has been asked for counts as that stop.</summary>
    public static Exception OrStop(this Exception failure, CancellationToken cancellation) =>
        cancellation.IsCancellationRequested ? new OperationCanceledException(null, failure) : failure;

    /// <summary>The same kind of failure, with more that the user must know at the end of its message.</summary>
    public static Exception With(this Exception failure, string more) =>
        failure switch
        {
            OperationCanceledException => new StoppedException($"Interrupted. {more}", failure),
            DeviceException fault => new DeviceException(fault.Device, $"{fault.Problem} {more}", fault),
            InputException or ReplayException => new InputException($"{failure.Message} {more}", failure),
            _ => new InvalidOperationException($"{failure.Message} {more}", failure),
        };
}
