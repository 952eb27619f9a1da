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
internal sealed class History(RunStore store, RigLayout layout) : IEarlierRuns
{
    /// <summary>
    /// The newest calibration with this rig's traits, and with these devices where they are known. A newer one that
    /// cannot be read is passed over, and named.
    /// </summary>
    public CalibrationStatus Calibration(DeviceIdentities? identities = null)
    {
        List<string> doubts = [];
        string? otherDevices = null;
        string? otherTraits = null;
        foreach ((string id, JobOrigin? origin, _) in store.Finished(CalibrationJob.Definition))
        {
            if (origin is null)
            {
                doubts.Add($"{id} cannot be read, so it is passed over.");
            }
            else if (TraitDifference(origin) is { } trait)
            {
                otherTraits ??=
                    origin.Rig == layout.Name
                        ? $"{id} no longer fits this rig: {Load(id, doubts)?.WhyUnusable(layout) ?? trait}."
                        : null;
            }
            else if (identities is not null && DeviceDifference(origin, identities) is { } device)
            {
                otherDevices ??= $"A device has changed since {id}: {device}.";
            }
            else if (Load(id, doubts) is { } calibration)
            {
                if (DoubtFromChecks(id) is { } doubt)
                    doubts.Add(doubt);
                return new(id, calibration, doubts.Count == 0 ? null : string.Join(' ', doubts));
            }
        }

        doubts.Add(otherDevices ?? otherTraits ?? $"{store.Folder} holds no calibration of this rig.");
        return new(null, null, string.Join(' ', doubts));
    }

    public string? LatestRunId(Scheme? scheme) =>
        store
            .Finished(RunJob.Definition)
            .FirstOrDefault(job =>
                job.Origin is null
                || (TraitDifference(job.Origin) is null && (scheme is null || SchemeOf(store.Find(job.Id)!) == scheme))
            ) switch
        {
            { Origin: null } latest => throw new InputException(
                $"The latest run, {latest.Id}, cannot be read. Name another run, or a scene."
            ),
            var latest => latest?.Id,
        };

    public EarlierRun Run(string id)
    {
        StoredJob job = store.Get(id);
        if (job.Result is not RunJobResult result)
            throw new InputException($"{job.Id} is not a finished run, so it has no beam.");
        return TraitDifference(job.Origin) is { } difference
            ? throw new InputException($"The beam of {job.Id} was made for another rig: {difference}.")
            : new(job.Id, result.Run, SchemeOf(job.Summary));
    }

    /// <summary>The beam that a job of any kind left set on this rig.</summary>
    public Beam BeamOf(string id)
    {
        StoredJob job = store.Get(id);
        Beam beam = job.Result?.Beam
            ?? throw new InputException($"{job.Id} has no beam. Name a finished run or sweep.");
        return TraitDifference(job.Origin) is { } difference
            ? throw new InputException($"The beam of {job.Id} was made for another rig: {difference}.")
            : beam;
    }

    /// <summary>The first way in which the rig differs from a job's, or null.</summary>
    public string? TraitDifference(JobOrigin origin) => layout.Traits.ChangeSince(origin.Traits);

    /// <summary>The first way in which these devices differ from a job's, or null.</summary>
    public static string? DeviceDifference(JobOrigin origin, DeviceIdentities identities) =>
        identities.ChangeSince(origin.Traits, origin.Identities);

    private static Scheme SchemeOf(JobSummary run) => ((RunJob)run.Options).Options.Scheme;

    private Calibration? Load(string id, List<string> doubts)
    {
        try
        {
            return store.Calibration(id);
        }
        catch (InputException unreadable)
        {
            doubts.Add(unreadable.Message);
            return null;
        }
    }

    private string? DoubtFromChecks(string calibrationId) =>
        store
            .Finished(CheckJob.Definition)
            .FirstOrDefault(check =>
                check.Origin is null
                    ? JobId.Number(check.Id) > JobId.Number(calibrationId)
                    : check.Origin.CalibrationId == calibrationId
            ) switch
        {
            { Origin: null } check => $"{check.Id} cannot be read, so it is not known whether {calibrationId} held.",
            { Failed: true } check => $"{check.Id} found that {calibrationId} no longer holds. Calibrate again.",
            _ => null,
        };
}
