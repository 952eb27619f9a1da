using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>
/// Runs routines as recorded jobs. Whatever ends one early, the rig is made safe first and the store is told second.
/// </summary>
internal sealed class JobRunner(
    LoadedRig loaded,
    string? rigFile,
    RunStore store,
    RigControl control,
    StoreWatch watch,
    SimulatedOperator hands,
    Action<LabEvent> tell
)
{
    private readonly History history = new(store, loaded.Layout);
    private volatile JobRecorder? recording;
    private bool hasPerformed;

    /// <summary>Of the job or campaign in hand, once its store has gone.</summary>
    private Rescue? rescue;

    public bool IsRecording => recording is not null;

    public void Note(Incident incident) => recording?.NoteLater(incident);

    /// <summary>Refuses what can be refused without the devices, and settles what the job leaves open.</summary>
    public Job Check(Job job)
    {
        if (watch.Look() is { } loss)
            loaded.Rig.Host.Environment.Report(new(JobRecorder.Device, loss));
        job = job.Settle(loaded.Layout, history);
        if (job.NeedsCalibration && !loaded.IsSimulated)
            Require(history.Calibration());
        return job;
    }

    public StoredJob Execute(Job job, long seed, CancellationToken cancellation)
    {
        job = Check(job);
        using RigControl.Lease lease = control.Take($"a {job.Kind}", brief: false, cancellation);
        store.Prepare();
        DeviceIdentities identities = Connect(lease.Token);
        CalibrationStatus calibration = job.UsesCalibration ? history.Calibration(identities) : new(null, null, null);
        if (job.NeedsCalibration && calibration.Id is null)
        {
            calibration = Require(
                loaded.IsSimulated ? CalibrateOnFirstUse(identities, seed, lease.Token) : calibration
            );
        }
        using JobRecorder recorder = Begin(job, identities, calibration.Id, seed);
        string? doubt = calibration.Id is null || job.JudgesCalibration ? null : calibration.Problem;
        return Perform(recorder, job, lease.Token, doubt: doubt);
    }

    /// <summary>For work that is no job, and holds the rig already: connects, and finds the calibration.</summary>
    public CalibrationStatus ConnectCalibrated(long seed, CancellationToken cancellation)
    {
        if (!loaded.IsSimulated)
            Require(history.Calibration());
        DeviceIdentities identities = Connect(cancellation);
        CalibrationStatus found = history.Calibration(identities);
        return found.Id is null && loaded.IsSimulated
            ? CalibrateOnFirstUse(identities, seed, cancellation)
            : Require(found);
    }

    /// <param name="id">The job.</param>
    /// <param name="routine">The user's own routine, where the job is of one.</param>
    /// <param name="cancellation">Interrupts it again.</param>
    public StoredJob Resume(string id, RoutineJob? routine, CancellationToken cancellation)
    {
        StoredJob stored = store.Get(id);
        if (stored.Summary.Status is JobStatus.Finished or JobStatus.Running)
            throw new InputException($"{stored.Id} is {stored.Summary.Status.Word()}, so there is nothing to resume.");
        Job job = routine ?? stored.Summary.Options;
        if (routine is not null && !routine.IsSameTaskAs(stored.Summary.Options))
        {
            throw new InputException(
                $"{stored.Id} is not a job of that routine: "
                    + $"it was for {stored.Summary.Options.Goal}, not {routine.Goal}."
            );
        }
        if ((stored.WhyNotReplayable(job) ?? stored.CalibrationProblem) is { } why)
        {
            throw new InputException(
                $"{stored.Id} cannot be resumed here. "
                    + $"{why} Its {stored.Summary.Readings} readings are kept, and nothing was moved."
            );
        }
        RefuseChange(stored, "rig", history.TraitDifference(stored.Origin));
        using RigControl.Lease lease = control.Take($"a {job.Kind}", brief: false, cancellation);
        store.Prepare();
        RefuseChange(stored, "set of devices", History.DeviceDifference(stored.Origin, Connect(lease.Token)));
        using JobRecorder recorder = Reopen(stored.Id);
        return Perform(recorder, job, lease.Token);
    }

    public JobRecorder Reopen(string id)
    {
        JobRecorder recorder = Record(wait => store.Continue(id, wait));
        recorder.Note(new("job", $"Resumed by version {ProgramFacts.Version}."));
        return recorder;
    }

    public string HowToContinue(string id) =>
        rescue is { DataFolder: null }
            ? "It cannot be resumed."
            : $"To continue it: {CommandAdvice.Runs("resume", id, rescue?.DataFolder ?? store.Folder)}";

    public static void RefuseChange(StoredJob job, string what, string? difference)
    {
        if (difference is not null)
        {
            throw new InputException(
                $"{job.Id} cannot go on with another {what}: {difference}. Put it back, or start afresh. "
                    + "Nothing was moved."
            );
        }
    }

    private CalibrationStatus Require(CalibrationStatus status) =>
        status.Id is not null
            ? status
            : throw new InputException(
                $"{status.Problem} Run `{CommandAdvice.Calibrate(rigFile, store.Folder)}` first."
            );

    public DeviceIdentities Connect(CancellationToken cancellation)
    {
        try
        {
            return control.Connect(cancellation);
        }
        catch (Exception failure)
        {
            throw failure.With($"{control.Secure(failure)} No reading was taken, so give the same command again.");
        }
    }

    private CalibrationStatus CalibrateOnFirstUse(
        DeviceIdentities identities,
        long seed,
        CancellationToken cancellation
    )
    {
        // Nobody asked to watch this, so it is not slowed down.
        var clock = (VirtualTime)loaded.Time;
        double pace = clock.Speed;
        clock.Speed = double.PositiveInfinity;
        try
        {
            CalibrationJob job = new(new CalibrateOptions());
            using JobRecorder recorder = Begin(job, identities, null, seed);
            JobResult result = Perform(recorder, job, cancellation, firstUse: true).Result!;
            return result.Calibration is null
                ? throw new InputException(
                    $"The simulated rig could not be calibrated ({recorder.Id}). {string.Join(' ', result.Reasons)}"
                )
                : history.Calibration(identities);
        }
        finally
        {
            clock.Speed = pace;
        }
    }

    public JobRecorder Begin(Job job, DeviceIdentities identities, string? calibrationId, long seed)
    {
        JobOrigin origin = new()
        {
            Rig = loaded.Layout.Name,
            RigPath = rigFile is null ? null : Path.GetFullPath(rigFile),
            Simulated = loaded.ReadingsAreSimulated,
            FrequencyHz = loaded.Layout.FrequencyHz,
            PositionsWavelengths = [.. loaded.Layout.Array.Elements.Select(element => element.PositionWavelengths)],
            Traits = identities.AddedTo(loaded.Layout.Traits),
            Identities = identities,
            CalibrationId = calibrationId,
            Seed = seed,
            ProgramVersion = ProgramFacts.Version,
            Notices = loaded.Notices,
        };
        RigSource source = loaded.Source;
        StoredFile[] files =
        [
            new(Path.GetFileName(source.Path), source.Toml),
            .. source.Files.Select(file => new StoredFile(file.Key, file.Value)),
        ];

        // The rest of a campaign must not go into another store.
        if (job.Campaign is not null && watch.Look() is { } loss)
            throw new DeviceException(JobRecorder.Device, loss);
        return Record(wait => store.Begin(job, origin, files, wait));
    }

    private JobRecorder Record(Func<StoreWait, JobRecorder> open)
    {
        try
        {
            JobRecorder recorder = open(StorePause.For(loaded, store, control.Cancellation));
            rescue = null;
            watch.Renew();
            return recorder;
        }
        catch (OperationCanceledException stop)
        {
            throw stop.With(control.Secure(stop));
        }
    }

    // A new job too is run from what the store gives back, so that it and its resumption see the very same inputs.
    // Only a user's own routine is not in the store.
    public StoredJob Perform(
        JobRecorder recorder,
        Job asked,
        CancellationToken cancellation,
        bool firstUse = false,
        string? doubt = null
    )
    {
        StoredJob job = store.Get(recorder.Id);
        Job options = job.Summary.Options.WhyNotRunnable is null ? job.Summary.Options : asked;
        ProgressMeter progress = new(job.Id, options.Kind, TimeProvider.System);
        recording = recorder;
        RenewNoise(recorder);
        try
        {
            tell(new JobStarted(job.Id, options, firstUse));
            if (doubt is not null)
                loaded.Rig.Host.Environment.Report(new(StoredJob.CalibrationDevice, doubt));
            hands.Prepare(options.KnownAntennaDbi);
            GuardedJournal journal = new(recorder, () => control.AwaitCalls(cancellation));
            Experiment experiment = new(
                loaded.Rig,
                journal,
                step => tell(new JobAdvanced(progress.Follow(step), step)),
                job.Origin.Seed,
                cancellation
            );
            loaded.Rig.BeginReadings();
            JobResult result = options.Run(experiment, job.Calibration, history);
            experiment.CheckReplayed();
            if (loaded.Rig.ConcludeReadings() is { } sameThroughout)
                loaded.Rig.Host.Environment.Report(new(StoredJob.ReadingsDevice, sameThroughout));

            // Without a beam worth keeping, nothing is left radiating.
            foreach (string failure in result.Beam is null ? control.MakeSafe() : [])
                loaded.Rig.Host.Environment.Report(new(StoredJob.SafetyDevice, failure));
            recorder.Finish(result);
            job = store.Get(job.Id);
        }
        catch (Exception failure)
        {
            Exception cause = failure.OrStop(cancellation);
            throw WithWhatFollows(cause, job, recorder.Count, Abandon(job, recorder, cause));
        }
        finally
        {
            recording = null;
        }

        tell(new JobEnded(job));
        return job;
    }

    /// <summary>
    /// A simulator's noise starts again with each process, and would repeat itself. So a process takes its noise from
    /// where in the store it sets in, and a folder's first job stays repeatable.
    /// </summary>
    private void RenewNoise(JobRecorder recorder)
    {
        long start = ((JobId.Number(recorder.Id)!.Value - 1) << 32) + recorder.Count;
        if (!hasPerformed && start > 0)
            loaded.SimulatedArray?.RenewNoise(start);
        hasPerformed = true;
    }

    /// <summary>Makes the rig safe, and stores and tells that a job has ended early.</summary>
    /// <returns>Sentences on whether the rig is safe, and on what was saved where the store has gone.</returns>
    public string Abandon(StoredJob job, JobRecorder recorder, Exception cause)
    {
        string safety = control.Secure(cause);
        JobStatus status = cause is OperationCanceledException or ReplayException
            ? JobStatus.Interrupted
            : JobStatus.Failed;
        string message = cause.With(cause is ReplayException ? $"{job.WhoCanReplay} {safety}" : safety).Message;
        try
        {
            recorder.NoteLater(new(cause is ReplayException ? StoredJob.ReplayDevice : "job", message));
            recorder.Abandon(status, message);
            job = store.Get(job.Id);
        }
        catch (Exception unwritable) when (unwritable is DeviceException or InputException)
        {
            // The job stays marked as running, which lists as interrupted from now on.
            job = job with
            {
                Summary = job.Summary with { Status = status, Readings = recorder.Count, Message = message },
            };
        }

        if (recorder.IsLost)
        {
            rescue ??= Rescue.Of(job, recorder, store);
            bool told = cause is DeviceException { Device: JobRecorder.Device };
            safety = $"{safety} {(told ? "" : $"{recorder.Loss} ")}{rescue.Account}";
            job = job with { Summary = job.Summary with { Message = cause.With(safety).Message } };
        }

        tell(new JobEnded(job));
        return safety;
    }

    private Exception WithWhatFollows(Exception cause, StoredJob job, int readings, string safety)
    {
        // A campaign says for itself what follows.
        if (job.Summary.Options.Campaign is not null)
            return cause is ReplayException ? cause.With("") : cause;
        string next =
            cause is ReplayException
                ? $"It cannot be resumed here. {job.WhoCanReplay}"
                : job.Summary.Options.WhyNotRunnable ?? HowToContinue(job.Id);
        if (rescue is { DataFolder: null })
            return cause.With(safety);
        if (rescue is { DataFolder: { } copy } && new RunStore(copy).Find(job.Id)?.Status == JobStatus.Finished)
            next = $"To see its result: {CommandAdvice.Runs("show", job.Id, copy)}";
        return cause.With($"{safety} {job.Id} has {readings} readings stored. {next}");
    }

    /// <summary>Makes sure, before it keeps a reading, that no stop can have spoilt it.</summary>
    private sealed class GuardedJournal(IJournal journal, Action guard) : IJournal
    {
        public IReadOnlyList<Reading> Earlier => journal.Earlier;

        public void Append(Reading reading)
        {
            guard();
            journal.Append(reading);
        }
    }
}
