using static RaTestbed.Devices.BoardFields;

namespace RaTestbed.Devices;

/// <summary>
/// Step/direction axes. The motor angle rises while DIR is high, and the board counts steps away from the home switch.
/// </summary>
internal sealed class BoardSteppers : BoardMotors, IRotators
{
    private const double DefaultRampS = 0.1;
    private const double DefaultClearanceDeg = 2;
    private const int MaxSteps = 1 << 28;
    private static readonly TimeSpan PollTime = TimeSpan.FromMilliseconds(20);

    private readonly int fastest;
    private bool homed;

    public BoardSteppers(DriverContext context)
        : base(context)
    {
        ISettings settings = context.Settings;
        context.Declare(Trait.Of("motor", "stepper") with { IgnoresCase = true });
        IReadOnlyList<double> perTurn = PerChannel.Numbers(
            context,
            "steps_per_rev",
            4,
            1e6,
            "the steps of one motor turn, microsteps included"
        );
        IReadOnlyList<double> homes = PerChannel.Numbers(
            context,
            "home_deg",
            -1e5,
            1e5,
            "the motor angle at which the home switch lets go"
        );
        IReadOnlyList<double> travels = PerChannel.Numbers(
            context,
            "travel_deg",
            1,
            1e5,
            "how far the motor can turn away from its switch"
        );
        bool homeAtMax = context.Tracked("home_at_max", settings.Flag("home_at_max"), false);
        bool switchOpens = context.Tracked("home_active_high", settings.Flag("home_active_high"), false);
        double clearance = settings.Number("clearance_deg", 1e-3, 1e5) ?? DefaultClearanceDeg;
        double homeSpeed = settings.Number("home_speed_deg_per_s", 0.01, SpeedDegPerS) ?? (SpeedDegPerS / 2);
        double acceleration = settings.Number("accel_deg_per_s2", 0.1, 1e7) ?? (SpeedDegPerS / DefaultRampS);
        foreach ((int n, int channel) in Channels.Index())
        {
            double step = 360 / perTurn[n];
            double min = Math.Max(1, Math.Round(clearance / step));
            double max = Math.Floor((travels[n] / step) + 1e-9);
            if (min > max || max > MaxSteps)
            {
                throw settings.Error(
                    "travel_deg",
                    $"it must exceed clearance_deg, and be at most {MaxSteps} steps. Check steps_per_rev."
                );
            }
            var scale = new CountScale(homes[n], homeAtMax ? -step : step, (int)min, (int)max);
            int top = Rate(settings, "speed_deg_per_s", SpeedDegPerS, scale);
            int homing = Rate(settings, "home_speed_deg_per_s", homeSpeed, scale);
            int ramp = Rate(settings, "accel_deg_per_s2", acceleration, scale);

            // A motor that sets off from rest has this speed half a step later.
            int start = Math.Min(homing, (int)Math.Sqrt(ramp));
            byte options = (byte)((homeAtMax ? 1 : 0) | (switchOpens ? 2 : 0));
            Board.Wiring.AddMotor(
                BoardCommand.SetupStepper,
                [
                    (byte)channel,
                    options,
                    .. U32(scale.Min),
                    .. U32(scale.Max),
                    .. U16(start),
                    .. U16(top),
                    .. U16(homing),
                    .. U16(ramp),
                ]
            );
            Scales.Add(scale);
            fastest = Math.Max(fastest, top);
        }
    }

    bool IRotators.Homes => true;

    public override string Connect(CancellationToken cancellation)
    {
        homed = false;
        return base.Connect(cancellation);
    }

    /// <summary>
    /// Homes the motors whose place the board does not know. The board ends a search that finds no switch.
    /// </summary>
    public override void Prepare(CancellationToken cancellation)
    {
        byte[] lost =
        [
            .. Channels
                .Zip(Report(cancellation))
                .Where(motor => motor.Second.Axis.PositionDeg is null)
                .Select(motor => (byte)motor.First),
        ];
        if (lost.Length > 0)
            Board.Ask(BoardCommand.Home, lost, cancellation);
        homed = true;
        while (Poll(cancellation).Any(axis => axis.Moving))
            Time.Sleep(PollTime, cancellation);
    }

    public override IReadOnlyList<AxisState> Poll(CancellationToken cancellation)
    {
        MotorReport[] motors = Report(cancellation);
        foreach ((int channel, (BoardMotorState flags, AxisState axis)) in Channels.Zip(motors))
        {
            if (homed && axis is { PositionDeg: null, Moving: false })
                throw new DeviceException(Name, $"motor {channel + 1} of {Board.Name} {Problem(flags)}");
        }

        return [.. motors.Select(motor => motor.Axis)];
    }

    public override string? WhatIsLacking(BoardAbilities abilities)
    {
        int[] able =
        [
            .. Enumerable.Range(0, abilities.Motors).Where(motor => ((abilities.Steppers >> motor) & 1) == 1),
        ];
        return Channels.Except(able).Any()
                ? $"drives steppers on motors [{string.Join(", ", able.Select(motor => motor + 1))}] only. "
                    + "Name those in `channels`, or use a Mega."
            : fastest > abilities.StepsPerS
                ? $"makes at most {abilities.StepsPerS} steps a second, not {fastest}. "
                    + "Lower speed_deg_per_s, or use fewer microsteps."
            : null;
    }

    private static string Problem(BoardMotorState flags) =>
        flags switch
        {
            BoardMotorState.SwitchMissed => "did not reach its home switch. "
                + "Check the motor's power, the switch's wires, home_at_max and travel_deg.",
            BoardMotorState.SwitchStuck =>
                "did not get off its home switch. Check the motor's power, the switch's wires and home_active_high.",
            BoardMotorState.SwitchHit =>
                "ran into its home switch, so it has lost steps. Check that it turns freely, or lower its speed.",
            _ => "was stopped in mid-move, and has lost its place. Start again, and it is homed.",
        };
}
