using static RaTestbed.Devices.DynamixelRegister;

namespace RaTestbed.Devices;

/// <summary>ROBOTIS X-series servos in position mode. Motor angle 0 is the middle of the turn, count 2048.</summary>
internal sealed class DynamixelServos : IRotators
{
    private const int Turn = 4096;
    private const int Middle = 2048;
    private const int PositionControl = 3;
    private const int TimeBasedProfile = 1 << 2;

    /// <summary>
    /// The factory gains have no integral term, so friction and a cable's pull leave it up to 10 counts short.
    /// </summary>
    private const int StopsWithinCounts = 15;
    private const double DegPerCount = 360.0 / Turn;
    private const double VelocityUnitDegPerS = 0.229 * 6;
    private const double AccelerationUnitDegPerS2 = 214.577 / 10;

    private static readonly (int Bit, string Fault)[] HardwareFaults =
    [
        (0, "a supply voltage out of range"),
        (2, "overheating"),
        (3, "an encoder fault"),
        (4, "an electrical fault"),
        (5, "an overload"),
    ];

    private readonly string name;
    private readonly DynamixelBus bus;
    private readonly IReadOnlyList<int> ids;
    private readonly int velocity;
    private readonly int acceleration;
    private (int Min, int Max)[] limits;
    private bool holding;
    private string fingerprint = "";

    public DynamixelServos(DriverContext context)
    {
        name = context.Name;
        bus = DynamixelBus.For(context);
        ids = ChannelList.Read(context, "ids", 252, context.Elements, bus.Ids);
        limits = [.. ids.Select(_ => (0, Turn - 1))];

        // A profile of zero would mean no limit at all.
        velocity = Math.Max(
            1,
            (int)Math.Round((context.SpeedDegPerS ?? MotorGroup.AssumedSpeedDegPerS) / VelocityUnitDegPerS)
        );
        acceleration = (int)
            Math.Round((context.Settings.Number("accel_deg_per_s2", 20, 700_000) ?? 600) / AccelerationUnitDegPerS2);
        if (velocity > short.MaxValue)
        {
            throw context.Settings.Error(
                "speed_deg_per_s",
                "no Dynamixel turns so fast. Lower it, or correct gear_ratio."
            );
        }
    }

    public static Driver Driver { get; } = new("dynamixel") { Rotators = context => new DynamixelServos(context) };

    public bool HasFeedback => true;

    public double ResolutionDeg => DegPerCount;

    public MotorRange Range => new(Degrees(0), Degrees(Turn - 1));

    bool IRotators.TellsMotion => true;

    double IRotators.StopsWithinDeg => StopsWithinCounts * DegPerCount;

    string? IRotators.RangeCause => "Dynamixel Wizard sets a servo's position limits.";

    string? IDevice.Fingerprint => fingerprint;

    IReadOnlyList<MotorRange> IRotators.StretchesOf(int motor) =>
        [new(Degrees(limits[motor].Min), Degrees(limits[motor].Max))];

    public string Connect(CancellationToken cancellation)
    {
        bus.Link.Connect(cancellation);
        using Link.Held held = bus.Link.Hold(cancellation);
        holding = false;
        byte[][] settings = bus.ReadRun(name, ids, Configuration, cancellation);
        CheckHardware(cancellation);
        foreach ((int id, byte[] bytes) in ids.Zip(settings))
        {
            if (
                OperatingMode.In(Configuration, bytes) != PositionControl
                || (DriveMode.In(Configuration, bytes) & TimeBasedProfile) != 0
            )
            {
                throw new DeviceException(
                    name,
                    $"servo {id} is in another mode. "
                        + "In Dynamixel Wizard, choose position control and a velocity-based profile."
                );
            }
        }

        limits =
        [
            .. settings.Select(bytes => (MinPosition.In(Configuration, bytes), MaxPosition.In(Configuration, bytes))),
        ];
        fingerprint = string.Join(", ", settings.Select(Fingerprint));
        string[] servos = [.. settings.Select(Describe)];
        return "Dynamixel "
            + $"{(servos.Distinct().Count() == 1 ? $"{servos.Length} x {servos[0]}" : string.Join(", ", servos))}";
    }

    public void Prepare(CancellationToken cancellation)
    {
        using Link.Held held = bus.Link.Hold(cancellation);
        WriteAll(BusWatchdog, 0, cancellation);
        WriteAll(ProfileAcceleration, acceleration, cancellation);
        WriteAll(ProfileVelocity, velocity, cancellation);

        // A limp servo is first told to stay where it is, so that it does not leap to an old goal.
        int[] limp = [.. ids.Except(WithTorque(ids, cancellation))];
        if (limp.Length > 0)
            Hold(limp, Counts(bus.ReadRun(name, limp, PresentPosition, cancellation)).Select(Fold), cancellation);
        WriteAll(TorqueEnable, 1, cancellation);
        holding = true;
    }

    public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        List<(int, int)> goals = [];
        foreach ((int id, double? target, (int min, int max)) in ids.Zip(targetsDeg, limits))
        {
            if (target is not { } angle)
                continue;
            double goal = Math.Round(Middle + (angle / DegPerCount));
            if (!(goal >= min && goal <= max))
            {
                throw new DeviceException(
                    name,
                    Invariant($"servo {id} is limited to {Degrees(min):0.#} to {Degrees(max):0.#} degrees, ")
                        + Invariant($"and is wanted at {angle:0.#}. Narrow the rig's limits, or widen the servo's.")
                );
            }

            goals.Add((id, (int)goal));
        }

        Confirm(cancellation);
        bus.Write(name, goals, GoalPosition, cancellation);
    }

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation)
    {
        using Link.Held held = bus.Link.Hold(cancellation);
        AxisState[] states =
        [
            .. bus.ReadRun(name, ids, Motion, cancellation)
                .Select(bytes => new AxisState(
                    Degrees(Fold(PresentPosition.In(Motion, bytes))),
                    Moving.In(Motion, bytes) != 0
                )),
        ];
        CheckHardware(cancellation);
        if (!states.Any(state => state.Moving))
            Confirm(cancellation);
        return states;
    }

    /// <summary>
    /// A servo that lost its supply for a moment comes back limp, or, if it starts with torque, with no limit on its
    /// speed.
    /// </summary>
    public void Confirm(CancellationToken cancellation)
    {
        using Link.Held held = bus.Link.Hold(cancellation);
        if (!holding)
            return;
        int[] reset =
        [
            .. ids.Except(
                WithTorque(ids, cancellation)
                    .Intersect(Where(ids, ProfileVelocity, value => value == velocity, cancellation))
            ),
        ];
        CheckHardware(cancellation);
        if (reset.Length > 0)
        {
            string problem =
                $"servo {reset[0]} has lost its torque or its profile. "
                + "If this recurs, give the servos a stronger supply.";
            throw new DeviceException(name, problem) { StateLost = true };
        }
    }

    /// <summary>
    /// There is no stop instruction, and without torque an antenna would fall. So the goal becomes the present
    /// position, just as it is told: folded into one turn, it would send a servo that has torque a whole turn on.
    /// </summary>
    public void Stop(CancellationToken cancellation)
    {
        using Link.Held held = bus.Link.Hold(cancellation);
        try
        {
            Hold(ids, Counts(bus.ReadOnce(ids, PresentPosition, cancellation)), cancellation);
        }
        catch (ReplyException failure)
        {
            bus.Link.Report(name, $"{failure.Message}; each servo is stopped by itself");
            StopEach(cancellation);
        }
    }

    private static double Degrees(int count) => (count - Middle) * DegPerCount;

    private static IEnumerable<int> Counts(byte[][] positions) =>
        positions.Select(bytes => PresentPosition.In(PresentPosition, bytes));

    /// <summary>A limp servo counts whole turns too.</summary>
    private static int Fold(int count) => count & (Turn - 1);

    /// <summary>
    /// The offset and the direction change what an angle means, so they are part of the identity that a calibration
    /// keeps.
    /// </summary>
    private static string Fingerprint(byte[] settings) =>
        Invariant($"{ModelNumber.In(Configuration, settings)}/{HomingOffset.In(Configuration, settings)}/")
        + (DriveMode.In(Configuration, settings) & 1);

    private static string Describe(byte[] settings) =>
        ModelNumber.In(Configuration, settings) switch
        {
            1200 => "XL330-M288",
            1060 => "XL430-W250",
            int other => $"model {other}",
        }
        + (HomingOffset.In(Configuration, settings) is not 0 and int offset ? Invariant($" offset {offset}") : "")
        + ((DriveMode.In(Configuration, settings) & 1) != 0 ? " reversed" : "");

    /// <summary>
    /// One dead servo silences a sync read for all after it. Those that answer at once are stopped before the others
    /// are retried, and one whose retries are spent does not end the others' turn.
    /// </summary>
    private void StopEach(CancellationToken cancellation)
    {
        List<int> silent = [];
        List<DeviceException> failures = [];
        foreach (int id in ids)
            Try(id, () => bus.ReadOnce([id], PresentPosition, cancellation));
        foreach (int id in silent.ToArray())
            Try(id, () => bus.ReadRun(name, [id], PresentPosition, cancellation));
        if (failures.Count > 0)
            throw new DeviceException(name, string.Join(" ", failures.Select(failure => failure.Problem)), failures[0]);

        void Try(int id, Func<byte[][]> position)
        {
            try
            {
                Hold([id], Counts(position()), cancellation);
            }
            catch (ReplyException)
            {
                silent.Add(id);
            }
            catch (DeviceException failure) when (failure.InnerException is ReplyException)
            {
                failures.Add(failure);
            }
        }
    }

    /// <summary>The goals go out at once. Only servos with torque must then prove that they took theirs.</summary>
    private void Hold(IReadOnlyList<int> some, IEnumerable<int> counts, CancellationToken cancellation)
    {
        (int Id, int Goal)[] goals = [.. some.Zip(counts)];
        bus.Link.Write(DynamixelBus.WritePacket(goals, GoalPosition).Encode(), cancellation);
        bus.Write(
            name,
            [.. goals.IntersectBy(WithTorque(some, cancellation), goal => goal.Id)],
            GoalPosition,
            cancellation
        );
    }

    private int[] WithTorque(IReadOnlyList<int> some, CancellationToken cancellation) =>
        Where(some, TorqueEnable, value => value != 0, cancellation);

    private int[] Where(
        IReadOnlyList<int> some,
        DynamixelRegister item,
        Func<int, bool> holds,
        CancellationToken cancellation
    ) =>
        [
            .. some.Zip(bus.Read(name, some, item, cancellation))
                .Where(servo => holds(servo.Second))
                .Select(servo => servo.First),
        ];

    private void WriteAll(DynamixelRegister item, int value, CancellationToken cancellation) =>
        bus.Write(name, [.. ids.Select(id => (id, value))], item, cancellation);

    private void CheckHardware(CancellationToken cancellation)
    {
        foreach (int id in ids.Where(bus.Alerted.Contains))
        {
            int error = bus.Read(name, [id], HardwareError, cancellation)[0];
            string faults = string.Join(
                " and ",
                HardwareFaults
                    .Where(known => ((error >> known.Bit) & 1) != 0)
                    .Select(known => known.Fault)
                    .DefaultIfEmpty($"error {error}")
            );
            throw new DeviceException(
                name,
                $"servo {id} reports {faults}. Remove the cause, then switch the servos off and on."
            );
        }
    }
}
