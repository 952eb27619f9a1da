using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using RaTestbed.Benchmarks;

// The console is timed in a browser, and steering and stopping across two processes, which BenchmarkDotNet cannot do.
if (args is ["console"] or ["console", _])
    return ConsoleLatency.Run(args.ElementAtOrDefault(1)).GetAwaiter().GetResult() ? 0 : 1;
if (args is ["steer"] or ["steer", _])
    return SteeringLatency.Run(args.ElementAtOrDefault(1)) ? 0 : 1;
if (args is ["stop"] or ["stop", _])
    return StopLatency.Run(args.ElementAtOrDefault(1)) ? 0 : 1;

// In process, because a generated project would build the whole solution again and could not see its internals.
Job job = Job
    .Default.WithToolchain(InProcessEmitToolchain.Instance)
    .WithWarmupCount(4)
    .WithIterationCount(10)
    .AsDefault();
ManualConfig config = DefaultConfig
    .Instance.AddJob(job)
    .AddDiagnoser(MemoryDiagnoser.Default)
    .AddColumn(StatisticColumn.Median)
    .WithArtifactsPath(Path.Combine("artifacts", "benchmarks"));
return BenchmarkSwitcher
    .FromAssembly(typeof(ConsoleLatency).Assembly)
    .Run(args, config)
    .Any(summary => summary.HasCriticalValidationErrors)
    ? 1
    : 0;
