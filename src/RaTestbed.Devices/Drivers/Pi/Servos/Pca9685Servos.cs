namespace RaTestbed.Devices;

/// <summary>
/// Hobby servos on a PCA9685. The pulse is ramped frame by frame, which sets the speed and lets a move be stopped part
/// way.
/// </summary>
internal sealed class Pca9685Servos : IRotators
{
    /// <summary>A new width goes out with the next frame, and the servo follows it a little later.</summary>
    private const int TrailingFrames = 2;

    private readonly string name;
    private readonly Pca9685Chip chip;
    private readonly Servo[] servos;
    private readonly MotionLoop loop;
    private readonly double speedDegPerS;
    private int framesLeft;

    public Pca9685Servos(DriverContext context)
    {
        ISettings settings = context.Settings;
        IReadOnlyList<int> outputs = PerChannel.Each(
            context,
            "channels",
            settings.Wholes("channels", 0, Pca9685Chip.Outputs - 1),
            "the PCA9685 output of each servo, 0 to 15"
        );
        context.DeclareTrait("channels", outputs);
        name = context.Name;
        chip = Pca9685Chip.Of(context, outputs);
        ServoTravel[] travels = ServoTravel.Read(context, leastPulseUs: 300, mostPulseUs: 2700);
        servos =
        [
            .. outputs.Zip(travels, (output, servo) =>
                new Servo(output, servo.ShortestUs / chip.CountUs, servo.LongestUs / chip.CountUs, servo.TravelDeg)
            ),
        ];
        speedDegPerS = context.SpeedDegPerS ?? MotorGroup.AssumedSpeedDegPerS;
        loop = new MotionLoop(PiHardware.Of(context), chip.Gate, Tick);
    }

    public bool HasFeedback => false;

    public double ResolutionDeg => servos.Max(servo => servo.DegPerCount);

    public MotorRange Range => new(-servos.Min(servo => servo.TravelDeg) / 2, servos.Min(servo => servo.TravelDeg) / 2);

    string? IDevice.Fingerprint => "";

    public string Connect(CancellationToken cancellation)
    {
        lock (chip.Gate)
        {
            cancellation.ThrowIfCancellationRequested();
            Halt();
            chip.Start();
            foreach (Servo servo in servos)
            {
                servo.Count = chip.ReadCount(servo.Output);
                if (Math.Abs(servo.AngleDeg ?? 0) > (servo.TravelDeg / 2) + servo.DegPerCount)
                    servo.Count = null;
            }
        }

        return "hobby servos on a PCA9685; their shafts cannot be read back";
    }

    public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        foreach ((Servo servo, double? target) in servos.Zip(targetsDeg))
        {
            if (target is { } angle && !(Math.Abs(angle) <= (servo.TravelDeg / 2) + 1e-6))
            {
                throw new DeviceException(
                    name,
                    Invariant($"{angle:0.##} degrees is beyond the servo's travel. Check the limits and travel_deg.")
                );
            }
        }

        lock (chip.Gate)
        {
            Confirm(cancellation);
            foreach ((Servo servo, double? target) in servos.Zip(targetsDeg))
                servo.Target = target is { } angle ? servo.CountAt(angle) : servo.Target;
            framesLeft = TrailingFrames;
        }

        loop.Wake();
    }

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation)
    {
        lock (chip.Gate)
        {
            loop.ThrowIfFailed();
            return [.. servos.Select(servo => new AxisState(servo.AngleDeg, framesLeft > 0))];
        }
    }

    public void Confirm(CancellationToken cancellation)
    {
        lock (chip.Gate)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!chip.Awake)
            {
                throw Lost(
                    "lost its power, and the servos their pulses. "
                        + "If this recurs, give the servos a supply of their own."
                );
            }
        }
    }

    /// <summary>Ends the ramps. The pulses go on, so the servos hold.</summary>
    public void Stop(CancellationToken cancellation)
    {
        lock (chip.Gate)
            Halt();
    }

    public void Release() => Stop(CancellationToken.None);

    private void Halt()
    {
        framesLeft = 0;
        foreach (Servo servo in servos)
            servo.Target = null;
    }

    private TimeSpan? Tick()
    {
        if (framesLeft == 0)
            return null;
        if (servos.Any(servo => servo.Target is not null))
        {
            foreach (Servo servo in servos)
                Advance(servo);
            return chip.Frame;
        }

        if (--framesLeft > 0)
            return chip.Frame;

        // I2C has no checksum, so the widths are read back before the move counts as made.
        Confirm(CancellationToken.None);
        return servos.Any(servo => servo.Sent is { } sent && chip.ReadCount(servo.Output) != sent)
            ? throw Lost(
                "does not hold the pulses that it was sent. "
                    + "If this recurs, shorten SDA and SCL, and keep them from the servos' wires."
            )
            : null;
    }

    // A servo that had no pulses may be anywhere, so there is nothing to ramp from.
    private void Advance(Servo servo)
    {
        if (servo.Target is not { } target)
            return;
        double reach = speedDegPerS * chip.Frame.TotalSeconds / servo.DegPerCount;
        double next = servo.Count is { } count ? Math.Clamp(target, count - reach, count + reach) : target;
        if ((int)Math.Round(next) != servo.Sent)
            chip.WriteCount(servo.Output, (int)Math.Round(next));
        servo.Count = next;
        servo.Target = next == target ? null : target;
    }

    private DeviceException Lost(string problem) =>
        new(name, $"the PCA9685 at {chip.Place} {problem}") { StateLost = true };
}
