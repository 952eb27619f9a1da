namespace RaTestbed.Devices;

/// <summary>The azimuth axis of a rotator behind Hamlib's rotctld, or behind a server that imitates it.</summary>
internal sealed class RotctldPositioner : IRotators
{
    /// <summary>The slowest of the common antenna rotators take two minutes for a turn.</summary>
    private const double SlowestDegPerS = 3;

    private readonly DriverContext context;
    private readonly Link link;
    private readonly RotctldClient client;
    private readonly KeptElevation elevation;
    private readonly StopPoint stopPoint;
    private readonly double? offsetDeg;
    private HamlibLimits limits = HamlibLimits.Unstated;
    private string info = "";

    public RotctldPositioner(DriverContext context)
    {
        this.context = context;
        link = Link.For(context, new LinkDefaults("rotctld", TimeoutMs: 3000));
        client = new RotctldClient(context.Name, link);
        if (!link.Address.IsSocket)
        {
            throw link.Spec.Settings.Error(
                "address",
                "rotctld is a server. "
                    + "Start it for this serial port, and give its address, such as tcp://127.0.0.1:4533."
            );
        }

        if (context.Elements.Count > 1)
        {
            throw context.Settings.Error(
                "driver",
                "rotctld drives one motor. Give each element a table and a link of its own."
            );
        }
        elevation = new KeptElevation(context);
        stopPoint = StopPoint.Of(context, 0);
        offsetDeg = context.Settings.Number("azimuth_offset_deg", -360, 360);
        ResolutionDeg = context.Tracked("resolution_deg", context.Settings.Number("resolution_deg", 0, 15), 0);
    }

    public static Driver Driver { get; } = new("rotctld") { Rotators = context => new RotctldPositioner(context) };

    /// <summary>Known once connected.</summary>
    public bool HasFeedback { get; private set; } = true;

    public double ResolutionDeg { get; private set; }

    /// <summary>Known once connected.</summary>
    public MotorRange Range => new(limits.Azimuths[0].MinDeg, limits.Azimuths[^1].MaxDeg);

    string? IRotators.RangeCause => limits.Cause;

    bool IRotators.TellsMotion => false;

    double? IRotators.AssumedSpeedDegPerS => SlowestDegPerS;

    string? IDevice.Fingerprint => info;

    IReadOnlyList<MotorRange> IRotators.StretchesOf(int motor) => limits.Azimuths;

    public string Connect(CancellationToken cancellation)
    {
        link.Connect(cancellation);
        RotctldReply? state = client.Greet(cancellation);
        RotctldReply? position = PositionIfTold(cancellation);
        HasFeedback = position is not null;
        stopPoint.NoteConnected();
        limits = state is null ? HamlibLimits.Unstated : LimitsOf(state, position, cancellation);
        if (limits.TakesWholeDegrees)
            ResolutionDeg = Math.Max(ResolutionDeg, 1);
        elevation.Begin(limits, Sensor(cancellation));
        info = client.IsExtended
            ? client
                .Ask("_", "get_info", RotctldClient.Ungarbled, cancellation, optional: true)
                ?.Text(RotctldField.Info)
                ?? ""
            : "";
        return info.Length > 0 ? info : "rotctld";
    }

    public void Prepare(CancellationToken cancellation)
    {
        if (!HasFeedback && context.SpeedDegPerS is null)
        {
            context.Report(
                Invariant(
                    $"it cannot report its position, so each move is given the time that {SlowestDegPerS} degrees a "
                        + $"second take. Give speed_deg_per_s"
                )
            );
        }
    }

    public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        if (targetsDeg[0] is not { } azimuth)
            return;
        using Link.Held held = link.Hold(cancellation);
        Send(azimuth, elevation.ForMove(Sensor(cancellation)), cancellation);
    }

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation)
    {
        if (!HasFeedback)
            return [new(null)];
        double azimuth = Position(RotctldField.Azimuth, cancellation);
        stopPoint.NotePosition(azimuth);
        return [new(azimuth)];
    }

    void IRotators.NoteArrival(int motor) => stopPoint.NoteArrival();

    /// <summary>
    /// Many controllers are slow to tell their position, so this only sees that the daemon is still there.
    /// </summary>
    public void Confirm(CancellationToken cancellation)
    {
        using Link.Held held = link.Hold(cancellation);
        link.HasInput(TimeSpan.Zero, cancellation);
    }

    /// <summary>A rotator that has no stop is sent to where it is.</summary>
    public void Stop(CancellationToken cancellation)
    {
        using Link.Held held = link.Hold(cancellation);
        if (client.Ask("S", "stop", _ => true, cancellation, optional: true))
            return;
        if (PositionIfTold(cancellation) is not null)
        {
            double elevationDeg = elevation.Found(() => Position(RotctldField.Elevation, cancellation));
            if (stopPoint.Find(Azimuth) is { } azimuthDeg)
                Send(azimuthDeg, elevationDeg, cancellation);
            else
                StopPoint.ConfirmRest(context, [Azimuth], cancellation);
        }
        else
        {
            stopPoint.ConfirmBlindRest(context.Name);
        }

        double Azimuth() => Position(RotctldField.Azimuth, cancellation);
    }

    private HamlibLimits LimitsOf(RotctldReply state, RotctldReply? position, CancellationToken cancellation) =>
        HamlibLimits.Read(state, client.DescribeModel(state, cancellation), position, offsetDeg)
        ?? throw new DeviceException(
            context.Name,
            "rotctld has south_zero, and limits that may hide an offset, so a move could go the long way round. "
                + "Give azimuth_offset_deg, which is 0 for none."
        );

    private void Send(double azimuthDeg, double elevationDeg, CancellationToken cancellation)
    {
        stopPoint.NoteTarget(azimuthDeg);
        client.Ask(
            Invariant($"P {Math.Round(azimuthDeg, 2) + 0.0:0.00} {Math.Round(elevationDeg, 2) + 0.0:0.00}"),
            "set_pos",
            _ => true,
            cancellation
        );
    }

    private Func<double>? Sensor(CancellationToken cancellation) =>
        HasFeedback ? () => Position(RotctldField.Elevation, cancellation) : null;

    private RotctldReply? PositionIfTold(CancellationToken cancellation) =>
        client.Ask("p", "get_pos", reply => reply, cancellation, optional: true);

    private double Position(RotctldField axis, CancellationToken cancellation) =>
        client.Ask(
            "p",
            "get_pos",
            reply =>
                reply.Number(axis)
                ?? throw new ReplyException(
                    $"its position came as {reply.Quoted}",
                    ReplyException.DecimalCommaCure(reply.Text(axis) ?? "")
                ),
            cancellation
        );
}
