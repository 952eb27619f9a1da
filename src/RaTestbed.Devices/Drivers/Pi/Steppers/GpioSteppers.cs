using System.Runtime.CompilerServices;

namespace RaTestbed.Devices;

/// <summary>
/// Step/direction drivers, such as the A4988, DRV8825 or TMC2209, each with a home switch. One loop steps all the axes.
/// </summary>
internal sealed class GpioSteppers : IRotators
{
    /// <summary>
    /// A stop that would take longer along the ramp is made at once, and the axis is homed before it is used again.
    /// </summary>
    private const double LongestBrakingS = 0.2;

    private const double LongestWaitS = 0.005;
    private const double GapS = 0.005;

    /// <summary>
    /// For STEP high and low, and for DIR around it. The DRV8825 needs 1.9 us, and drivers with optocouplers about 5.
    /// </summary>
    private static readonly TimeSpan EdgeTime = TimeSpan.FromMicroseconds(5);

    private static readonly TimeSpan GlitchTime = TimeSpan.FromMicroseconds(50);
    private static readonly TimeSpan WakeTime = TimeSpan.FromMilliseconds(5);

    private readonly Lock gate = new();
    private readonly string name;
    private readonly TimeProvider time;
    private readonly long origin;
    private readonly IPiHardware hardware;
    private readonly GpioPins pins;
    private readonly StepperSettings settings;
    private readonly MotionLoop loop;

    // How often any table on this limit loop has found it open.
    private readonly StrongBox<int> trips;
    private int tripsAtHoming;

    // While homing, an axis ends its move when its switch is pressed (true) or released (false).
    private bool? untilPressed;
    private bool stopped;

    public GpioSteppers(DriverContext context)
    {
        name = context.Name;
        time = context.Host.Environment.Time;
        hardware = PiHardware.Of(context);
        pins = GpioPins.Of(context);
        origin = time.GetTimestamp();
        settings = new StepperSettings(context, pins);
        loop = new MotionLoop(hardware, gate, Tick);
        trips = context.Host.Shared($"limit loop {settings.LimitPin}", () => new StrongBox<int>());
    }

    bool IRotators.Homes => true;

    public bool HasFeedback => false;

    public double ResolutionDeg => Axes.Max(axis => Math.Abs(axis.DegPerStep));

    public MotorRange Range => settings.Range;

    private IReadOnlyList<StepperAxis> Axes => settings.Axes;

    private double NowS => time.GetElapsedTime(origin).TotalSeconds;

    string? IDevice.Fingerprint => "";

    public string Connect(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        Stop(cancellation);
        pins.Open(name);
        Confirm(cancellation);
        return $"step/direction drivers on GPIO {string.Join(", ", Axes.Select(axis => axis.StepPin))}; "
            + "they cannot be read back";
    }

    /// <summary>
    /// Homes each axis that does not know its place: find the switch, back off until it releases, then creep onto it.
    /// </summary>
    public void Prepare(CancellationToken cancellation)
    {
        if (Interlocked.Exchange(ref tripsAtHoming, trips.Value) != trips.Value)
            Forget();
        StepperAxis[] lost = [.. Axes.Where(axis => !axis.Homed)];
        if (lost.Length == 0)
            return;
        cancellation.ThrowIfCancellationRequested();
        foreach (int pin in settings.EnablePins)
            pins.Drive(pin, settings.EnableHigh);
        time.Sleep(WakeTime, cancellation);

        const string Cure = "Check the switch and its wire, home_active_high and home_at_max, and the motor's supply.";
        double speed = settings.HomeSpeedDegPerS;
        Seek(lost, -1.1, speed, $"did not reach its home switch within travel_deg. {Cure}", cancellation);
        Seek(lost, 0.1, speed, $"cannot get off its home switch. {Cure}", cancellation);
        int[] backedOff = [.. lost.Select(axis => axis.Position)];
        Seek(lost, -0.1, speed / 4, $"did not find its home switch again. {Cure}", cancellation);
        lock (gate)
        {
            foreach ((StepperAxis axis, int steps) in lost.Zip(backedOff))
            {
                axis.Position = 0;
                axis.SwitchReach = steps + 2 + (axis.TravelSteps / 100);
                axis.Homed = true;
                axis.Cut();
            }
        }
    }

    public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            (StepperAxis Axis, double Deg)[] moves =
            [
                .. Axes.Zip(targetsDeg)
                    .Where(move => move.Second is not null)
                    .Select(move => (move.First, move.Second!.Value)),
            ];
            foreach ((StepperAxis axis, double angle) in moves)
            {
                if (!axis.Homed)
                    throw new DeviceException(name, $"{axis.Name} must be homed again.") { StateLost = true };
                if (!(axis.StepsAt(angle) >= 0 && axis.StepsAt(angle) <= axis.TravelSteps))
                {
                    throw new DeviceException(
                        name,
                        Invariant($"{axis.Name} cannot reach {angle:0.##} degrees. Check travel_deg.")
                    );
                }
            }

            untilPressed = null;
            foreach ((StepperAxis axis, double angle) in moves)
                Aim(axis, (int)axis.StepsAt(angle), settings.SpeedDegPerS);
        }

        loop.Wake();
    }

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation)
    {
        lock (gate)
        {
            loop.ThrowIfFailed();
            return [.. Axes.Select(axis => new AxisState(axis.Homed ? axis.AngleDeg : null, axis.Moving))];
        }
    }

    /// <summary>The loop may also cut the motors' supply, so no count is trusted after it has opened.</summary>
    public void Confirm(CancellationToken cancellation)
    {
        if (settings.LimitPin is not { } pin || !Reads(pin, high: true))
            return;
        Interlocked.Increment(ref trips.Value);
        throw Fail(
            $"the limit loop on GPIO {pin} is open. "
                + "Release the emergency stop, turn the axis off its switch by hand, or mend the wire."
        );
    }

    /// <summary>Returns once the last step is out. The drivers stay enabled, so the motors hold.</summary>
    public void Stop(CancellationToken cancellation)
    {
        lock (gate)
        {
            stopped = true;
            foreach (StepperAxis axis in Axes)
            {
                axis.Homed &= axis.BrakingS <= LongestBrakingS;
                if (axis.Homed)
                    axis.Brake();
                else
                    axis.Cut();
            }
        }

        loop.Join(cancellation);
    }

    public void Release() => Stop(CancellationToken.None);

    // One leg of homing, towards the switch until it is pressed, or away until it is released, for at most a share of
    // the travel.
    private void Seek(
        StepperAxis[] axes,
        double share,
        double speedDegPerS,
        string problem,
        CancellationToken cancellation
    )
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            untilPressed = share < 0;
            stopped = false;
            foreach (StepperAxis axis in axes)
            {
                axis.Position = 0;
                axis.Cut();
                Aim(axis, (int)(share * axis.TravelSteps), speedDegPerS);
            }
        }

        using (cancellation.Register(Abandon))
        {
            loop.Wake();
            loop.Join(CancellationToken.None);
        }

        cancellation.ThrowIfCancellationRequested();
        loop.ThrowIfFailed();
        if (stopped)
            throw new DeviceException(name, "homing was stopped. It starts again with the next move.");
        if (axes.FirstOrDefault(axis => Pressed(axis) != share < 0) is { } failed)
            throw new DeviceException(name, $"{failed.Name} {problem}");

        void Abandon()
        {
            lock (gate)
                Array.ForEach(axes, axis => axis.Cut());
        }
    }

    private void Aim(StepperAxis axis, int target, double speedDegPerS)
    {
        axis.DueS = axis.Moving ? axis.DueS : Math.Max(axis.DueS, NowS);
        axis.Aim(target, speedDegPerS);
    }

    private TimeSpan? Tick()
    {
        double now = NowS;
        StepperAxis[] due = [.. Axes.Where(axis => axis.Moving && axis.DueS <= now)];
        try
        {
            if (due.Length > 0)
                Confirm(CancellationToken.None);
            Step([.. due.Where(axis => MayStep(axis, now))], now);
        }
        catch (DeviceException)
        {
            Forget();
            throw;
        }

        double? next = Axes.Where(axis => axis.Moving).Min(axis => (double?)axis.DueS);
        return next is { } at
            ? TimeSpan.FromTicks(1 + (long)(Math.Clamp(at - NowS, 0, LongestWaitS) * TimeSpan.TicksPerSecond))
            : null;
    }

    private bool MayStep(StepperAxis axis, double now)
    {
        if (untilPressed is { } wanted && Pressed(axis) == wanted)
        {
            axis.Cut();
        }
        else if (untilPressed is null && axis.Position > axis.SwitchReach && Pressed(axis))
        {
            throw Fail(
                $"{axis.Name} met its home switch early, so it has lost steps. Free its way, or lower its speed."
            );
        }
        else if (now - axis.DueS > GapS)
        {
            axis.RestartRamp();
        }
        return axis.Moving;
    }

    // The next step is timed from this one, so a late step is never followed by a burst.
    private void Step(StepperAxis[] axes, double now)
    {
        if (axes.Length == 0)
            return;
        foreach (StepperAxis axis in axes)
        {
            axis.Face();
            pins.Write(axis.DirectionPin, axis.Heading > 0 == axis.AwayLevel);
        }

        foreach (bool level in (bool[])[true, false])
        {
            hardware.Pause(EdgeTime);
            foreach (StepperAxis axis in axes)
                pins.Write(axis.StepPin, level);
        }

        foreach (StepperAxis axis in axes)
            axis.DueS = now + axis.Step();
    }

    private bool Pressed(StepperAxis axis) => Reads(axis.HomePin, settings.HomeHigh);

    // Motor cables put spikes on switch wires, so an active level counts only if it lasts.
    private bool Reads(int pin, bool high)
    {
        if (pins.IsHigh(pin) != high)
            return false;
        hardware.Pause(GlitchTime);
        return pins.IsHigh(pin) == high;
    }

    private DeviceException Fail(string problem)
    {
        Forget();
        return new DeviceException(name, problem);
    }

    private void Forget()
    {
        lock (gate)
        {
            foreach (StepperAxis axis in Axes)
            {
                axis.Cut();
                axis.Homed = false;
            }
        }
    }
}
