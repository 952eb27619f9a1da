using Microsoft.AspNetCore.Http;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Lab;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Web;

/// <summary>
/// The server's hold on its rig. All that a page shows is kept here, and work on the rig runs one piece at a time.
/// </summary>
internal sealed class RigController : IDisposable
{
    /// <summary>
    /// A job shows as ended a moment before its thread lets go of the rig. The next work waits this long for that.
    /// </summary>
    private static readonly TimeSpan Handover = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim turn = new(1);
    private readonly Testbed testbed;
    private readonly double? pace;
    private readonly RigView rig;
    private readonly JobTracker tracker = new();
    private readonly PowerWatch watch = new();

    /// <summary>
    /// A request takes its token when it arrives, so a stop also ends work that has not reached the rig yet.
    /// </summary>
    private CancellationTokenSource untilStop = new();
    private volatile CalibrationView calibration;
    private volatile DesignView? design;
    private volatile TaskCompletionSource<string>? awaitedId;
    private volatile Exception? fault;
    private volatile bool stopped;
    private volatile bool closed;
    private int stopsUnderWay;

    /// <param name="options">The rig and its data folder.</param>
    /// <param name="pace">How many times faster than life a simulated rig moves. Null suits it to each job.</param>
    /// <param name="cancellation">Ends the wait for the devices to connect.</param>
    public RigController(TestbedOptions options, double? pace, CancellationToken cancellation)
    {
        testbed = new(options with { AskOperator = Operator.Ask, Listener = Hear });
        try
        {
            this.pace = pace;
            testbed.Pace = pace ?? 1;
            rig = RigView.Of(testbed);
            calibration = ReadCalibration();
            Connect(cancellation);
        }
        catch
        {
            testbed.Dispose();
            throw;
        }
    }

    public PageOperator Operator { get; } = new();

    public SteeringSession Steering { get; } = new();

    public string? RfLeftOn => rig.RfLeftOn;

    public RunStore Store => testbed.Store;

    public State State =>
        new(
            DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()),
            rig,
            HealthView.Of(testbed.Health, fault, testbed.Safety, stopped),
            calibration,
            Live,
            design,
            tracker.Job,
            tracker.Trace,
            Operator.Request,
            Steering.View
        );

    private LiveView Live
    {
        get
        {
            RigState now = testbed.State;
            RecentReadings recent = watch.Recent;
            return new(
                now.RotationsDeg,
                now.PhaseCodes,
                now.AttenuatorCodes,
                now.ProbeDeg,
                now.SourceOn,
                now.SourceKnown,
                stopped && testbed.Safety is null or { Failures: [] } && !now.SourceOn,
                watch.IsOn,
                recent.LevelsDbm,
                recent.LatestTime,
                recent.IntervalS
            );
        }
    }

    public StoredJob Stored(string id) => Store.Get(IdOf(id));

    /// <summary>The whole id of the job that "7" or "last" names.</summary>
    public string IdOf(string id) =>
        Store.Find(id)?.Id
        ?? throw new RefusedRequestException(
            StatusCodes.Status404NotFound,
            "No stored job has that id in the data folder. "
                + $"{MissingJob.Hint(id, Store.List())} /api/v1/runs lists them."
        );

    /// <summary>It needs no turn on the rig.</summary>
    public Rehearsal Rehearse(Job job, long? seed, CancellationToken cancellation) =>
        testbed.Rehearse(job, seed ?? Testbed.DefaultSeed, cancellation);

    public DesignView Design(Scene scene, CancellationToken cancellation) =>
        design = DesignView.Solve(testbed.Layout.Array, scene, cancellation);

    public Task<string> Start(Job options, long? seed, bool wait) =>
        StartJob(wait, cancellation => testbed.Execute(options, seed ?? Testbed.DefaultSeed, cancellation));

    public Task<string> Resume(string id, bool wait) =>
        StartJob(wait, cancellation => testbed.Continue(Stored(id).Id, cancellation));

    /// <summary>
    /// Makes a change by hand, or with a job's id sets that job's beam and takes only the probe and the RF from it.
    /// </summary>
    public async Task<LiveView> Move(Jog jog, string? beamOf)
    {
        await Work(cancellation =>
        {
            // An analyser reads nothing without its RF, and watching again is what switches it back on.
            if (jog.SourceOn == false)
                watch.Clear();
            testbed.Move(beamOf is null ? jog : jog.WithBeamOf(testbed.JogTo(Stored(beamOf).Id)), cancellation);
        });
        return Live;
    }

    public async Task<ReadingView> Read()
    {
        ReceivedSignal? signal = null;
        await Work(cancellation => signal = testbed.Read(cancellation));
        return new(signal!.LevelDbm, signal.PhaseDeg);
    }

    /// <summary>
    /// Answers once the rig is ready for directions. Steering then holds it until something ends that.
    /// </summary>
    public async Task<SteeringView> StartSteering()
    {
        if (!Steering.IsOn)
        {
            TaskCompletionSource ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
            Task ended = Work(cancellation =>
            {
                watch.Clear();
                Steering.Run(testbed, () => ready.TrySetResult(), cancellation);
            });
            await await Task.WhenAny(ready.Task, ended);
        }

        return Steering.View;
    }

    public async Task<LiveView> Watch(bool on)
    {
        if (!on && watch.IsOn)
            watch.Clear();
        if (on && !watch.IsOn)
        {
            await Work(cancellation =>
            {
                testbed.Move(new() { SourceOn = true }, cancellation);
                watch.Clear();
                watch.Start(testbed, Note, cancellation);
            });
        }

        return Live;
    }

    /// <summary>Ends all work and makes the rig safe, on the caller's thread.</summary>
    /// <returns>What could not be made safe, or null.</returns>
    public string? Stop()
    {
        Interlocked.Increment(ref stopsUnderWay);
        try
        {
            CancelWork();
            return Alarm(testbed.Stop());
        }
        finally
        {
            // The page sends each stop twice. Were one answered first, the other could end the work that is asked for
            // next.
            Interlocked.Decrement(ref stopsUnderWay);
            SpinWait.SpinUntil(() => Volatile.Read(ref stopsUnderWay) == 0, Handover);
        }
    }

    /// <summary>Stops for good: work that is asked for afterwards is refused.</summary>
    public string? Close()
    {
        closed = true;
        return Stop();
    }

    public void Dispose() => testbed.Dispose();

    private static string? Alarm(IReadOnlyList<string> notSafe) =>
        notSafe.Count == 0 ? null : $"{Safety.Alarm} {string.Join(' ', notSafe)}";

    /// <summary>A pace at which a person can follow the job, and is not kept long.</summary>
    private static double PaceOf(Job job) =>
        job switch
        {
            CalibrationJob => 25,
            RunJob => 6,
            _ => 2.5,
        };

    /// <summary>
    /// A device's fault is shown on the page. Any other, such as a second controller, keeps the server from starting.
    /// </summary>
    private void Connect(CancellationToken cancellation)
    {
        try
        {
            testbed.Connect(cancellation);
        }
        catch (DeviceException failure) when (testbed.Health.Any(device => device.Condition == DeviceCondition.Fault))
        {
            Note(failure);
        }
    }

    /// <summary>
    /// Gives the job's id once it is in the store, or with <paramref name="wait"/> once it has ended, well or badly.
    /// </summary>
    private async Task<string> StartJob(bool wait, Action<CancellationToken> job)
    {
        TaskCompletionSource<string> id = new(TaskCreationOptions.RunContinuationsAsynchronously);
        Task ended = Work(cancellation =>
        {
            awaitedId = id;
            job(cancellation);
        });
        await Task.WhenAny(wait ? ended : id.Task, ended);
        if (!id.Task.IsCompleted)
            await ended;
        return await id.Task;
    }

    private async Task Work(Action<CancellationToken> work)
    {
        CancellationToken cancellation = Volatile.Read(ref untilStop).Token;
        if (closed || !await turn.WaitAsync(Handover, cancellation))
            throw new RigBusyException(closed ? "closing down" : testbed.Activity ?? "other work");
        Exception? faultBefore = fault;
        bool stoppedBefore = stopped;
        fault = null;
        stopped = false;
        try
        {
            await SerialQueue.OnOwnThread(() =>
            {
                work(cancellation);
                return true;
            });
        }
        catch (Exception refused) when (refused is InputException or RefusedRequestException)
        {
            // The rig is as it was, so what was said of it still holds.
            fault ??= faultBefore;
            stopped = stopped || stoppedBefore;
            throw;
        }
        catch (Exception failure)
        {
            Note(failure);
            throw;
        }
        finally
        {
            testbed.Pace = pace ?? 1;
            turn.Release();
        }
    }

    /// <summary>Every page shows a failure. A stop is none.</summary>
    private void Note(Exception failure)
    {
        if (failure is not OperationCanceledException)
            fault = failure;
    }

    private void CancelWork() => Interlocked.Exchange(ref untilStop, new()).Cancel();

    private void Hear(LabEvent news)
    {
        switch (news)
        {
            case JobStarted started:
                watch.Clear();
                if (!started.FirstUse)
                    testbed.Pace = pace ?? PaceOf(started.Options);
                break;
            case JobAdvanced { Step: ReadingTaken { Replayed: false } taken }:
                watch.Add(taken.Reading.Signal.LevelDbm);
                break;
            case StoreLost or JobEnded { Job.Summary.Options.JudgesCalibration: true }:
                calibration = ReadCalibration();
                break;
            case RigStopped:
                CancelWork();
                stopped = true;
                break;
        }

        tracker.Follow(news);
        if (news is JobStarted { FirstUse: false, Id: var id })
            awaitedId?.TrySetResult(id);
    }

    private CalibrationView ReadCalibration()
    {
        try
        {
            CalibrationStatus status = testbed.Calibration();
            return new(
                status.Id,
                status.Calibration?.Date,
                status.Problem,
                [.. (status.Calibration?.Findings ?? []).Select(FindingView.Of)]
            );
        }
        catch (InputException unreadable) when (calibration is not null)
        {
            return new(null, null, unreadable.Message, []);
        }
    }
}
