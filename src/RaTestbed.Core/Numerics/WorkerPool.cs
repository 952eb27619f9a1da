namespace RaTestbed.Core;

/// <summary>
/// Shares numbered jobs among threads, each with a worker of its own. A job's result must depend on its number alone,
/// and results come back in order, so the number of threads changes nothing but the time.
/// </summary>
internal sealed class WorkerPool<TWorker>(int threads, Func<TWorker> createWorker)
    where TWorker : class
{
    private readonly TWorker?[] workers = new TWorker?[threads];

    public TWorker First => workers[0] ??= createWorker();

    public long Sum(Func<TWorker, long> count)
    {
        long sum = 0;
        foreach (TWorker? worker in workers)
            sum += worker is null ? 0 : count(worker);
        return sum;
    }

    public TResult[] Map<TResult>(int jobs, Func<TWorker, int, TResult> work)
    {
        var results = new TResult[jobs];
        int taken = -1;
        if (Math.Min(jobs, threads) > 1)
            InParallel(Math.Min(jobs, threads), Work);
        else
            Work(0);
        return results;

        void Work(int thread)
        {
            for (int job; (job = Interlocked.Increment(ref taken)) < jobs; )
                results[job] = work(workers[thread] ??= createWorker(), job);
        }
    }

    // A method of its own, so that one thread never loads the parallel library.
    private static void InParallel(int count, Action<int> work) => Parallel.For(0, count, work);
}
