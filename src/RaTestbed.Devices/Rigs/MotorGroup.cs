using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// The motors of one driver: where they were sent, from which side, and whether they have arrived. Angles are the
/// load's.
/// </summary>
internal sealed class MotorGroup(RotatorBank bank, double defaultApproachDeg, RigEnvironment environment)
{
    /// <summary>Stands in for a speed that the rig file does not give. Hobby servos under load are faster.</summary>
    public const double AssumedSpeedDegPerS = 60;

    /// <summary>A stall this near its target may be no more than a coarse motor's usual miss.</summary>
    private const double NearMissDeg = 5;

    /// <summary>A device that tells no position is overdue after three times its modelled time, plus this.</summary>
    private static readonly TimeSpan OverdueTime = TimeSpan.FromSeconds(3);

    private readonly Motor[] motors = [.. bank.Mounts.Select(mount => new Motor(mount))];
    private readonly TimeProvider time = environment.Time;
    private bool prepared;
    private bool reportedEcho;
    private long startedAt;
    private TimeSpan sendingTime;
    private TimeSpan restingSince;

    public RotatorBank Bank => bank;

    /// <summary>The best that is known of each load's angle.</summary>
    public IEnumerable<double?> AnglesDeg => motors.Select(motor => motor.AngleDeg);

    /// <summary>The same, where a sensor gave it.</summary>
    public IEnumerable<double?> SensedDeg => bank.Device.HasFeedback ? AnglesDeg : AnglesDeg.Select(_ => (double?)null);

    /// <summary>How long all its motors have been at rest, once they have arrived.</summary>
    public TimeSpan RestTime => time.GetElapsedTime(startedAt) - restingSince;

    public void Forget()
    {
        prepared = false;
        foreach (Motor motor in motors)
        {
            motor.AngleDeg = null;
            motor.HeldDeg = null;
            motor.Side = 0;
            motor.TargetDeg = null;
        }
    }

    public void Locate(CancellationToken cancellation)
    {
        foreach ((Motor motor, AxisState state) in motors.Zip(bank.Device.Poll(cancellation)))
        {
            if (state.PositionDeg is not { } position)
                continue;
            motor.AngleDeg = bank.LoadDeg(motor.Mount, position);
            motor.TurnIsUncertain = motor.AngleDeg != motor.Mount.LoadDeg(position);
        }
    }

    public void CheckLimits(IReadOnlyList<double?> targetsDeg)
    {
        foreach ((Motor motor, double? target) in motors.Zip(targetsDeg))
        {
            if (target is { } angle && !(angle >= motor.Mount.MinDeg - 1e-9 && angle <= motor.Mount.MaxDeg + 1e-9))
            {
                throw new InputException(
                    Invariant(
                        $"{angle:0.##} degrees is outside the limits of {motor.Name}, "
                            + $"{motor.Mount.MinDeg:0.##} to {motor.Mount.MaxDeg:0.##}. Nothing was moved."
                    )
                );
            }

            // Some devices tell their range only once connected.
            if (target is { } to && bank.Obstacle(motor.Mount, motor.HeldDeg ?? motor.AngleDeg, to) is { } problem)
                throw new DeviceException(bank.Name, $"{problem} Nothing was moved.");
        }
    }

    /// <summary>
    /// The two legs of a move that ends going up (side +1) or down (-1). A motor with a null leg sits that leg out.
    /// </summary>
    public MovePlan Plan(
        IReadOnlyList<double?> targetsDeg,
        int side,
        double leastApproachDeg,
        CancellationToken cancellation
    )
    {
        double?[] runUp = new double?[motors.Length];
        double?[] final = new double?[motors.Length];
        double approach = Math.Max(bank.ApproachDeg ?? defaultApproachDeg, leastApproachDeg);
        for (int i = 0; i < motors.Length; i++)
        {
            Motor motor = motors[i];
            if (targetsDeg[i] is not { } target || (motor.HeldDeg == target && (motor.Side == side || approach == 0)))
                continue;
            Prepare(cancellation);
            final[i] = target;
            double? travel = side * (target - (motor.HeldDeg ?? motor.AngleDeg));
            if (approach > 0 && !(travel >= approach || (travel >= 0 && motor.Side == side)))
                runUp[i] = bank.Beside(motor.Mount, target, target - (side * approach));
        }

        if (bank.Device.Homes && final.Any(target => target is not null))
        {
            // Homing leaves a motor with no target, such as a failed element's, at its switch beyond the limits.
            foreach ((int i, Motor motor) in motors.Index())
            {
                if (
                    targetsDeg[i] is null
                    && motor.AngleDeg is { } angle
                    && Math.Clamp(angle, motor.Mount.MinDeg, motor.Mount.MaxDeg) is var inside
                    && Math.Abs(inside - angle) > bank.ToleranceDeg
                )
                {
                    final[i] = inside;
                }
            }
        }

        return new MovePlan(this, runUp, final, side);
    }

    public void Start(IReadOnlyList<double?> targetsDeg, int side, CancellationToken cancellation)
    {
        if (targetsDeg.All(target => target is null))
            return;
        foreach ((Motor motor, double? target) in motors.Zip(targetsDeg))
        {
            if (target is not { } angle)
                continue;
            motor.ModelledTime = ModelledTime(motor, angle);
            motor.TargetDeg = angle;
            motor.HeldDeg = null;
            motor.Side = side;
            motor.BestWrappedMissDeg = double.PositiveInfinity;
            motor.Profile ??= ProfileOf(motor.Mount);
            motor.Watch = new ArrivalWatch(
                motor.Profile,
                motor.TurnIsUncertain ? null : motor.AngleDeg,
                angle,
                side == 0 ? TimeSpan.Zero : bank.Settling
            );
        }

        long sendingAt = time.GetTimestamp();
        bank.Device.StartMove(
            [
                .. motors.Zip(targetsDeg, (motor, target) =>
                    target is { } angle ? motor.Mount.MotorDeg(angle) : (double?)null
                ),
            ],
            cancellation
        );
        startedAt = time.GetTimestamp();
        sendingTime = time.GetElapsedTime(sendingAt, startedAt);
        restingSince = TimeSpan.Zero;
    }

    /// <summary>Looks once, and tells whether every motor is there. Throws for one that has stalled.</summary>
    public bool Arrived(CancellationToken cancellation)
    {
        if (motors.All(motor => motor.TargetDeg is null))
            return true;

        // Both times are taken, so that a poll that is slow to answer counts neither as rest nor as a stall.
        TimeSpan asked = time.GetElapsedTime(startedAt);
        IReadOnlyList<AxisState> states = bank.Device.Poll(cancellation);
        TimeSpan answered = time.GetElapsedTime(startedAt);
        foreach ((Motor motor, AxisState state) in motors.Zip(states))
        {
            if (motor.TargetDeg is not { } target)
                continue;
            TimeSpan? since = state.PositionDeg is { } position
                ? Follow(motor, position, new(bank.LoadDeg(motor.Mount, position), state.Moving, asked, answered))
                : AwaitBlindly(motor, state.Moving, asked);
            if (since is not { } rest)
                continue;

            // Without a sensor, the load is known to be there only once its modelled time is over. So it is with a
            // position that may be no more than the target, repeated.
            bool mayEcho = bank.Device is { HasFeedback: true, TellsMotion: false } && !motor.Watch!.ShowsTravel;
            bool isTimed = !bank.Device.HasFeedback || (mayEcho && bank.SpeedDegPerS is not null);
            TimeSpan earliest = isTimed ? motor.ModelledTime : TimeSpan.Zero;
            if (asked < earliest)
                continue;
            if (mayEcho && motor.Watch!.ArrivedAtOnce(sendingTime))
                ReportEcho(motor);
            restingSince = new[] { restingSince, earliest, bank.Device.HasFeedback ? rest : answered }.Max();
            motor.HeldDeg = target;
            motor.TargetDeg = null;
            motor.TurnIsUncertain = false;
            motor.AngleDeg = state.PositionDeg is null ? target : motor.AngleDeg;
            motor.Profile = motor.Watch!.Learnt;
            bank.Device.NoteArrival(Array.IndexOf(motors, motor));
        }

        return motors.All(motor => motor.TargetDeg is null);
    }

    private void ReportEcho(Motor motor)
    {
        // The motors of one driver are alike in this.
        if (reportedEcho || motors.Any(other => other.Watch?.ShowsTravel == true))
            return;
        reportedEcho = true;
        string outcome = bank.SpeedDegPerS is null
            ? "Readings may then be taken while it moves. Give speed_deg_per_s, so that each move is given its time"
            : "Each move is given the time that speed_deg_per_s implies, and is never confirmed";
        environment.Report(
            new Incident(
                bank.Name,
                $"{motor.Name} arrived at once, so it may report its target and not its position. {outcome}"
            )
        );
    }

    private void Prepare(CancellationToken cancellation)
    {
        if (prepared)
            return;
        bank.Device.Prepare(cancellation);
        Locate(cancellation);
        prepared = true;
    }

    private MotorProfile ProfileOf(Mount mount)
    {
        // A motor that rounds its target may miss it by half a step, and by a little more in floating point.
        const double RoundingShare = 0.51;
        double step = bank.Device.ResolutionDeg / Math.Abs(mount.Ratio);
        return new(
            Math.Max(bank.ToleranceDeg, RoundingShare * step),
            step,
            bank.Device.HasFeedback,
            bank.Device.TellsMotion
        )
        {
            SpeedDegPerS = bank.SpeedDegPerS,
            StartTimeout = bank.StartTimeout,
        };
    }

    /// <summary>
    /// A motor whose angle is unknown may be anywhere in its limits or, if others use it too, in its range.
    /// </summary>
    private TimeSpan ModelledTime(Motor motor, double targetDeg)
    {
        Mount mount = motor.Mount;
        MotorRange reach = bank.Device.Range;
        double farthest =
            bank.Device.TellsMotion || !double.IsFinite(reach.MaxDeg - reach.MinDeg)
                ? mount.MaxDeg - mount.MinDeg
                : new[] { reach.MinDeg, reach.MaxDeg }.Max(end => Math.Abs(mount.LoadDeg(end) - targetDeg));
        double speed = bank.SpeedDegPerS
            ?? (bank.Device.AssumedSpeedDegPerS / Math.Abs(mount.Ratio))
            ?? AssumedSpeedDegPerS;
        return TimeSpan.FromSeconds(Math.Abs((targetDeg - motor.AngleDeg) ?? farthest) / speed);
    }

    /// <summary>For a motor that tells no position: the time, once it no longer says that it moves.</summary>
    private TimeSpan? AwaitBlindly(Motor motor, bool moving, TimeSpan elapsed)
    {
        if (moving && elapsed > (3 * motor.ModelledTime) + OverdueTime)
        {
            throw new DeviceException(
                bank.Name,
                $"{motor.Name} never arrived. Check that it turns freely, and speed_deg_per_s in the rig file."
            );
        }

        return moving ? null : elapsed;
    }

    /// <summary>Since when the motor has been at rest at its target, if it is.</summary>
    private TimeSpan? Follow(Motor motor, double reportedDeg, Sighting seen)
    {
        ArrivalWatch watch = motor.Watch!;
        double target = motor.TargetDeg!.Value;

        // A motor that really is a turn beyond its limits seems to go the wrong way while it comes back.
        double reportedMiss = Math.Abs(motor.Mount.LoadDeg(reportedDeg) - target);
        if (
            seen.AngleDeg != motor.Mount.LoadDeg(reportedDeg)
            && reportedMiss < motor.BestWrappedMissDeg - bank.ToleranceDeg
        )
        {
            motor.BestWrappedMissDeg = reportedMiss;
            watch.NoteProgress(seen.Answered);
        }

        watch.See(seen);
        motor.AngleDeg = watch.AngleDeg ?? motor.AngleDeg;
        if (!watch.Stalled)
            return watch.RestingSince;

        double angle = watch.AngleDeg ?? seen.AngleDeg;
        double miss = Math.Abs(angle - target);
        string cure = "Check its power, and that no cable or neighbour is in its way.";
        if (miss <= bank.ToleranceDeg)
        {
            cure =
                "It is within its tolerance, but does not come to rest. Check its sensor, and its controller's gains.";
        }
        else if (miss <= Math.Max(NearMissDeg, 2 * bank.ToleranceDeg))
        {
            cure += Invariant(
                $" If it comes no nearer by nature, "
                    + $"raise tolerance_deg from {bank.ToleranceDeg:0.##} to over {miss:0.##}."
            );
        }

        if (miss > bank.ToleranceDeg && watch.StartTimeout is { } timeout)
        {
            cure += Invariant(
                $" If it is only slow to start, raise start_timeout_ms from {timeout.TotalMilliseconds:0}."
            );
        }
        throw new DeviceException(
            bank.Name,
            Invariant($"{motor.Name} stalled at {angle:0.0} degrees on its way to {target:0.0}. {cure}")
        );
    }

    private sealed class Motor(Mount mount)
    {
        public Mount Mount => mount;

        public string Name =>
            mount.Elements.Count == 0
                ? "the probe"
                : $"the rotator of element {string.Join(", ", mount.Elements.Select(n => n + 1))}";

        public double? AngleDeg { get; set; }

        /// <summary>The target of the move under way.</summary>
        public double? TargetDeg { get; set; }

        /// <summary>The target of the last move, once it has been reached.</summary>
        public double? HeldDeg { get; set; }

        public int Side { get; set; }

        public TimeSpan ModelledTime { get; set; }

        /// <summary>Its angle was found by unwrapping, and no move has yet shown that to be right.</summary>
        public bool TurnIsUncertain { get; set; }

        /// <summary>Its nearest approach in this move, by positions as they were reported before unwrapping.</summary>
        public double BestWrappedMissDeg { get; set; }

        public MotorProfile? Profile { get; set; }

        public ArrivalWatch? Watch { get; set; }
    }
}

/// <summary>Each motor's target on the two legs of a move, which ends going up (side +1) or down (-1).</summary>
internal sealed record MovePlan(MotorGroup Group, double?[] RunUp, double?[] Final, int Side);
