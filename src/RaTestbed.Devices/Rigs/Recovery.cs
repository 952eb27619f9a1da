using Polly;
using Polly.Retry;

namespace RaTestbed.Devices;

internal static class Recovery
{
    /// <summary>Repeats work at once, up to that many times, where a device has lost its state.</summary>
    public static ResiliencePipeline AfterLostState(int times, Action<DeviceException>? report = null) =>
        new ResiliencePipelineBuilder()
            .AddRetry(
                new RetryStrategyOptions
                {
                    MaxRetryAttempts = times,
                    Delay = TimeSpan.Zero,
                    ShouldHandle = attempt => new(attempt.Outcome.Exception is DeviceException { StateLost: true }),
                    OnRetry = retry =>
                    {
                        report?.Invoke((DeviceException)retry.Outcome.Exception!);
                        return default;
                    },
                }
            )
            .Build();
}
