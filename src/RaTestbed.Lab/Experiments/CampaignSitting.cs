using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>
/// Takes a campaign from where the store has it to its end. Each run is stored with its place in one transaction, and
/// the last attempt at a place is the one that counts. So wherever a process dies, no run is lost or counted twice.
/// </summary>
internal sealed class CampaignSitting(
    RunStore store,
    History history,
    RigControl control,
    JobRunner jobs,
    StoredJob campaign,
    DeviceIdentities identities,
    Action<Incident> note,
    CancellationToken cancellation
)
{
    /// <summary>Faults in one or two scenes may be those scenes' own, such as a place where the probe sticks.</summary>
    private const int MostFaultyScenes = 3;

    /// <summary>Changes that a new calibration did not cure, so that another would be wasted.</summary>
    private readonly HashSet<FindingKind> incurable = [];

    /// <summary>The scenes in which a device has failed since a job last finished.</summary>
    private readonly HashSet<int> faultyScenes = [];
    private CalibrationStatus? calibration;
    private int sceneNumber;

    public CampaignJobResult Complete()
    {
        // A finished run before the last place reached was accepted in an earlier sitting.
        int reached = store.CampaignRuns(campaign.Id).Count - 1;
        List<CampaignRow> rows = [];
        List<JobNotices> ofRuns = [];
        HashSet<string> calibrations = [];
        foreach (PlannedRun planned in ((CampaignJob)campaign.Summary.Options).Plan.Runs())
        {
            cancellation.ThrowIfCancellationRequested();
            sceneNumber = planned.SceneNumber;
            StoredJob run = Settle(planned, mayRetake: planned.Place >= reached);
            rows.Add(CampaignRow.Of(planned, run));
            ofRuns.Add(JobNotices.Of(run));
            if (run.Result is not null)
                calibrations.Add(run.Origin.CalibrationId!);
        }

        List<Notice> notices = [.. Summed(ofRuns)];
        if (calibrations.Count > 1)
            notices.Add(Notice.SeveralCalibrations(calibrations.Count));
        return new(rows, notices);
    }

    /// <summary>What a run found changed since its calibration, as against what the calibration knew already.</summary>
    private static FindingKind[] Changes(StoredJob run)
    {
        List<Finding> found = [.. run.Result?.Findings ?? []];
        foreach (Finding known in run.Calibration?.Findings ?? [])
        {
            if (found.Find(one => one.Kind == known.Kind && one.Elements.SequenceEqual(known.Elements)) is { } same)
                found.Remove(same);
        }

        return [.. found.Select(finding => finding.Kind)];
    }

    /// <summary>
    /// Each subject of the runs' notices, once. Outliers are counted against all the campaign's readings, so its
    /// calibrations and the runs that were made again add theirs.
    /// </summary>
    private IEnumerable<Notice> Summed(List<JobNotices> runs)
    {
        string[] runIds = [.. runs.Select(run => run.Id)];
        IEnumerable<JobNotices> others = Enumerable
            .Range(0, runs.Count)
            .Select(place => (int?)place)
            .Prepend(null)
            .SelectMany(place => store.Attempts(new(campaign.Id, place)))
            .Except(runIds)
            .Select(id => JobNotices.Of(store.Get(id)) with { Notices = [] });
        foreach (NoticeGroup group in NoticeGroup.Of([.. others, .. runs]))
        {
            string[] ids = group.JobIds;
            string named = ids.Length > 1 && ids.SequenceEqual(runIds) ? "every run" : JobId.Listed(ids);
            yield return group.WithJobs(group.Notice.Kind == Notice.OutliersKind ? "" : $"Of {named}: ");
        }
    }

    /// <summary>
    /// The run that counts for a place. One that finds the calibration stale is made again with a new one.
    /// </summary>
    private StoredJob Settle(PlannedRun planned, bool mayRetake)
    {
        Job job = Member(planned.Job, planned.Place);
        long seed = unchecked(campaign.Origin.Seed + planned.Place);
        StoredJob? last = LastAttempt(job);
        if (last is { Result: not null } && !mayRetake)
            return last;
        StoredJob run = last is { Result: not null } ? last : Finish(job, seed, last);
        FindingKind[] changes = Changes(run);
        if (changes.Length == 0 && run.Result is not null)
            incurable.Clear();
        if (changes.All(incurable.Contains))
            return run;

        if (run.Origin.CalibrationId != Calibration().Id || Renew($"{run.Id} found that the rig has changed."))
        {
            Note($"{run.Id} had a stale calibration, so it is made again and not counted.");
            run = Finish(job, seed, null);
        }

        incurable.UnionWith(Changes(run));
        return run;
    }

    /// <summary>Continues a job's unfinished attempt, or else begins it. What is returned may have failed.</summary>
    private StoredJob Finish(Job job, long seed, StoredJob? unfinished)
    {
        if (unfinished is not null && Continue(unfinished) is { } continued)
            return continued;

        Attempt attempt = Begin(job, seed);
        return attempt.Failure is DeviceException ? Continue(attempt.Job) ?? Begin(job, seed).Job : attempt.Job;
    }

    private Attempt Begin(Job job, long seed)
    {
        // A calibration is given the last one, if there is any, as `calibrate` would be.
        CalibrationStatus used = job.NeedsCalibration ? Calibration() : history.Calibration(identities);
        return Perform(jobs.Begin(job, identities, used.Id, seed), job, job.NeedsCalibration ? used.Problem : null);
    }

    /// <summary>Null where it cannot be continued, as when the rig has drifted meanwhile.</summary>
    private StoredJob? Continue(StoredJob job)
    {
        string? obstacle = job.WhyNotReplayable(job.Summary.Options) ?? job.CalibrationProblem;
        if (obstacle is null)
        {
            Attempt attempt = Perform(jobs.Reopen(job.Id), job.Summary.Options, null);
            if (attempt.Failure is null or DeviceException)
                return attempt.Job;
            obstacle = attempt.Failure.Message;
        }

        Note($"{job.Id} cannot be continued, so it is begun afresh and not counted. The cause: {obstacle}");
        return null;
    }

    /// <summary>Throws only what ends the whole campaign. It takes over the recorder.</summary>
    private Attempt Perform(JobRecorder recorder, Job job, string? doubt)
    {
        try
        {
            using (recorder)
            {
                StoredJob done = jobs.Perform(recorder, job, cancellation, doubt: doubt);
                faultyScenes.Clear();
                return new(done, null);
            }
        }
        catch (Exception failure)
            when (failure is not (OperationCanceledException or DeviceException { Device: "store" or "operator" }))
        {
            Note($"{recorder.Id} did not finish: {failure.Message}");
            if (failure is DeviceException)
            {
                faultyScenes.Add(sceneNumber);
                if (faultyScenes.Count == MostFaultyScenes)
                    throw;
                Reconnect();
            }

            if (control.MakeSafe().Count > 0)
                throw;
            return new(store.Get(recorder.Id), failure);
        }
    }

    private void Reconnect()
    {
        if (History.DeviceDifference(campaign.Origin, control.Connect(cancellation)) is { } difference)
            throw new InputException($"A device has changed during {campaign.Id}: {difference}. Put it back.");
    }

    /// <summary>The calibration for new runs. The first call renews one that is missing, void or in doubt.</summary>
    private CalibrationStatus Calibration()
    {
        if (calibration is null)
        {
            calibration = history.Calibration(identities);
            if (calibration.Problem is { } problem)
                Renew(problem);
        }

        return calibration;
    }

    /// <summary>False where the new calibration fails, and the runs go on with the old one and say so.</summary>
    private bool Renew(string reason)
    {
        Note($"{reason} The campaign calibrates the rig.");
        Job job = Member(new CalibrationJob(new CalibrateOptions()), null);
        StoredJob? last = LastAttempt(job);

        // With a seed of its own, it does not choose the very settings of a calibration that was refused.
        long seed = unchecked(campaign.Origin.Seed + store.Attempts(job.Campaign!).Count);
        StoredJob made = Finish(job, seed, last is { Result: null } ? last : null);
        calibration = history.Calibration(identities);
        if (made.Result?.Calibration is not null)
            return true;
        string problem =
            $"The rig could not be calibrated ({made.Id}). "
            + (made.Summary.Message ?? string.Join(' ', made.Result?.Reasons ?? []));
        if (calibration.Id is null)
            throw new InputException(problem);
        calibration = calibration with { Problem = $"{reason} {problem}" };
        note(new(StoredJob.CalibrationDevice, $"{problem} The runs go on with {calibration.Id}."));
        return false;
    }

    private Job Member(Job job, int? place) =>
        job with
        {
            Campaign = new(campaign.Id, place),
            Label = campaign.Summary.Options.Label,
            Note = campaign.Summary.Options.Note,
        };

    private StoredJob? LastAttempt(Job job) => store.Attempts(job.Campaign!) is [.., var id] ? store.Get(id) : null;

    private void Note(string what) => note(new("campaign", what));

    private sealed record Attempt(StoredJob Job, Exception? Failure);
}
