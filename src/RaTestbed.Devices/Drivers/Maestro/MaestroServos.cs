namespace RaTestbed.Devices;

/// <summary>
/// Hobby servos on a Pololu Maestro. It tells the pulse that it sends, not where a shaft is. Motor angle 0 is the
/// middle pulse.
/// </summary>
internal sealed class MaestroServos : IRotators
{
    private const int CountsPerUs = 4;
    private const int HighestChannel = 23;

    /// <summary>The Maestro's speed is in counts for each 10 ms.</summary>
    private const double SpeedPeriodS = 0.01;

    private static readonly TimeSpan HeldTime = TimeSpan.FromSeconds(1);

    private readonly string name;
    private readonly TimeProvider time;
    private readonly MaestroPort port;
    private readonly IReadOnlyList<int> channels;
    private readonly MaestroChannel[] servos;
    private readonly double speedDegPerS;

    public MaestroServos(DriverContext context)
    {
        name = context.Name;
        time = context.Host.Environment.Time;
        port = MaestroPort.For(context);
        channels = ChannelList.Read(
            context,
            "channels",
            HighestChannel,
            Enumerable.Range(0, context.Elements.Count),
            port.Channels
        );
        ServoTravel[] travels = ServoTravel.Read(context, leastPulseUs: 64, mostPulseUs: 4080);
        servos =
        [
            .. channels.Zip(travels, (channel, servo) =>
                new MaestroChannel(
                    channel,
                    CountsPerUs * (servo.ShortestUs + servo.LongestUs) / 2,
                    CountsPerUs * (servo.LongestUs - servo.ShortestUs) / servo.TravelDeg
                )
            ),
        ];
        double leastTravelDeg = travels.Min(servo => servo.TravelDeg);
        Range = new(-leastTravelDeg / 2, leastTravelDeg / 2);
        speedDegPerS = context.SpeedDegPerS ?? MotorGroup.AssumedSpeedDegPerS;
    }

    public static Driver Driver { get; } = new("maestro") { Rotators = context => new MaestroServos(context) };

    public bool HasFeedback => false;

    public double ResolutionDeg => 1 / servos.Min(servo => servo.CountsPerDeg);

    public MotorRange Range { get; }

    string? IDevice.Fingerprint => "";

    public string Connect(CancellationToken cancellation)
    {
        port.Link.Connect(cancellation);
        port.ClearErrors(name, cancellation);
        foreach (MaestroChannel servo in servos)
            servo.Target = null;
        port.Pulses(name, channels, cancellation);
        return "Pololu Maestro";
    }

    /// <summary>
    /// The speed is rounded up, because the rig's wait is reckoned from it. Zero would mean no limit.
    /// </summary>
    public void Prepare(CancellationToken cancellation)
    {
        port.Set(
            name,
            [.. servos.Select(servo => MaestroPort.Command(MaestroPort.SetSpeed, servo.Channel, Speed(servo)))],
            cancellation
        );

        int Speed(MaestroChannel servo) =>
            (int)Math.Min(0x3FFF, Math.Ceiling(speedDegPerS * servo.CountsPerDeg * SpeedPeriodS));
    }

    public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        foreach (
            double? target in targetsDeg.Where(target =>
                target is not null && !(Math.Abs(target.Value) <= Range.MaxDeg + 1e-6)
            )
        )
        {
            throw new DeviceException(
                name,
                Invariant($"{target:0.##} degrees is beyond the servo's travel. Check the limits and travel_deg.")
            );
        }

        Send(
            [
                .. servos.Zip(targetsDeg, (servo, target) =>
                    target is { } angle ? (int)Math.Round(servo.Middle + (angle * servo.CountsPerDeg)) : (int?)null
                ),
            ],
            cancellation
        );
    }

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation)
    {
        using Link.Held held = port.Link.Hold(cancellation);
        int[] pulses = port.Pulses(name, channels, cancellation);
        foreach ((MaestroChannel servo, int pulse) in servos.Zip(pulses))
        {
            if (pulse == 0 && servo.Target is not null)
                throw Lost(servo);
            if (pulse != servo.Seen.Pulse || pulse == (servo.Target ?? pulse))
                servo.Seen = new(pulse, time.GetTimestamp());

            // A Maestro holds a pulse within its channel's limits, which are 992 to 2000 us from the factory, and does
            // not say so.
            if (time.GetElapsedTime(servo.Seen.At) > HeldTime)
            {
                throw new DeviceException(
                    name,
                    Invariant(
                        $"channel {servo.Channel} stays at {pulse / 4.0} us, and {servo.Target / 4.0} us is wanted. "
                    ) + "Widen its Min and Max in Maestro Control Center."
                );
            }
        }

        return
        [
            .. servos.Zip(pulses, (servo, pulse) =>
                new AxisState(
                    pulse == 0 ? null : (pulse - servo.Middle) / servo.CountsPerDeg,
                    pulse != (servo.Target ?? pulse)
                )
            ),
        ];
    }

    public void Confirm(CancellationToken cancellation)
    {
        using Link.Held held = port.Link.Hold(cancellation);
        foreach ((MaestroChannel servo, int pulse) in servos.Zip(port.Pulses(name, channels, cancellation)))
        {
            if (pulse != (servo.Target ?? pulse))
                throw Lost(servo);
        }
    }

    /// <summary>
    /// Go Home would move, and a target of zero would let the servo go. So the target becomes the present pulse.
    /// </summary>
    public void Stop(CancellationToken cancellation)
    {
        using Link.Held held = port.Link.Hold(cancellation);
        Send(
            [.. port.Pulses(name, channels, cancellation).Select(pulse => pulse == 0 ? (int?)null : pulse)],
            cancellation
        );
    }

    private void Send(int?[] targets, CancellationToken cancellation)
    {
        using Link.Held held = port.Link.Hold(cancellation);
        List<byte[]> commands = [];
        foreach ((MaestroChannel servo, int? target) in servos.Zip(targets))
        {
            if (target is { } pulse)
                commands.Add(MaestroPort.Command(MaestroPort.SetTarget, servo.Channel, pulse));
            servo.Target = target ?? servo.Target;
            servo.Seen = new(-1, 0);
        }

        port.Set(name, commands, cancellation);
    }

    private DeviceException Lost(MaestroChannel servo) =>
        new(name, $"channel {servo.Channel} no longer sends its pulse, as after a reset. Check the supply.")
        {
            StateLost = true,
        };

    private sealed record MaestroChannel(int Channel, double Middle, double CountsPerDeg)
    {
        public int? Target { get; set; }

        /// <summary>The last pulse, and since when it has been short of the target.</summary>
        public SeenPulse Seen { get; set; }
    }

    private readonly record struct SeenPulse(int Pulse, long At);
}
