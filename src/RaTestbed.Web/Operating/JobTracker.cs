using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Web;

/// <summary>Follows the latest job's events. The job's thread writes, and any thread reads.</summary>
internal sealed class JobTracker
{
    private static readonly string Running = JobShapes.StatusShape.WordOf(JobStatus.Running);

    private Scene? scene;
    private CampaignView? campaign;

    public JobView? Job { get; private set; }

    public TraceView? Trace { get; private set; }

    public void Follow(LabEvent news)
    {
        switch (news)
        {
            case JobStarted { Options: var options } started:
                scene = options.Scene;
                Trace = null;
                campaign = options switch
                {
                    CampaignJob whole => new(started.Id, 0, whole.Plan.Count),
                    { Campaign: { } part } => campaign! with { Run = part.Place + 1 ?? campaign.Run },
                    _ => null,
                };
                Job = new(started.Id, options.Kind.Key, Running, null, Stage.Starting.Label, 0, 0, null)
                {
                    Campaign = campaign,
                };
                break;
            case JobAdvanced(var progress, var step):
                Job = new(
                    progress.Id,
                    progress.Kind,
                    Running,
                    null,
                    progress.Stage,
                    progress.Readings,
                    progress.ExpectedReadings,
                    progress.RemainingS
                )
                {
                    Campaign = campaign,
                };
                Trace = step switch
                {
                    PredictionFixed prediction => new(scene, [.. prediction.Pattern.Select(PatternPointView.Of)], []),
                    GainMeasured point when Trace is not null => Trace with
                    {
                        Measured = [.. Trace.Measured, MeasuredGainView.Of(point)],
                    },
                    _ => Trace,
                };
                break;
            case JobEnded { Job.Summary: var summary }:
                // A campaign ends after the last of its runs, whose trace is not its own. One that is cut short is
                // taken to be half through the run in hand.
                if (summary.Options is CampaignJob)
                {
                    double share =
                        summary.Status == JobStatus.Finished ? 1 : Math.Max(campaign!.Run - 0.5, 0.5) / campaign.Runs;
                    Job = Job! with { ExpectedReadings = (int)Math.Min(summary.Readings / share, int.MaxValue) };
                    campaign = null;
                    Trace = null;
                }

                Job = Job! with
                {
                    Id = summary.Id,
                    Kind = summary.Kind.Key,
                    Status = JobShapes.StatusShape.WordOf(summary.Status),
                    Verdict = summary.Verdict is { } verdict ? ResultShapes.VerdictShape.WordOf(verdict) : null,
                    Readings = summary.Readings,
                    RemainingS = null,
                    Campaign = campaign,
                };
                break;
        }
    }
}
