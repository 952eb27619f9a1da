using System.Numerics;
using System.Runtime.ExceptionServices;
using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>
/// A <see cref="Routine"/>'s hold on the rig. It serves only while the routine runs, and only its thread.
/// </summary>
public sealed class RoutineContext
{
    private readonly Experiment experiment;
    private readonly int thread = Environment.CurrentManagedThreadId;
    private ExceptionDispatchInfo? fault;
    private bool ended;

    private RoutineContext(Experiment experiment) => this.experiment = experiment;

    /// <summary>The array as the rig file describes it, with each element's limits.</summary>
    public ArrayModel Array => experiment.Layout.Array;

    /// <summary>Set by a stop. <see cref="Read"/> heeds it, and a long calculation should too.</summary>
    public CancellationToken Cancellation => experiment.Cancellation;

    /// <summary>
    /// What each phase code multiplies an element's signal by, as the rig file has it. Elements count from 0 here.
    /// </summary>
    public IReadOnlyList<Complex> PhaseStates(int index) => [.. experiment.Layout.Channels[index].Shifter.Transfers];

    /// <summary>The same for each attenuator code.</summary>
    public IReadOnlyList<Complex> AttenuatorStates(int index) =>
        [.. experiment.Layout.Channels[index].Attenuator.Transfers];

    /// <summary>Uniform from 0 up to 1. The same seed gives the same sequence in every version.</summary>
    public double NextRandom() => experiment.Rng.Uniform();

    /// <summary>Names the readings that follow, and says how many the whole routine still expects to take.</summary>
    public void BeginStage(string name, int readingsToCome) =>
        Drive(() => experiment.Begin(new($"routine:{name}", name), readingsToCome));

    /// <summary>Sets the rig, waits until it has settled, reads, and stores the reading.</summary>
    /// <exception cref="InputException">The setting is beyond the rig's limits. Nothing was moved.</exception>
    public ReceivedSignal Read(RigSetting setting)
    {
        Setting whole = Checked(setting);
        Reading? reading = null;
        Drive(() => reading = experiment.Read(whole));
        return reading!.Signal;
    }

    /// <summary>
    /// Asks the operator to work on the rig. It first goes to the next setting and switches the RF off, so that nothing
    /// moves or radiates near their hands. A job that resumes asks its last request again.
    /// </summary>
    public void AskOperator(string request, RigSetting next)
    {
        Setting whole = Checked(next);
        Drive(() => experiment.AskForChange(request, whole));
    }

    internal static RoutineJobResult Run(Experiment experiment, Func<RoutineContext, RoutineResult> routine)
    {
        RoutineContext context = new(experiment);
        try
        {
            RoutineResult result = routine(context);
            Setting? left = result.Leave is null ? null : context.Checked(result.Leave);
            context.Drive(() =>
            {
                if (left is not null)
                    experiment.Leave(left);
            });
            Beam? beam = left is null
                ? null
                : new(left.Pose.RotationsDeg, left.Pose.RotationsDeg, left.Codes.Phases, left.Codes.Attenuations);
            return new(result.Verdict, result.Reasons, result.Warnings, result.Values, beam);
        }
        finally
        {
            context.ended = true;
        }
    }

    /// <summary>
    /// A fault is thrown again at each later call, so that a routine which catches it cannot go on or finish.
    /// </summary>
    private void Drive(Action work)
    {
        if (ended || Environment.CurrentManagedThreadId != thread)
        {
            throw new InvalidOperationException(
                "A routine may use the rig only while it runs, and from its own thread."
            );
        }
        fault?.Throw();
        try
        {
            Cancellation.ThrowIfCancellationRequested();
            work();
        }
        catch (Exception failure)
        {
            fault = ExceptionDispatchInfo.Capture(failure);
            throw;
        }
    }

    private Setting Checked(RigSetting setting)
    {
        T[] Each<T>(IReadOnlyList<T> values) =>
            values is [T all] ? [.. Enumerable.Repeat(all, experiment.Layout.Count)] : [.. values];

        Jog whole = new()
        {
            ProbeDeg = setting.ProbeDeg,
            RotationsDeg = Each(setting.RotationsDeg),
            PhaseCodes = Each(setting.PhaseCodes),
            AttenuatorCodes = Each(setting.AttenuatorCodes),
        };
        _ = whole.Plan(experiment.Layout);
        return new(new(setting.ProbeDeg), new(whole.RotationsDeg), new(whole.PhaseCodes, whole.AttenuatorCodes));
    }
}
