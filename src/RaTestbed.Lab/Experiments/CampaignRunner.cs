using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;

namespace RaTestbed.Lab;

/// <summary>
/// Begins, resumes and ends campaigns. A campaign holds the rig throughout, so a stop between two runs ends it too.
/// </summary>
internal sealed class CampaignRunner(
    RunStore store,
    History history,
    RigControl control,
    JobRunner jobs,
    Action<LabEvent> tell
)
{
    private const string Activity = "a campaign";

    public StoredJob Execute(CampaignJob campaign, long seed, CancellationToken cancellation)
    {
        jobs.Check(campaign);
        using RigControl.Lease lease = control.Take(Activity, brief: false, cancellation);
        store.Prepare();
        DeviceIdentities identities = jobs.Connect(lease.Token);
        using JobRecorder recorder = jobs.Begin(campaign, identities, null, seed);
        return Perform(recorder, identities, lease.Token);
    }

    public StoredJob Resume(string id, CancellationToken cancellation)
    {
        StoredJob stored = store.Get(id);
        if (stored.Summary.Status is JobStatus.Finished or JobStatus.Running)
            throw new InputException($"{id} is {stored.Summary.Status.Word()}, so there is nothing to resume.");
        if (stored.WhyNotReplayable(stored.Summary.Options) is { } why)
            throw new InputException($"{id} cannot be resumed here. {why} Its runs are kept, and nothing was moved.");
        JobRunner.RefuseChange(stored, "rig", history.TraitDifference(stored.Origin));
        jobs.Check(stored.Summary.Options);
        using RigControl.Lease lease = control.Take(Activity, brief: false, cancellation);
        store.Prepare();
        DeviceIdentities identities = jobs.Connect(lease.Token);
        JobRunner.RefuseChange(stored, "set of devices", History.DeviceDifference(stored.Origin, identities));
        using JobRecorder recorder = jobs.Reopen(id);
        return Perform(recorder, identities, lease.Token);
    }

    private StoredJob Perform(JobRecorder recorder, DeviceIdentities identities, CancellationToken cancellation)
    {
        StoredJob campaign = store.Get(recorder.Id);
        try
        {
            tell(new JobStarted(campaign.Id, campaign.Summary.Options, FirstUse: false));
            CampaignSitting sitting = new(store, history, control, jobs, campaign, identities, Note, cancellation);
            CampaignJobResult result = sitting.Complete();

            // Nobody may be there, so nothing is left radiating.
            foreach (string failure in control.MakeSafe())
                Note(new(StoredJob.SafetyDevice, failure));
            recorder.Finish(result);
        }
        catch (Exception failure)
        {
            Exception cause = failure.OrStop(cancellation);
            string safety = jobs.Abandon(campaign, recorder, cause);
            throw cause.With($"{safety} {campaign.Id} has kept its runs. {jobs.HowToContinue(campaign.Id)}");
        }

        campaign = store.Get(campaign.Id);
        tell(new JobEnded(campaign));
        return campaign;

        void Note(Incident incident)
        {
            recorder.Note(incident);
            tell(new IncidentSeen(incident));
        }
    }
}
