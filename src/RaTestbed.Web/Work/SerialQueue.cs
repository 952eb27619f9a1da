using Microsoft.AspNetCore.Http;

namespace RaTestbed.Web;

/// <summary>
/// Does blocking work one piece at a time, and off the thread pool. The pool serves requests, STOP among them, so
/// nothing else may hold its threads. The work keeps the usual priority: a garbage collection halts every thread until
/// the one that began it has finished, so on a busy computer STOP would wait for a thread that is seldom run.
/// </summary>
internal sealed class SerialQueue : IDisposable
{
    private const int MostWaiting = 32;

    private readonly SemaphoreSlim turn = new(1);
    private int waiting;

    public static Task<T> OnOwnThread<T>(Func<T> work) =>
        Task.Factory.StartNew(
            work,
            CancellationToken.None,
            TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
            TaskScheduler.Default
        );

    public async Task<T> Run<T>(Func<T> work, CancellationToken cancellation)
    {
        try
        {
            if (Interlocked.Increment(ref waiting) > MostWaiting)
            {
                throw new RefusedRequestException(
                    StatusCodes.Status429TooManyRequests,
                    "Too many such requests are waiting. Send one at a time."
                );
            }
            await turn.WaitAsync(cancellation);
        }
        finally
        {
            Interlocked.Decrement(ref waiting);
        }

        try
        {
            return await OnOwnThread(work);
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();
}
