using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// A rig's rotators and its probe, moved together and by element. Every limit is checked before any moves.
/// </summary>
internal sealed class RigMotors(RigLayout layout, RigParts parts, double defaultApproachDeg, RigEnvironment environment)
{
    private static readonly TimeSpan PollTime = TimeSpan.FromMilliseconds(10);

    private readonly MotorGroup[] rotators =
    [
        .. parts.Rotators.Select(bank => new MotorGroup(bank, defaultApproachDeg, environment)),
    ];
    private readonly MotorGroup probe = new(parts.Probe, 0, environment);

    public double? ProbeDeg => probe.AnglesDeg.First();

    /// <summary>The best that is known of each element's angle.</summary>
    public IReadOnlyList<double?> RotationsDeg => ByElement(group => group.AnglesDeg);

    public SensedPose Sensed => new(probe.SensedDeg.First(), ByElement(group => group.SensedDeg));

    public void Locate(CancellationToken cancellation)
    {
        foreach (MotorGroup group in rotators.Append(probe))
            group.Locate(cancellation);
    }

    public void Forget()
    {
        foreach (MotorGroup group in rotators.Append(probe))
            group.Forget();
    }

    /// <summary>Returns once all that have an angle have arrived and settled.</summary>
    public void Turn(
        IReadOnlyList<double?> rotationsDeg,
        double? probeDeg,
        bool fromAbove,
        double leastApproachDeg,
        CancellationToken cancellation
    )
    {
        GroupMove[] moves =
        [
            .. rotators.Select(group => new GroupMove(group, TargetsOf(group, rotationsDeg))),
            new(probe, [probeDeg]),
        ];
        CheckFixedElements(rotationsDeg);
        foreach ((MotorGroup group, double?[] targets) in moves)
            group.CheckLimits(targets);

        int side = fromAbove ? -1 : 1;
        MovePlan[] plans =
        [
            .. moves
                .Select(move =>
                    move.Group == probe
                        ? probe.Plan(move.Targets, 1, 0, cancellation)
                        : move.Group.Plan(move.Targets, side, leastApproachDeg, cancellation)
                )
                .Where(plan => plan.Final.Any(target => target is not null)),
        ];
        if (plans.Length == 0)
            return;
        foreach (MovePlan plan in plans)
            plan.Group.Start(plan.RunUp, 0, cancellation);
        AwaitArrival(cancellation);
        foreach (MovePlan plan in plans)
            plan.Group.Start(plan.Final, plan.Side, cancellation);
        AwaitArrival(cancellation);

        // The time that it took to be sure of their rest is part of the settling.
        environment.Time.Sleep(
            plans.Max(plan => plan.Group.Bank.Settling) - plans.Min(plan => plan.Group.RestTime),
            cancellation
        );
    }

    /// <summary>Starts rotators straight toward their angles, with no run-up and no wait.</summary>
    public void StartTurn(IReadOnlyList<double?> rotationsDeg, CancellationToken cancellation)
    {
        foreach (MotorGroup group in rotators)
            group.CheckLimits(TargetsOf(group, rotationsDeg));
        foreach (MotorGroup group in rotators)
            group.Start(TargetsOf(group, rotationsDeg), side: 0, cancellation);
    }

    /// <summary>Looks once at every group, so that a stall in one is seen while another still moves.</summary>
    public bool HaveArrived(CancellationToken cancellation) =>
        rotators.Append(probe).Aggregate(true, (all, group) => group.Arrived(cancellation) & all);

    private static double?[] TargetsOf(MotorGroup group, IReadOnlyList<double?> rotationsDeg) =>
        [
            .. group.Bank.Mounts.Select(mount =>
            {
                double[] asked =
                [
                    .. mount.Elements.Select(element => rotationsDeg[element]).OfType<double>().Distinct(),
                ];
                return asked.Length <= 1
                    ? asked.Cast<double?>().FirstOrDefault()
                    : throw new InputException(
                        $"Elements {string.Join(", ", mount.Elements.Select(n => n + 1))} share one rotator, "
                            + "so give them one angle. Nothing was moved."
                    );
            }),
        ];

    private double?[] ByElement(Func<MotorGroup, IEnumerable<double?>> anglesOf)
    {
        double?[] angles = new double?[layout.Count];
        foreach (MotorGroup group in rotators)
        {
            foreach ((Mount mount, double? angle) in group.Bank.Mounts.Zip(anglesOf(group)))
            {
                foreach (int element in mount.Elements)
                    angles[element] = angle;
            }
        }

        return angles;
    }

    private void AwaitArrival(CancellationToken cancellation)
    {
        while (!HaveArrived(cancellation))
            environment.Time.Sleep(PollTime, cancellation);
    }

    private void CheckFixedElements(IReadOnlyList<double?> rotationsDeg)
    {
        for (int n = 0; n < layout.Count; n++)
        {
            if (
                rotationsDeg[n] is not (null or 0)
                && !parts.Rotators.Any(bank => bank.Mounts.Any(mount => mount.Elements.Contains(n)))
            )
            {
                throw new InputException($"Element {n + 1} has no rotator in the rig file. Nothing was moved.");
            }
        }
    }

    private sealed record GroupMove(MotorGroup Group, double?[] Targets);
}
