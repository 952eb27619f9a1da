using Polly;

namespace RaTestbed.Devices;

/// <summary>
/// Makes each device safe on a thread of its own, so that one which fails or hangs holds up no other.
/// </summary>
internal static class SafeState
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(6);

    // A link may find out only now that it was broken, and opens afresh at its next use.
    private static readonly ResiliencePipeline OnceMore = Recovery.AfterLostState(times: 1);

    public static IReadOnlyList<UnsafeDevice> Enter(RigLayout layout, RigParts parts) =>
        Enter([
            .. parts.Outputs.Select(SafeStep.SwitchOff),
            .. parts.Rotators.Append(parts.Probe).Select(bank => SafeStep.Stop(bank.Name, bank.Device)),
            .. parts.Attenuators.Select(bank => SafeStep.Mute(bank, n => layout.Channels[n])),
        ]);

    public static IReadOnlyList<UnsafeDevice> Enter(IReadOnlyList<SafeStep> steps)
    {
        using var limit = new CancellationTokenSource(Limit);
        CancellationToken token = limit.Token;
        Task[] tasks =
        [
            .. steps.Select(step =>
                Task.Factory.StartNew(
                    () => OnceMore.Execute(step.Act, token),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
            ),
        ];
        try
        {
            Task.WaitAll(tasks, Limit + TimeSpan.FromSeconds(0.5));
        }
        catch (AggregateException)
        {
            // Each failure is told below, by its device's name.
        }

        return
        [
            .. steps
                .Zip(tasks)
                .Where(pair => !pair.Second.IsCompletedSuccessfully)
                .Select(pair => Describe(pair.First.Name, pair.Second)),
        ];
    }

    private static UnsafeDevice Describe(string name, Task task) =>
        task.Exception?.InnerException switch
        {
            null or OperationCanceledException => new(name, "it did not answer in time."),
            DeviceException { InnerException: PortException port } fault => new(name, $"{port.Problem}.", port.Cure)
            {
                Culprit = fault.Device,
            },
            DeviceException { Cure: { } cure, InnerException: { } reply } => new(name, $"{reply.Message}.", cure),
            DeviceException fault => new(name, fault.Problem) { Culprit = fault.Device },
            { } other => new(name, other.Message),
        };
}
