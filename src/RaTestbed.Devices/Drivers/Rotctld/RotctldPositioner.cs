namespace RaTestbed.Devices;

/// <summary>The azimuth axis of a rotator behind Hamlib's rotctld, or behind a server that imitates it.</summary>
internal sealed class RotctldPositioner : IRotators
{
    /// <summary>The slowest of the common antenna rotators take two minutes for a turn.</summary>
    private const double SlowestDegPerS = 3;

    private readonly DriverContext context;
    private readonly Link link;
    private readonly RotctldClient client;
    private readonly double? askedElevationDeg;
    private readonly StopPoint stopPoint = new();
    private double? elevationDeg;
    private double? firstAzimuthDeg;
    private bool mayBeMoving = true;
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
        askedElevationDeg = context.Settings.Number("elevation_deg", -90, 180);
        context.DeclareTrait("elevation_deg", askedElevationDeg, earlier: null);
        ResolutionDeg = context.Tracked("resolution_deg", context.Settings.Number("resolution_deg", 0, 15), 0);
    }

    public static Driver Driver { get; } = new("rotctld") { Rotators = context => new RotctldPositioner(context) };

    /// <summary>Known once connected.</summary>
    public bool HasFeedback { get; private set; } = true;

    public double ResolutionDeg { get; private set; }

    /// <summary>Known once connected.</summary>
    public MotorRange Range { get; private set; } = MotorRange.Unlimited;

    bool IRotators.TellsMotion => false;

    double? IRotators.AssumedSpeedDegPerS => SlowestDegPerS;

    string? IDevice.Fingerprint => info;

    public string Connect(CancellationToken cancellation)
    {
        link.Connect(cancellation);
        RotctldReply? state = client.Greet(cancellation);
        double? Stated(RotctldField field) => state?.Number(field);
        Range = new(
            Stated(RotctldField.MinAzimuth) ?? double.NegativeInfinity,
            Stated(RotctldField.MaxAzimuth) ?? double.PositiveInfinity
        );
        if (TurnsNegativeAnglesRound(Stated(RotctldField.Model)))
        {
            Range = Range with { MinDeg = Math.Max(Range.MinDeg, 0) };
            ResolutionDeg = Math.Max(ResolutionDeg, 1);
        }

        HasFeedback = CanTellPosition(cancellation);
        firstAzimuthDeg ??= HasFeedback ? Azimuth(cancellation) : null;

        // Every move must name an elevation, and a sensor at the end of its travel may read a little beyond it.
        elevationDeg = askedElevationDeg
            ?? Math.Max(
                Stated(RotctldField.MinElevation) ?? -90,
                Math.Min(Stated(RotctldField.MaxElevation) ?? 180, HasFeedback ? Elevation(cancellation) : 0)
            );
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
        mayBeMoving = true;
        stopPoint.NoteTarget(azimuth);
        client.Ask(
            Invariant($"P {Math.Round(azimuth, 2) + 0.0:0.00} {elevationDeg:0.00}"),
            "set_pos",
            _ => true,
            cancellation
        );
    }

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation) =>
        [new(HasFeedback ? Azimuth(cancellation) : null)];

    /// <summary>
    /// Many controllers are slow to tell their position, so this only sees that the daemon is still there.
    /// </summary>
    public void Confirm(CancellationToken cancellation)
    {
        using Link.Held held = link.Hold(cancellation);
        link.HasInput(TimeSpan.Zero, cancellation);
        mayBeMoving = false;
    }

    /// <summary>A rotator that has no stop is sent to where it is.</summary>
    public void Stop(CancellationToken cancellation)
    {
        using Link.Held held = link.Hold(cancellation);
        if (client.Ask("S", "stop", _ => true, cancellation, optional: true))
            return;
        if (CanTellPosition(cancellation))
        {
            elevationDeg ??= askedElevationDeg ?? Elevation(cancellation);
            StartMove([stopPoint.Find(() => Azimuth(cancellation), firstAzimuthDeg)], cancellation);
        }
        else if (mayBeMoving)
        {
            throw new DeviceException(
                context.Name,
                "it has no stop and cannot report its position, so a move runs to its end. Switch it off if need be."
            );
        }
    }

    /// <summary>
    /// Hamlib's GS-232 family (models 6xx) and its Heathkit HD 1780 (801) advertise -180 degrees, but add 360 to a
    /// negative azimuth, so the rotator sets off the long way. They take whole degrees.
    /// </summary>
    private static bool TurnsNegativeAnglesRound(double? model) => model is (> 600 and < 700) or 801;

    private bool CanTellPosition(CancellationToken cancellation) =>
        client.Ask("p", "get_pos", _ => true, cancellation, optional: true);

    private double Azimuth(CancellationToken cancellation) => Position(RotctldField.Azimuth, cancellation);

    private double Elevation(CancellationToken cancellation) =>
        StopPoint.Median(() => Position(RotctldField.Elevation, cancellation));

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
