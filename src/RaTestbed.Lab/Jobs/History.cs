using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>The calibration that a rig's next job would use.</summary>
/// <param name="Id">The job that made it. Null where none is usable.</param>
/// <param name="Calibration">Null where none is usable.</param>
/// <param name="Problem">Why none is usable; or else a doubt about this one; or null.</param>
internal sealed record CalibrationStatus(string? Id, Calibration? Calibration, string? Problem);

/// <summary>What the store holds for one rig: the jobs whose traits are this rig's.</summary>
internal sealed class History(RunStore store, RigLayout layout)
{
    /// <summary>The newest calibration with this rig's traits, and with these devices where they are known.</summary>
    public CalibrationStatus Calibration(DeviceIdentities? identities = null)
    {
        IReadOnlyList<(string Id, JobOrigin Origin)> all = store.Finished(JobKind.Calibration);
        var alike = all.Where(job => IsOfThisRig(job.Origin)).ToList();
        if (alike.Find(job => identities?.ChangeSince(job.Origin.Traits, job.Origin.Identities) is null).Id is { } id)
        {
            return new(id, Load(id), FailedCheck(id));
        }
        if (alike is [var newest, ..])
        {
            string? change = identities!.ChangeSince(newest.Origin.Traits, newest.Origin.Identities);
            return new(null, null, $"A device has changed since {newest.Id}: {change}.");
        }
        return all.FirstOrDefault(job => job.Origin.Rig == layout.Name).Id is { } stale
            ? new(null, null, $"{stale} no longer fits this rig: {Load(stale).WhyUnusable(layout)}.")
            : new(null, null, $"{store.Folder} holds no calibration of this rig.");
    }

    /// <summary>
    /// Settles which beam a sweep measures: the run named; or else its own; or else the latest run's; or else
    /// broadside.
    /// </summary>
    public JobOptions ChooseBeam(JobOptions options)
    {
        if (options.Sweep is not { Beam: null } sweep)
            return options;
        string? id = options.BeamOf
            ?? (
                sweep.Scene is null
                    ? store.Finished(JobKind.Run).FirstOrDefault(job => IsOfThisRig(job.Origin)).Id
                    : null
            );
        return id is null ? options : options with { BeamOf = Run(id).Id };
    }

    /// <summary>
    /// The options as the routine needs them. A sweep keeps only its run's id, since a finished run never changes.
    /// </summary>
    public JobOptions WithBeam(JobOptions options) =>
        options is { BeamOf: { } id, Sweep: { } sweep } && Run(id).Result is var run
            ? options with
            {
                Sweep = sweep with { Beam = run.Beam, Scene = run.Scene, Predicted = run.Pattern },
            }
            : options;

    /// <summary>A finished run whose beam fits this rig, and its full id.</summary>
    public (string Id, RunResult Result) Run(string id)
    {
        StoredJob job = store.Get(id);
        RunResult run = job.Result?.Run
            ?? throw new InputException($"{job.Id} is not a finished run, so it has no beam.");
        return layout.Traits.ChangeSince(job.Origin.Traits) is { } difference
            ? throw new InputException($"The beam of {job.Id} was made for another rig: {difference}.")
            : (job.Id, run);
    }

    private bool IsOfThisRig(JobOrigin origin) => layout.Traits.ChangeSince(origin.Traits) is null;

    private Calibration Load(string id) => store.Get(id).Result!.Calibration!.Calibration!;

    private string? FailedCheck(string calibrationId) =>
        store.Finished(JobKind.Check).FirstOrDefault(job => job.Origin.CalibrationId == calibrationId).Id is { } check
        && store.Find(check)?.Verdict == Verdict.Fail
            ? $"{check} found that {calibrationId} no longer holds. Calibrate again."
            : null;
}
