using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// One job's hold on a connected rig: it takes, keeps and announces readings, and plays back those of an interrupted
/// job.
/// </summary>
internal sealed class Experiment(
    Rig rig,
    IJournal journal,
    Action<RoutineEvent> onEvent,
    long seed,
    CancellationToken cancellation
)
{
    /// <summary>Angles that differ by less than this differ only in how a processor rounds.</summary>
    private const double SameDeg = 1e-6;

    private readonly IReadOnlyList<Reading> earlier = journal.Earlier;
    private Stage stage = Stage.Starting;
    private Request? pending;

    /// <summary>The readings before this one were taken before the operator changed the rig for good.</summary>
    private int firstRepeatable;
    private bool live = journal.Earlier.Count == 0;

    public RigLayout Layout => rig.Layout;

    public Rng Rng { get; } = new(seed);

    public CancellationToken Cancellation => cancellation;

    /// <summary>The readings so far, played back or new.</summary>
    public int Readings { get; private set; }

    /// <summary>When the last reading was taken.</summary>
    public DateTimeOffset LastTime { get; private set; }

    /// <summary>The names of the motors whose arrival no sensor confirms.</summary>
    public IEnumerable<string> Unconfirmed =>
        rig.Parts.Rotators.Append(rig.Parts.Probe).Where(bank => !bank.Device.HasFeedback).Select(bank => bank.Name);

    /// <summary>Whether the receiver's phases have the sign that physics gives them.</summary>
    public bool PhaseSignIsKnown => rig.Parts.Receiver.Device.Phase == ReceiverPhase.KnownSign;

    /// <summary>
    /// The least run-up of the rotators' moves from now on, where the rig file's would not take up their backlash.
    /// </summary>
    public double LeastApproachDeg { get; set; }

    /// <summary>The level that checking readings toward interferers must stay under, once a beam is fixed.</summary>
    public double? CapDbm { get; set; }

    /// <summary>The person at the rig. Throws where there is none.</summary>
    public IOperator Operator =>
        rig.Host.Environment.Operator
        ?? throw new InputException("This job needs a person at the rig. Run it from a terminal or the console.");

    /// <summary>The run-up that the rig file gives an element's rotator.</summary>
    public double ApproachDeg(int element) =>
        rig.Parts.Rotators.FirstOrDefault(bank =>
            bank.Mounts.Any(mount => mount.Elements.Contains(element))
        )?.ApproachDeg
        ?? Rig.DefaultApproachDeg;

    public void Begin(Stage next, int readingsToCome)
    {
        stage = next;
        onEvent(new StageStarted(next, Readings + readingsToCome));
    }

    public void Announce(RoutineEvent what) => onEvent(what);

    public Reading Read(Setting setting)
    {
        cancellation.ThrowIfCancellationRequested();
        bool replayed = Readings < earlier.Count;
        Reading reading = replayed ? Replay(setting) : Take(setting);
        Readings++;
        LastTime = reading.Time;
        onEvent(new ReadingTaken(reading, replayed));
        return reading;
    }

    /// <summary>Leaves the rig in this state.</summary>
    public void Leave(Setting setting)
    {
        CheckReplayed();
        GoLive();
        rig.Apply(WithRunUp(setting), cancellation);
    }

    /// <summary>
    /// Asks the operator to work on the rig, at once or, during playback, before the next new reading. The rig goes to
    /// the next reading's setting first and its RF is switched off, so nothing moves or radiates near the operator's
    /// hands. Where an analyser cannot be switched off, the request says so.
    /// </summary>
    public void Ask(string request, Setting next)
    {
        pending = new(request, next);
        if (Readings >= earlier.Count)
            GoLive();
    }

    /// <summary>Like <see cref="Ask"/>, for a change after which no earlier reading could be repeated.</summary>
    public void AskForChange(string request, Setting next)
    {
        Ask(request, next);
        firstRepeatable = Readings;
    }

    /// <summary>At the routine's end: one that has not used every stored reading has gone another way.</summary>
    public void CheckReplayed()
    {
        if (Readings < earlier.Count)
        {
            throw new ReplayException(
                $"This program ends after {Readings} of the {earlier.Count} readings that are stored."
            );
        }
    }

    private Reading Take(Setting setting)
    {
        GoLive();
        (ReceivedSignal signal, SensedPose sensed) = rig.Measure(WithRunUp(setting), cancellation);
        Reading reading = new(Readings, stage, setting, signal, rig.Time.GetUtcNow())
        {
            Sensed = sensed,
            FollowsPause = Readings > 0 && Readings == earlier.Count,
        };
        journal.Append(reading);
        return reading;
    }

    private Setting WithRunUp(Setting setting) => setting with { LeastApproachDeg = LeastApproachDeg };

    private void GoLive()
    {
        if (!live && earlier[^1].Stage.Is(Stage.KnownAntenna))
            rig.Host.Environment.Operator?.Ask(Resumption.ConnectTheArray, cancellation);
        if (!live)
        {
            Resumption.CheckUnchanged(
                [.. earlier.Skip(firstRepeatable)],
                setting => rig.Measure(WithRunUp(setting), cancellation).LevelDbm,
                CapDbm
            );
        }
        live = true;
        if (pending is not var (request, setting))
            return;
        rig.Apply(WithRunUp(setting), cancellation);
        rig.SwitchOff(cancellation);
        Operator.Ask($"{request} {rig.Parts.RfLeftOn}".TrimEnd(), cancellation);
        pending = null;
    }

    private Reading Replay(Setting setting)
    {
        Setting stored = earlier[Readings].Setting;
        bool same =
            stored.Codes == setting.Codes
            && stored.Pose.FromAbove == setting.Pose.FromAbove
            && stored.Source.ApartDeg(setting.Source) < SameDeg
            && stored
                .Pose.RotationsDeg.Zip(setting.Pose.RotationsDeg)
                .All(pair => Math.Abs(pair.First - pair.Second) < SameDeg);
        return same
            ? earlier[Readings]
            : throw new ReplayException(
                $"Reading {Readings + 1} was taken at other settings than this program chooses."
            );
    }

    private sealed record Request(string Text, Setting Next);
}
