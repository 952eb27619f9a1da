namespace RaTestbed.Devices;

/// <summary>
/// Judges one move of one motor from its reported positions. A motor has arrived once it has started, is within its
/// tolerance, and has stayed put for longer than its position ever stood still on the way.
/// </summary>
internal sealed class ArrivalWatch
{
    /// <summary>Just over the last digit of a position that is printed with two decimals.</summary>
    private const double ExactDeg = 0.011;

    /// <summary>The least approach that counts as progress.</summary>
    private const double ProgressDeg = 0.05;

    /// <summary>A move this short may never show, so its start is not waited for.</summary>
    private const double UnseenTravelDeg = 0.1;

    /// <summary>Stands in for the unknown speed of a coarse rotator: half that of the slowest common ones.</summary>
    private const double SlowDegPerS = 1.5;

    /// <summary>Rest lasts this many times as long as a step took, since a motor slows down as it arrives.</summary>
    private const double StepsOfRest = 2.5;

    /// <summary>The latest steps tell the speed at the end of the move.</summary>
    private const int RecentSteps = 3;

    /// <summary>
    /// A motor that stops off its target may only be pausing, so it is watched for this share of its move.
    /// </summary>
    private const double PauseShare = 0.12;

    /// <summary>Steps this large can hide the start of an overshoot.</summary>
    private const double CoarseDeg = 0.5;

    /// <summary>So a motor with such steps is watched for this share of its move, even on its target.</summary>
    private const double OvershootShare = 0.2;

    /// <summary>A shorter move could be over before the first poll is answered.</summary>
    private const double LongMoveDeg = 10;

    /// <summary>Enough reports, and turns of direction among them, to tell jitter from slow motion.</summary>
    private const int JitterReports = 10;
    private const int JitterReversals = 3;

    /// <summary>
    /// A position that keeps leaping nearer and back again must not keep a stuck motor pushing for ever.
    /// </summary>
    private const int MostSetbacks = 10;

    /// <summary>It passes within the default settling time.</summary>
    private static readonly TimeSpan ShortRest = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan StallTime = TimeSpan.FromSeconds(3);

    /// <summary>Rotators with a brake release it first, which takes a second or two.</summary>
    private static readonly TimeSpan UsualStartWait = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan UsualStartTimeout = TimeSpan.FromSeconds(5);

    private readonly MotorProfile motor;
    private readonly double targetDeg;
    private readonly double? travelDeg;
    private readonly TimeSpan settling;
    private readonly JumpFilter jumps;

    /// <summary>The unbroken run of reports that are within tolerance.</summary>
    private readonly List<Sighting> near = [];

    /// <summary>Each report that came nearer than any before it.</summary>
    private readonly List<Step> steps = [];

    /// <summary>The miss from which the first step is counted.</summary>
    private double? firstMissDeg;
    private TimeSpan otherProgressAt;
    private TimeSpan falseRest;
    private Sighting? firstReport;
    private int reportsSinceStep;
    private int setbacks;
    private bool doubting;

    /// <param name="motor">What is known of it.</param>
    /// <param name="startDeg">Where it was last seen, if that is certain.</param>
    /// <param name="targetDeg">Where it was sent.</param>
    /// <param name="settling">The wait that follows the move, in which it can be watched at no cost.</param>
    public ArrivalWatch(MotorProfile motor, double? startDeg, double targetDeg, TimeSpan settling)
    {
        this.motor = motor;
        this.targetDeg = targetDeg;
        this.settling = settling;
        falseRest = motor.FalseRest;
        jumps = new JumpFilter(motor, startDeg);
        travelDeg = startDeg is { } start ? Miss(start) : null;
        firstMissDeg = travelDeg;
        AngleDeg = startDeg;
    }

    /// <summary>The latest position that is believed.</summary>
    public double? AngleDeg { get; private set; }

    /// <summary>Once it has arrived, since when it has been at rest.</summary>
    public TimeSpan? RestingSince { get; private set; }

    public bool Stalled { get; private set; }

    /// <summary>How long it is given to start. Null once it has, and for a motor that says when it moves.</summary>
    public TimeSpan? StartTimeout =>
        steps.Count == 0 && !motor.TellsMotion ? motor.StartTimeout ?? UsualStartTimeout : null;

    /// <summary>It has been seen on its way, in this move or an earlier one.</summary>
    public bool ShowsTravel => motor.ShowsTravel || steps.Count > 1;

    /// <summary>The profile with what this move has shown.</summary>
    public MotorProfile Learnt =>
        motor with
        {
            SpeedDegPerS = (steps.Count >= RecentSteps ? jumps.SpeedDegPerS : null) ?? motor.SpeedDegPerS,
            StepTime = steps.Count > 1 ? StepTime : motor.StepTime,
            StartDelay = steps.Count > 0 ? Longest(steps[0].At, motor.StartDelay ?? default) : motor.StartDelay,
            ShowsTravel = ShowsTravel,
            FalseRest = falseRest,
        };

    private bool IsCoarse =>
        motor.StepDeg >= CoarseDeg
        || (
            steps is [.., var before, var last]
            && last.StoodStill > TimeSpan.Zero
            && before.MissDeg - last.MissDeg >= CoarseDeg
        );

    /// <summary>
    /// How long its position stands still while it turns. The time to the first step includes the start, so that is
    /// used only for want of a second.
    /// </summary>
    private TimeSpan StepTime =>
        steps.Count > 1
            ? Recent.Max(step => step.StoodStill)
            : motor.StepTime
                ?? Longest(
                    steps.FirstOrDefault()?.StoodStill ?? default,
                    TimeSpan.FromSeconds(motor.StepDeg / (motor.SpeedDegPerS ?? SlowDegPerS))
                );

    private IEnumerable<Step> Recent => steps.TakeLast(Math.Clamp(steps.Count - 1, 1, RecentSteps));

    private TimeSpan ProgressAt => steps.Count > 0 ? steps[^1].At : default;

    public void See(Sighting seen)
    {
        firstReport ??= seen;
        IReadOnlyList<Sighting> believed = motor is { TellsMotion: true, HasFeedback: false }
            ? [seen]
            : jumps.Pass(seen);

        // What came before a true jump away from the target says nothing of the progress after it.
        if (doubting && believed.Count > 1)
        {
            double miss = Miss(believed[0].AngleDeg);
            otherProgressAt = Longest(otherProgressAt, ProgressAt);
            setbacks += steps.RemoveAll(step => step.MissDeg < miss) > 0 ? 1 : 0;
            firstMissDeg = Math.Max(firstMissDeg ?? miss, miss);
        }

        doubting = believed.Count == 0;
        foreach (Sighting sighting in believed)
            Follow(sighting);

        RestingSince = !doubting && near.Count > 0 && HasStarted(seen) ? StartOfRest() : null;
        Stalled =
            RestingSince is null
            && (seen.Asked - Longest(ProgressAt, otherProgressAt) > Patience() || setbacks > MostSetbacks);
    }

    /// <summary>Its very first report was the far target, sooner than any motor could be there.</summary>
    /// <param name="headStart">How long before the watch began it may have set off.</param>
    public bool ArrivedAtOnce(TimeSpan headStart) =>
        firstReport is { } first
        && Miss(first.AngleDeg) <= motor.ToleranceDeg
        && travelDeg >= Math.Max(LongMoveDeg, JumpFilter.FastDegPerS * (headStart + first.Answered).TotalSeconds);

    /// <summary>Restarts the time to a stall, on other evidence that the motor is on its way.</summary>
    public void NoteProgress(TimeSpan at) => otherProgressAt = at;

    private static TimeSpan Longest(params TimeSpan[] spans) => spans.Max();

    private static TimeSpan Capped(TimeSpan pause) => pause < LongestPause ? pause : LongestPause;

    /// <summary>
    /// Jitter goes back and forth, and its two halves have about the same mean. A ramp's differ by half its span.
    /// </summary>
    private static bool IsJitter(double[] angles)
    {
        int[] ways = [.. angles.Zip(angles.Skip(1), (from, to) => Math.Sign(to - from)).Where(way => way != 0)];
        int reversals = ways.Zip(ways.Skip(1), (one, next) => one != next).Count(turned => turned);
        int half = angles.Length / 2;
        double drift = Math.Abs(angles[..half].Average() - angles[half..].Average());
        return reversals >= JitterReversals && drift <= (angles.Max() - angles.Min()) / 4;
    }

    private double Miss(double angleDeg) => Math.Abs(angleDeg - targetDeg);

    private void Follow(Sighting seen)
    {
        AngleDeg = seen.AngleDeg;
        double miss = Miss(seen.AngleDeg);
        firstMissDeg ??= miss;

        // A step that the very next report takes back was noise.
        if (reportsSinceStep == 0 && steps.Count > 0 && miss > steps[^1].MissDeg + ProgressDeg)
        {
            steps.RemoveAt(steps.Count - 1);
            reportsSinceStep++;
        }

        if (miss < (steps.Count > 0 ? steps[^1].MissDeg : firstMissDeg) - ProgressDeg)
        {
            TimeSpan took = seen.Answered - ProgressAt;
            steps.Add(new(miss, seen.Answered, took, reportsSinceStep > 0 ? took : TimeSpan.Zero));
            reportsSinceStep = 0;
        }
        else
        {
            reportsSinceStep++;
            NoteFalseRest(seen);
        }

        if (seen.Moving || miss > motor.ToleranceDeg)
            near.Clear();
        else
            near.Add(seen);
    }

    /// <summary>A coarse motor that leaves a place near its target, and not for a nearer one, is swinging.</summary>
    private void NoteFalseRest(Sighting seen)
    {
        if (
            steps.Count > 0
            && IsCoarse
            && near is [.., var last]
            && Math.Abs(seen.AngleDeg - last.AngleDeg) >= CoarseDeg
        )
        {
            falseRest = Longest(falseRest, seen.Answered - near[FirstAtLatestPlace()].Answered);
        }
    }

    private int FirstAtLatestPlace() =>
        near.FindLastIndex(other => Math.Abs(other.AngleDeg - near[^1].AngleDeg) > ExactDeg / 2) + 1;

    /// <summary>
    /// A motor that has come half way has started. One that stays where it was, within tolerance, may be late or may
    /// not answer so small a move, and only time tells which.
    /// </summary>
    private bool HasStarted(Sighting seen)
    {
        if (motor.TellsMotion || travelDeg <= Math.Max(UnseenTravelDeg, motor.StepDeg / 2))
            return true;
        if (travelDeg is { } travel ? Miss(seen.AngleDeg) <= travel / 2 : steps.Count > 0)
            return true;
        TimeSpan wait = motor.StartDelay is { } delay
            ? Longest(UsualStartWait, 2 * delay)
            : motor.StartTimeout ?? StallTime;
        return seen.Asked >= wait + StepTime;
    }

    private TimeSpan? StartOfRest()
    {
        Sighting last = near[^1];
        bool exact = Miss(last.AngleDeg) <= ExactDeg;
        if (motor is { TellsMotion: true, HasFeedback: false } && exact)
            return last.Answered;

        TimeSpan needed = RestNeeded(exact);
        int first = FirstAtLatestPlace();
        if (first < near.Count - 1 && last.Asked - near[first].Answered >= needed)
            return near[first].Answered;

        int from = Math.Min(
            near.FindLastIndex(other => last.Asked - other.Answered >= needed),
            near.Count - JitterReports
        );
        return from >= 0 && IsJitter([.. near.Skip(from).Select(other => other.AngleDeg)]) ? near[from].Answered : null;
    }

    private TimeSpan RestNeeded(bool exact)
    {
        if (motor.TellsMotion)
        {
            return exact || !motor.HasFeedback
                ? TimeSpan.Zero
                : TimeSpan.FromTicks(Math.Min(ShortRest.Ticks, settling.Ticks));
        }

        TimeSpan rest = StepsOfRest * StepTime;
        if (IsCoarse)
            rest = Longest(rest, settling, Capped(OvershootShare * ProgressAt), Capped(StepsOfRest * falseRest));
        if (exact)
            return steps.Count > 1 || settling == TimeSpan.Zero ? rest : Longest(rest, ShortRest);

        // Off its target, a step that is a little slower than the polls is not yet rest either.
        TimeSpan latestStep = Recent.Select(step => step.Took).DefaultIfEmpty().Max();
        return Longest(rest, StepsOfRest * latestStep, ShortRest, settling, Capped(PauseShare * ProgressAt));
    }

    /// <summary>How long it may make no progress. Time in which it could still prove its rest does not count.</summary>
    private TimeSpan Patience() =>
        (StartTimeout ?? StallTime)
        + (motor.TellsMotion ? TimeSpan.Zero : StepsOfRest * StepTime)
        + (near.Count > 0 ? RestNeeded(exact: false) + (2 * (motor.StartDelay ?? default)) : TimeSpan.Zero)
        + (doubting ? JumpFilter.LongestDoubt : TimeSpan.Zero);

    /// <param name="MissDeg">How far from the target it then was.</param>
    /// <param name="At">When it was seen.</param>
    /// <param name="Took">The time since the step before.</param>
    /// <param name="StoodStill">The same, or zero where no poll in between saw the position stand.</param>
    private sealed record Step(double MissDeg, TimeSpan At, TimeSpan Took, TimeSpan StoodStill);
}
