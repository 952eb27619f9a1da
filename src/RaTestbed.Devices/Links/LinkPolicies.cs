using System.Diagnostics;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace RaTestbed.Devices;

/// <summary>
/// How long a <see cref="Link"/> waits, when it tries again, and when it gives up. It takes no lock: the link is held
/// around <see cref="Within"/> and <see cref="Retry"/>.
/// </summary>
internal sealed class LinkPolicies
{
    private static readonly TimeSpan ReconnectPause = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// The least time from the start of one try to the next. A garbled reply is soon asked for again, and a device that
    /// is busy gets two seconds from the default three retries. The last is repeated.
    /// </summary>
    private static readonly TimeSpan[] RetrySpacing =
    [
        TimeSpan.FromMilliseconds(50),
        TimeSpan.FromMilliseconds(400),
        TimeSpan.FromMilliseconds(1600),
    ];
    private static readonly ResiliencePropertyKey<long> ConnectingSince = new(nameof(ConnectingSince));

    private readonly Link link;
    private readonly TimeProvider time;
    private readonly ResiliencePipeline reconnecting;
    private readonly ResiliencePipeline timing;
    private readonly ResiliencePipeline retrying;
    private TimeSpan limit;

    public LinkPolicies(Link link, TimeSpan reconnectTime, TimeProvider time)
    {
        this.link = link;
        this.time = time;
        reconnecting = new ResiliencePipelineBuilder()
            .AddRetry(
                new RetryStrategyOptions
                {
                    MaxRetryAttempts = int.MaxValue,
                    Delay = ReconnectPause,
                    ShouldHandle = attempt =>
                        new(
                            attempt.Outcome.Exception is DeviceException
                                && link.Openings > 0
                                && Stopwatch.GetElapsedTime(attempt.Context.Properties.GetValue(ConnectingSince, 0))
                                    < reconnectTime
                        ),
                }
            )
            .Build();
        timing = new ResiliencePipelineBuilder()
            .AddTimeout(new TimeoutStrategyOptions { TimeoutGenerator = _ => new(limit) })
            .Build();
        retrying = new ResiliencePipelineBuilder()
            .AddRetry(
                new RetryStrategyOptions
                {
                    MaxRetryAttempts = int.MaxValue,
                    Delay = TimeSpan.Zero,
                    ShouldHandle = attempt =>
                        new(attempt.Outcome.Exception is ReplyException && attempt.AttemptNumber < link.Retries),
                    OnRetry = retry =>
                    {
                        link.Report(retry.Context.OperationKey!, $"{retry.Outcome.Exception!.Message}; asked again");
                        return default;
                    },
                }
            )
            .Build();
    }

    /// <summary>Repeats a failed opening for the reconnect time, if the link has been open before.</summary>
    public void Reconnect(Action open, CancellationToken cancellation)
    {
        ResilienceContext context = ResilienceContextPool.Shared.Get(cancellation);
        context.Properties.Set(ConnectingSince, Stopwatch.GetTimestamp());
        try
        {
            reconnecting.Execute(_ => open(), context);
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    /// <summary>Cancels the reading of a reply after the timeout, and throws <see cref="ReplyException"/>.</summary>
    public T Within<T>(
        TimeSpan timeout,
        string request,
        Func<CancellationToken, T> read,
        CancellationToken cancellation
    )
    {
        limit = timeout;
        try
        {
            return timing.Execute(read, cancellation);
        }
        catch (TimeoutRejectedException)
        {
            throw new ReplyException($"no reply to {request} in {(long)limit.TotalMilliseconds} ms");
        }
    }

    /// <summary>
    /// Repeats the attempt after each <see cref="ReplyException"/>, reporting it, and throws the last.
    /// </summary>
    public T Retry<T>(string device, Func<T> attempt, CancellationToken cancellation)
    {
        ResilienceContext context = ResilienceContextPool.Shared.Get(device, cancellation);
        try
        {
            int tries = 0;
            long triedAt = 0;
            return retrying.Execute(
                _ =>
                {
                    if (tries++ > 0)
                        PauseBeforeRetry(tries - 2, triedAt, cancellation);
                    triedAt = Stopwatch.GetTimestamp();
                    return attempt();
                },
                context
            );
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }

    /// <summary>No pause is longer than the timeout, so a try that timed out has had its pause.</summary>
    private void PauseBeforeRetry(int retry, long triedAt, CancellationToken cancellation)
    {
        TimeSpan spacing = RetrySpacing[Math.Min(retry, RetrySpacing.Length - 1)];
        time.Sleep((spacing < link.Timeout ? spacing : link.Timeout) - Stopwatch.GetElapsedTime(triedAt), cancellation);
    }
}
