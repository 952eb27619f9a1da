using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Records;
using RaTestbed.Routines;
using RaTestbed.Simulation;

namespace RaTestbed.Lab;

/// <summary>
/// One stop of a rehearsed job: where everything is sent, and the readings there. The seconds include the move.
/// </summary>
internal sealed record RehearsedMove(
    string Stage,
    double ProbeDeg,
    IReadOnlyList<double> RotationsDeg,
    int Readings,
    double Seconds
)
{
    /// <summary>
    /// Where those commands turn the elements, by the twin's calibration. A calibration's own moves have none.
    /// </summary>
    public IReadOnlyList<double>? TrueRotationsDeg { get; init; }
}

/// <summary>
/// What a job would do, found by running it on a simulated twin of the rig. A real rig's readings lead it a little
/// differently.
/// </summary>
internal sealed record Rehearsal(
    JobKind Kind,
    int Readings,
    double Seconds,
    IReadOnlyList<RehearsedMove> Moves,
    IReadOnlyList<Notice> Notices
)
{
    /// <summary>So many of a campaign's scenes are rehearsed, once each, and stand for the rest.</summary>
    private const int SampledScenes = 5;

    /// <summary>The speed that the rig itself assumes for a motor whose file gives none.</summary>
    private const double AssumedSpeed = MotorGroup.AssumedSpeedDegPerS;

    /// <summary>A campaign's. Its moves are those of a sample, and its totals are for the whole.</summary>
    public CampaignPlan? Plan { get; init; }

    public static Rehearsal Of(LoadedRig loaded, Job job, History history, long seed, CancellationToken cancellation)
    {
        CampaignPlan? plan = (job as CampaignJob)?.Plan;
        Job[] jobs = plan is null ? [job] : [.. Sample(plan).Runs().Select(run => run.Job)];
        double scale = plan is null ? 1 : (double)plan.Count / jobs.Length;
        VirtualTime time = new();
        SimulatedOperator hands = new(null);
        using Rig twin = Twin(loaded, new() { Time = time, Operator = hands }, hands);
        twin.Connect(cancellation);
        hands.Prepare(job.KnownAntennaDbi);

        // The twin has errors of its own, so it needs a calibration of its own.
        Calibration? calibration = !jobs[0].NeedsCalibration
            ? null
            : Calibrator.Calibrate(new(twin, new Unrecorded(), _ => { }, seed, cancellation), new(), null).Calibration
                ?? throw new InputException(
                    "This rig's simulated twin could not be calibrated, so the job cannot be rehearsed."
                );

        CalibratedArray? calibrated =
            calibration is null || job.JudgesCalibration ? null : new(loaded.Layout, calibration);
        List<RehearsedMove> moves = [];
        long before = time.GetTimestamp();
        foreach (Job one in jobs)
            one.Run(new(twin, new Unrecorded(), Follow, seed, cancellation), calibration, history);

        List<Notice> notices = [Notice.Rehearsed()];
        if (jobs[0] is RunJob { DesignWarning: { } unread })
            notices.Add(Notice.General(unread));
        if (calibrated is not null && plan is null)
            notices.Add(Notice.TwinAngles());
        if (scale > 1)
            notices.Add(Notice.ScaledTotals(jobs.Length, plan!.Count));
        if (calibration is not null && history.Calibration() is { Id: null, Problem: { } problem })
            notices.Add(Notice.CalibrationNotCounted(problem));
        IEnumerable<RotatorBank> banks = loaded.IsSimulated ? [] : loaded.Parts.Rotators.Append(loaded.Parts.Probe);
        notices.AddRange(
            banks.Where(bank => bank.SpeedDegPerS is null).Select(bank => Notice.AssumedSpeed(bank.Name, AssumedSpeed))
        );
        return new(
            job.Kind,
            (int)Math.Round(scale * moves.Sum(move => move.Readings)),
            scale * moves.Sum(move => move.Seconds),
            moves,
            notices
        )
        {
            Plan = plan,
        };

        void Follow(RoutineEvent step)
        {
            if (step is not ReadingTaken { Reading: { Stage.Label: var stage, Setting: var (source, pose, _) } })
                return;
            RehearsedMove? last = moves.LastOrDefault();
            if (
                last?.Stage != stage
                || last.ProbeDeg != source.AzimuthDeg
                || !last.RotationsDeg.SequenceEqual(pose.RotationsDeg)
            )
            {
                moves.Add(
                    last = new(stage, source.AzimuthDeg, pose.RotationsDeg, 0, 0)
                    {
                        TrueRotationsDeg = calibrated?.Rotations(pose),
                    }
                );
            }
            moves[^1] = last with
            {
                Readings = last.Readings + 1,
                Seconds = last.Seconds + time.GetElapsedTime(before).TotalSeconds,
            };
            before = time.GetTimestamp();
        }
    }

    /// <summary>Scenes spread evenly from the fewest directions to the most, which set a run's length.</summary>
    private static CampaignPlan Sample(CampaignPlan plan)
    {
        CampaignScene[] ranked =
        [
            .. plan.Scenes.OrderBy(entry => entry.Scene.SignalsDeg.Count + entry.Scene.Interferers.Count),
        ];
        int count = Math.Min(SampledScenes, ranked.Length);
        return plan with
        {
            Scenes = [.. Enumerable.Range(0, count).Select(n => ranked[((2 * n) + 1) * ranked.Length / (2 * count)])],
            Repeats = 1,
        };
    }

    private static Rig Twin(LoadedRig loaded, RigEnvironment environment, SimulatedOperator hands)
    {
        RigParts real = loaded.Parts;
        RotatorBank? slowest = real.Rotators.MinBy(bank => bank.SpeedDegPerS ?? AssumedSpeed);
        SimulationSettings settings = loaded.IsSimulated
            ? loaded.Simulation with
            {
                Faults = new(),
            }
            : new()
            {
                SpeedDegPerS = slowest?.SpeedDegPerS ?? AssumedSpeed,
                ProbeSpeedDegPerS = real.Probe.SpeedDegPerS ?? AssumedSpeed,
                ReadingTimeMs = real.ReadingTime.TotalMilliseconds,
                Receiver =
                    real.Receiver.Device.Phase == ReceiverPhase.None ? ReceiverKind.Power : ReceiverKind.Analyser,
            };
        (Rig plain, SimulatedArray array) = SimulatedRig.Create(loaded.Layout, settings, environment);
        hands.Array = array;
        RigParts parts = plain.Parts with
        {
            Rotators = [.. plain.Parts.Rotators.Select(bank => TimedLike(bank, slowest ?? bank))],
            Probe = TimedLike(plain.Parts.Probe, real.Probe),
            CodeSettling = real.CodeSettling,
        };
        return new(loaded.Layout, parts, plain.Host);
    }

    private static RotatorBank TimedLike(RotatorBank twin, RotatorBank real) =>
        twin with
        {
            Settling = real.Settling,
            ApproachDeg = real.ApproachDeg,
        };

    private sealed class Unrecorded : IJournal
    {
        public IReadOnlyList<Reading> Earlier => [];

        public void Append(Reading reading) { }
    }
}
