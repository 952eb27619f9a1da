using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Keeps a beam on a scene that changes, without readings and without waiting for a motor. Its caller steps it often.
/// Each step sets codes for the angles that the elements have then, and moves the rotators on.
/// </summary>
internal sealed class Steerer : IDisposable
{
    /// <summary>
    /// A move is never redirected, which would hide a stall. So it is kept this short, and a slow rotator spends
    /// little on a goal that has changed. It also bounds the error in an angle that is not reported on the way.
    /// </summary>
    private const double LongestMoveDeg = 20;

    /// <summary>
    /// Codes are renewed once an element has turned this far. Less is within the calibration's error.
    /// </summary>
    private const double TurnedDeg = 1;

    /// <summary>
    /// With no reading to reveal a device's reset, each is asked this often whether it holds its state.
    /// </summary>
    private static readonly TimeSpan ConfirmPeriod = TimeSpan.FromSeconds(0.5);

    private readonly Rig rig;
    private readonly SteeringDesigner designer;
    private readonly TaskScheduler planner;
    private readonly CancellationTokenSource ended;
    private Task<Pose>? planning;
    private Scene? plannedFor;
    private Pose goal;
    private double[] sentDeg;
    private bool turning;
    private long confirmedAt;

    /// <summary>Homes the rotators that need it, and leaves the others where they are.</summary>
    /// <param name="rig">Connected.</param>
    /// <param name="array">The rig as calibrated.</param>
    /// <param name="planner">Runs the searches for rotations, beside the steps.</param>
    /// <param name="cancellation">Ends any step.</param>
    public Steerer(Rig rig, CalibratedArray array, TaskScheduler planner, CancellationToken cancellation)
    {
        this.rig = rig;
        this.planner = planner;
        designer = new(array);
        sentDeg =
        [
            .. Elements.Zip(rig.State.RotationsDeg, (element, angle) => CalibratedArray.Reachable(element, angle ?? 0)),
        ];
        goal = new(sentDeg);
        rig.Turn(Working(sentDeg), probeDeg: null, fromAbove: false, cancellation);

        // The runtime compiles the design now, and not while the first direction waits.
        designer.Codes(new([Units.BroadsideDeg], [Sector.At(Units.BroadsideDeg / 2)]), goal, cancellation);
        ended = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    }

    /// <summary>The beam that is set. Null before the first scene.</summary>
    public SteeredBeam? Beam { get; private set; }

    /// <summary>The rotators have reached the goal for the latest scene.</summary>
    public bool IsAtRest => !turning && planning is null && ReferenceEquals(plannedFor, Beam?.Scene);

    private IReadOnlyList<Element> Elements => rig.Layout.Array.Elements;

    private double[] PresentDeg => [.. rig.State.RotationsDeg.Select((angle, n) => angle ?? sentDeg[n])];

    /// <summary>Sets the codes for a new scene, and the RF on. The rotators follow in later steps.</summary>
    public void Aim(Scene scene)
    {
        SteeredBeam steered = designer.Codes(scene, new(PresentDeg), ended.Token);
        rig.SetCodes(
            [.. steered.Beam.PhaseCodes.Cast<int?>()],
            [.. steered.Beam.AttenuatorCodes.Cast<int?>()],
            ended.Token
        );
        rig.SwitchOn(ended.Token);
        Beam = steered;
    }

    /// <summary>Looks at the rotators, sends them on, and renews the codes if they have turned.</summary>
    public void Step()
    {
        ended.Token.ThrowIfCancellationRequested();
        if (rig.Time.GetElapsedTime(confirmedAt) >= ConfirmPeriod)
        {
            rig.Confirm(ended.Token);
            confirmedAt = rig.Time.GetTimestamp();
        }

        if (Beam is not { Scene: var scene, Beam.CommandedDeg: var designedAtDeg })
            return;
        Plan(scene);
        if (!turning || rig.HaveArrived(ended.Token))
            turning = StartMove();
        if (PresentDeg.Zip(designedAtDeg, (now, then) => Math.Abs(now - then)).Max() >= TurnedDeg)
            Aim(scene);
    }

    public void Dispose()
    {
        ended.Cancel();
        ended.Dispose();
    }

    /// <summary>One search is under way at a time, and the next is for the scene as it is by then.</summary>
    private void Plan(Scene scene)
    {
        if (planning is null && !ReferenceEquals(scene, plannedFor))
        {
            plannedFor = scene;
            Pose presentGoal = goal;
            CancellationToken cancellation = ended.Token;
            planning = Task.Factory.StartNew(
                () => designer.Goal(scene, presentGoal, cancellation),
                cancellation,
                TaskCreationOptions.LongRunning,
                planner
            );
        }

        if (planning is { IsCompleted: true })
        {
            goal = planning.GetAwaiter().GetResult();
            planning = null;
        }
    }

    /// <summary>False where the rotators are at their goal.</summary>
    private bool StartMove()
    {
        double[] nextDeg = [.. Elements.Select((element, n) => Toward(element, sentDeg[n], goal.RotationsDeg[n]))];
        if (nextDeg.SequenceEqual(sentDeg))
            return false;
        rig.StartTurn(Working(nextDeg), ended.Token);
        sentDeg = nextDeg;
        return true;
    }

    private static double Toward(Element element, double fromDeg, double goalDeg)
    {
        double longest = Math.Max(LongestMoveDeg, element.StepDeg);
        return CalibratedArray.Reachable(element, Math.Clamp(goalDeg, fromDeg - longest, fromDeg + longest));
    }

    /// <summary>A failed element's rotator may be what failed, so it is left alone.</summary>
    private double?[] Working(double[] anglesDeg) =>
        [.. anglesDeg.Select((angle, n) => Elements[n].Failed ? null : (double?)angle)];
}
