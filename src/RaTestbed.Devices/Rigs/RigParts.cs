namespace RaTestbed.Devices;

/// <summary>The devices of a rig, and the elements that each serves.</summary>
internal sealed record RigParts(
    IReadOnlyList<RotatorBank> Rotators,
    IReadOnlyList<CodeBank> PhaseShifters,
    IReadOnlyList<CodeBank> Attenuators,
    RotatorBank Probe,
    Named<IReceiver> Receiver,
    Named<ISource>? Source
)
{
    /// <summary>How long to wait between the last change of codes and a reading.</summary>
    public TimeSpan CodeSettling { get; init; }

    /// <summary>How long a reading takes, for estimates of a job's length.</summary>
    public TimeSpan ReadingTime { get; init; } = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// The rig has real devices and no [source], or a real receiver and a simulated source. So any transmitter is
    /// switched by hand.
    /// </summary>
    public bool LacksSource { get; init; }

    /// <summary>All whose RF can be switched: the source, and a receiver that is a source too.</summary>
    public IReadOnlyList<Named<ISource>> Outputs =>
        [.. Source is null ? Array.Empty<Named<ISource>>() : [Source], .. OutputsOf(Receiver)];

    /// <summary>A sentence for a receiver whose own RF no command switches off. Null for any other.</summary>
    public string? RfLeftOn => OwnRfOf(Receiver);

    /// <summary>
    /// A sentence for any transmitter that a stop leaves on: such a receiver, or one that is switched by hand. Null
    /// where a stop switches all RF off.
    /// </summary>
    public string? TransmitterLeftOn => LacksSource ? RfWithoutSource(Receiver) : RfLeftOn;

    public IEnumerable<RigDevice> All =>
        [
            .. Rotators.Select((bank, i) => new RigDevice(RigDevice.KeyOf("rotators", i), bank.Name, bank.Device)),
            .. PhaseShifters.Select(
                (bank, i) => new RigDevice(RigDevice.KeyOf("phase_shifters", i), bank.Name, bank.Device)
            ),
            .. Attenuators.Select(
                (bank, i) => new RigDevice(RigDevice.KeyOf("attenuators", i), bank.Name, bank.Device)
            ),
            new("probe", Probe.Name, Probe.Device),
            new("receiver", Receiver.Name, Receiver.Device),
            .. Source is null ? Array.Empty<RigDevice>() : [new("source", Source.Name, Source.Device)],
        ];

    public static IEnumerable<Named<ISource>> OutputsOf(Named<IReceiver> receiver) =>
        receiver.Device is ITransceiver { Output: { } own } ? [new(receiver.Name, own)] : [];

    public static string? OwnRfOf(Named<IReceiver>? receiver) =>
        receiver?.Device is ITransceiver { Transmits: true, Output: null }
            ? $"The {receiver.Name} cannot switch its RF off, and may still transmit."
            : null;

    public static string? RfWithoutSource(Named<IReceiver>? receiver) =>
        receiver?.Device is ITransceiver { Transmits: true }
            ? OwnRfOf(receiver)
            : "The rig file has no real [source], so the transmitter may still be on: switch it off by hand.";
}

/// <param name="Key">
/// Its table in the rig file, such as "rotators[1]" or "probe". This is stored, and never changes.
/// </param>
/// <param name="Name">How messages name it.</param>
/// <param name="Device">Its driver.</param>
internal sealed record RigDevice(string Key, string Name, IDevice Device)
{
    /// <summary>The key of one of a job's several tables, by its index from 0.</summary>
    public static string KeyOf(string job, int index) => $"{job}[{index + 1}]";
}

internal sealed record Named<T>(string Name, T Device);

/// <summary>
/// Shifters or attenuators on one driver. <paramref name="Elements"/> has the index, from 0, of the element on each
/// channel.
/// </summary>
internal sealed record CodeBank(string Name, ICodedChannels Device, IReadOnlyList<int> Elements);

/// <summary>Motors on one driver.</summary>
internal sealed record RotatorBank(string Name, IRotators Device, IReadOnlyList<Mount> Mounts)
{
    /// <summary>The wait after arrival, for the load to stop ringing.</summary>
    public TimeSpan Settling { get; init; } = TimeSpan.FromMilliseconds(50);

    /// <summary>How far from its target, in degrees of the load, a motor that has stopped counts as arrived.</summary>
    public double ToleranceDeg { get; init; } = 0.5;

    /// <summary>
    /// The load's speed, where the rig file gives it. It sets the wait for a motor without feedback, and when a move is
    /// overdue.
    /// </summary>
    public double? SpeedDegPerS { get; init; }

    /// <summary>How long a motor may take to start, where the rig file says.</summary>
    public TimeSpan? StartTimeout { get; init; }

    /// <summary>
    /// The least travel in one direction that ends a move, so that backlash is always taken up alike. Null is 5 degrees
    /// for rotators, and none for the probe.
    /// </summary>
    public double? ApproachDeg { get; init; }

    /// <summary>
    /// The load's angle for a reported position. A sensor may wrap at a whole turn, and give -30 as 330, so a position
    /// beyond the limits is taken a turn nearer to them if the motor can be there.
    /// </summary>
    public double LoadDeg(Mount mount, double reportedDeg)
    {
        double slack = ToleranceDeg * Math.Abs(mount.Ratio);
        if (!Device.HasFeedback || mount.MotorLimits.DistanceTo(reportedDeg) <= slack)
            return mount.LoadDeg(reportedDeg);
        double unwrapped = mount.MotorLimits.NearestTurnOf(reportedDeg);
        return mount.LoadDeg(Device.Range.DistanceTo(unwrapped) <= slack ? unwrapped : reportedDeg);
    }
}

/// <summary>How one motor turns its load: motor angle = zero + ratio x load angle.</summary>
/// <param name="Elements">The index, from 0, of each element that it turns. Empty for the probe.</param>
/// <param name="MinDeg">The load's lowest angle: a rotation, or for the probe a direction.</param>
/// <param name="MaxDeg">The load's highest angle.</param>
/// <param name="Ratio">The gear ratio, negative where the motor turns the other way.</param>
/// <param name="ZeroDeg">The motor angle that puts the load at zero.</param>
internal sealed record Mount(
    IReadOnlyList<int> Elements,
    double MinDeg,
    double MaxDeg,
    double Ratio = 1,
    double ZeroDeg = 0
)
{
    /// <summary>The limits as motor angles.</summary>
    public MotorRange MotorLimits =>
        new(Math.Min(MotorDeg(MinDeg), MotorDeg(MaxDeg)), Math.Max(MotorDeg(MinDeg), MotorDeg(MaxDeg)));

    public double MotorDeg(double loadDeg) => ZeroDeg + (Ratio * loadDeg);

    public double LoadDeg(double motorDeg) => (motorDeg - ZeroDeg) / Ratio;
}
