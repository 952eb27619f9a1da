using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// The motors of one driver: where they were sent, from which side, and whether they have arrived. Angles are the
/// load's.
/// </summary>
internal sealed class MotorGroup(RotatorBank bank, double defaultApproachDeg, TimeProvider time)
{
    /// <summary>Stands in for a speed that the rig file does not give. Hobby servos under load are faster.</summary>
    public const double AssumedSpeedDegPerS = 60;

    private const double ExactDeg = 0.011;
    private const double ProgressDeg = 0.05;
    private static readonly TimeSpan StallTime = TimeSpan.FromSeconds(3);

    private readonly Motor[] motors = [.. bank.Mounts.Select(mount => new Motor(mount))];
    private bool prepared;
    private long startedAt;

    public RotatorBank Bank => bank;

    /// <summary>The best that is known of each load's angle.</summary>
    public IEnumerable<double?> AnglesDeg => motors.Select(motor => motor.AngleDeg);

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
            motor.AngleDeg = state.PositionDeg is { } position ? motor.Mount.LoadDeg(position) : motor.AngleDeg;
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
                runUp[i] = Math.Clamp(target - (side * approach), motor.Mount.MinDeg, motor.Mount.MaxDeg);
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
            double travel = Math.Abs(angle - motor.AngleDeg ?? motor.Mount.MaxDeg - motor.Mount.MinDeg);
            motor.ModelledTime = TimeSpan.FromSeconds(travel / (bank.SpeedDegPerS ?? AssumedSpeedDegPerS));
            motor.TargetDeg = angle;
            motor.HeldDeg = null;
            motor.Side = side;
            motor.LastMissDeg = double.PositiveInfinity;
            motor.BestMissDeg = double.PositiveInfinity;
            motor.ProgressAt = TimeSpan.Zero;
        }

        bank.Device.StartMove(
            [
                .. motors.Zip(targetsDeg, (motor, target) =>
                    target is { } angle ? motor.Mount.MotorDeg(angle) : (double?)null
                ),
            ],
            cancellation
        );
        startedAt = time.GetTimestamp();
    }

    /// <summary>Looks once, and tells whether every motor is there. Throws for one that has stalled.</summary>
    public bool Arrived(CancellationToken cancellation)
    {
        if (motors.All(motor => motor.TargetDeg is null))
            return true;

        // The time is taken first, so a poll that is slow to answer never counts as a motor that is slow to move.
        TimeSpan elapsed = time.GetElapsedTime(startedAt);
        foreach ((Motor motor, AxisState state) in motors.Zip(bank.Device.Poll(cancellation)))
        {
            if (motor.TargetDeg is { } target && IsThere(motor, target, state, elapsed))
            {
                motor.HeldDeg = target;
                motor.TargetDeg = null;
                motor.AngleDeg = state.PositionDeg is null ? target : motor.AngleDeg;
            }
        }

        return motors.All(motor => motor.TargetDeg is null);
    }

    private void Prepare(CancellationToken cancellation)
    {
        if (prepared)
            return;
        bank.Device.Prepare(cancellation);
        Locate(cancellation);
        prepared = true;
    }

    private bool IsThere(Motor motor, double target, AxisState state, TimeSpan elapsed)
    {
        bool waitedEnough = bank.Device.HasFeedback || elapsed >= motor.ModelledTime;
        if (state.PositionDeg is not { } position)
        {
            if (state.Moving && elapsed > (3 * motor.ModelledTime) + StallTime)
            {
                throw new DeviceException(
                    bank.Name,
                    $"{motor.Name} never arrived. Check that it turns freely, and speed_deg_per_s in the rig file."
                );
            }

            return waitedEnough && !state.Moving;
        }

        double angle = motor.Mount.LoadDeg(position);
        double miss = Math.Abs(angle - target);
        bool still = miss <= ExactDeg || miss >= motor.LastMissDeg;
        motor.AngleDeg = angle;
        motor.LastMissDeg = miss;
        if (
            !state.Moving
            && still
            && miss <= Math.Max(bank.ToleranceDeg, 0.51 * bank.Device.ResolutionDeg / Math.Abs(motor.Mount.Ratio))
        )
        {
            return waitedEnough;
        }
        if (miss < motor.BestMissDeg - ProgressDeg)
        {
            motor.BestMissDeg = miss;
            motor.ProgressAt = elapsed;
        }
        if (elapsed - motor.ProgressAt > StallTime)
        {
            throw new DeviceException(
                bank.Name,
                Invariant(
                    $"{motor.Name} stalled at {angle:0.0} degrees on its way to {target:0.0}. "
                        + $"Check its power, and that no cable or neighbour is in its way."
                )
            );
        }

        return false;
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

        public double LastMissDeg { get; set; }

        public double BestMissDeg { get; set; }

        public TimeSpan ProgressAt { get; set; }
    }
}

/// <summary>Each motor's target on the two legs of a move, which ends going up (side +1) or down (-1).</summary>
internal sealed record MovePlan(MotorGroup Group, double?[] RunUp, double?[] Final, int Side);
