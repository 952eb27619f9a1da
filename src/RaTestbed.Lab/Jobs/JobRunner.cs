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
    SimulatedOperator hands,
    Action<LabEvent> tell
)
{
    private readonly History history = new(store, loaded.Layout);
    private volatile JobRecorder? recording;

    public void Note(Incident incident) => recording?.Note(incident);

    /// <summary>Refuses what can be refused without the devices, and settles a sweep's beam.</summary>
    public JobOptions Check(JobOptions options)
    {
        options = history.ChooseBeam(options);
        Routine.CheckInput(loaded.Layout, options);
        if (Routine.NeedsCalibration(options) && !loaded.IsSimulated)
            Require(history.Calibration());
        return options;
    }

    public StoredJob Execute(JobOptions options, long seed, CancellationToken cancellation)
    {
        options = Check(options);
        using RigControl.Lease lease = control.Take($"a {options.Kind.Word()}", brief: false, cancellation);
        store.Prepare();
        DeviceIdentities identities = Connect(lease.Token);
        CalibrationStatus calibration = history.Calibration(identities);
        if (Routine.NeedsCalibration(options) && calibration.Id is null)
        {
            calibration = Require(
                loaded.IsSimulated ? CalibrateOnFirstUse(identities, seed, lease.Token) : calibration
            );
        }
        using JobRecorder recorder = Begin(options, identities, calibration.Id, seed);
        if (calibration is { Id: not null, Problem: { } doubt } && options.Kind is JobKind.Run or JobKind.Sweep)
            loaded.Rig.Host.Environment.Report(new("calibration", doubt));
        return Perform(recorder, firstUse: false, lease.Token);
    }

    public StoredJob Resume(string id, CancellationToken cancellation)
    {
        StoredJob job = store.Get(id);
        if (job.Summary.Status is JobStatus.Finished or JobStatus.Running)
            throw new InputException($"{job.Id} is {job.Summary.Status.Word()}, so there is nothing to resume.");
        RefuseChange(job, "rig", loaded.Layout.Traits.ChangeSince(job.Origin.Traits));
        using RigControl.Lease lease = control.Take($"a {job.Summary.Kind.Word()}", brief: false, cancellation);
        store.Prepare();
        RefuseChange(job, "set of devices", Connect(lease.Token).ChangeSince(job.Origin.Traits, job.Origin.Identities));
        using JobRecorder recorder = store.Continue(job.Id);
        recorder.Note(new("job", $"Resumed by version {Testbed.Version}."));
        return Perform(recorder, firstUse: false, lease.Token);
    }

    private static void RefuseChange(StoredJob job, string what, string? difference)
    {
        if (difference is not null)
        {
            throw new InputException(
                $"{job.Id} cannot go on with another {what}: {difference}. Put it back, or start afresh. "
                    + "Nothing was moved."
            );
        }
    }

    private static string Quoted(string word) =>
        word.All(c => char.IsLetterOrDigit(c) || "/\\:._-".Contains(c)) ? word
        : OperatingSystem.IsWindows() ? $"\"{word}\""
        : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private CalibrationStatus Require(CalibrationStatus status) =>
        status.Id is not null
            ? status
            : throw new InputException($"{status.Problem} Run `ratestbed calibrate{RigWords()}{DataWords()}` first.");

    private string RigWords() => rigFile is null ? "" : $" --rig {Quoted(rigFile)}";

    private string DataWords() =>
        store.Folder == Path.GetFullPath(Testbed.DefaultDataFolder) ? "" : $" --data {Quoted(store.Folder)}";

    private DeviceIdentities Connect(CancellationToken cancellation)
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
            using JobRecorder recorder = Begin(new(new CalibrateOptions()), identities, null, seed);
            CalibrationResult result = Perform(recorder, firstUse: true, cancellation).Result!.Calibration!;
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

    private JobRecorder Begin(JobOptions options, DeviceIdentities identities, string? calibrationId, long seed)
    {
        JobOrigin origin = new()
        {
            Rig = loaded.Layout.Name,
            RigPath = rigFile is null ? null : Path.GetFullPath(rigFile),
            Simulated = loaded.IsSimulated,
            FrequencyHz = loaded.Layout.FrequencyHz,
            PositionsWavelengths = [.. loaded.Layout.Array.Elements.Select(element => element.PositionWavelengths)],
            Traits = identities.AddedTo(loaded.Layout.Traits),
            Identities = identities,
            CalibrationId = calibrationId,
            Seed = seed,
            ProgramVersion = Testbed.Version,
        };
        RigSource source = loaded.Source;
        return store.Begin(
            options,
            origin,
            [
                new(Path.GetFileName(source.Path), source.Toml),
                .. source.Files.Select(file => new StoredFile(file.Key, file.Value)),
            ]
        );
    }

    // A new job too is run from what the store gives back, so that it and its resumption see the very same inputs.
    private StoredJob Perform(JobRecorder recorder, bool firstUse, CancellationToken cancellation)
    {
        StoredJob job = store.Get(recorder.Id);
        JobOptions options = job.Summary.Options;
        ProgressMeter progress = new(job.Id, options.Kind, TimeProvider.System);
        recording = recorder;
        try
        {
            tell(new JobStarted(job.Id, options, firstUse));
            hands.Prepare(options.Calibrate?.KnownAntennaDbi);
            GuardedJournal journal = new(recorder, () => control.AwaitCalls(cancellation));
            Experiment experiment = new(
                loaded.Rig,
                journal,
                step => tell(new JobAdvanced(progress.Follow(step), step)),
                job.Origin.Seed,
                cancellation
            );
            JobResult result = Routine.Run(experiment, history.WithBeam(options), job.Calibration);

            // These leave no beam worth keeping, so nothing is left radiating.
            foreach (string failure in options.Kind is JobKind.Calibration or JobKind.Check ? control.MakeSafe() : [])
                loaded.Rig.Host.Environment.Report(new("rig", failure));
            recorder.Finish(result);
        }
        catch (Exception failure)
        {
            throw Abandon(
                job,
                recorder,
                cancellation.IsCancellationRequested ? new OperationCanceledException(null, failure) : failure
            );
        }
        finally
        {
            recording = null;
        }

        job = store.Get(job.Id);
        tell(new JobEnded(job));
        return job;
    }

    private Exception Abandon(StoredJob job, JobRecorder recorder, Exception cause)
    {
        string safety = control.Secure(cause);
        JobStatus status = cause is OperationCanceledException ? JobStatus.Interrupted : JobStatus.Failed;
        string message = cause.With(safety).Message;
        try
        {
            recorder.Note(new("job", message));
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

        tell(new JobEnded(job));
        return cause.With(
            $"{safety} {job.Id} has {recorder.Count} readings stored. To continue it: "
                + $"ratestbed runs resume {job.Id}{DataWords()}"
        );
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
