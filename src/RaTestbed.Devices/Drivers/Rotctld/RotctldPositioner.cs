using System.Globalization;
using System.Text;
using Fields = System.Collections.Generic.Dictionary<string, string>;

namespace RaTestbed.Devices;

/// <summary>
/// The azimuth axis of a rotator behind Hamlib's rotctld, in the `+` form, whose replies name their command and end in
/// RPRT.
/// </summary>
internal sealed class RotctldPositioner : IRotators
{
    private readonly DriverContext context;
    private readonly Link link;
    private readonly LineReader lines;
    private readonly double? askedElevationDeg;
    private readonly HashSet<string> owed = [];
    private double? elevationDeg;
    private string info = "";

    public RotctldPositioner(DriverContext context)
    {
        this.context = context;
        link = Link.For(context, new LinkDefaults("rotctld", TimeoutMs: 3000));
        lines = new LineReader(link);
        if (link.Address.IsSerial)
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

    public bool HasFeedback => true;

    public double ResolutionDeg { get; }

    /// <summary>Known once connected.</summary>
    public MotorRange Range { get; private set; } = MotorRange.Unlimited;

    string? IDevice.Fingerprint => info;

    public string Connect(CancellationToken cancellation)
    {
        link.Connect(cancellation);
        double lowest = 0;
        double highest = 0;
        Ask(
            @"\dump_state",
            "dump_state",
            reply =>
            {
                // Older daemons print their limits without names.
                Range = new(
                    Number(reply, "Minimum Azimuth") ?? double.NegativeInfinity,
                    Number(reply, "Maximum Azimuth") ?? double.PositiveInfinity
                );
                lowest = Number(reply, "Minimum Elevation") ?? -90;
                highest = Number(reply, "Maximum Elevation") ?? 180;
                return true;
            },
            cancellation
        );

        // Every move must name an elevation, and a sensor at the end of its travel may read a little beyond it.
        elevationDeg = askedElevationDeg ?? Math.Max(lowest, Math.Min(highest, Position("Elevation", cancellation)));
        info = Ask("_", "get_info", reply => reply.GetValueOrDefault("Info"), cancellation, optional: true) ?? "";
        return info.Length > 0 ? info : "rotctld";
    }

    public void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        if (targetsDeg[0] is { } azimuth)
        {
            Ask(
                Invariant($"P {Math.Round(azimuth, 2) + 0.0:0.00} {elevationDeg:0.00}"),
                "set_pos",
                _ => true,
                cancellation
            );
        }
    }

    public IReadOnlyList<AxisState> Poll(CancellationToken cancellation) => [new(Position("Azimuth", cancellation))];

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
        if (Ask("S", "stop", _ => true, cancellation, optional: true))
            return;
        elevationDeg ??= askedElevationDeg ?? Position("Elevation", cancellation);
        StartMove([Position("Azimuth", cancellation)], cancellation);
    }

    private static double? Number(Fields reply, string name) =>
        double.TryParse(
            reply.GetValueOrDefault(name),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double value
        ) && double.IsFinite(value)
            ? value
            : null;

    private double Position(string axis, CancellationToken cancellation) =>
        Ask(
            "p",
            "get_pos",
            reply => Number(reply, axis) ?? throw new ReplyException("the reply to +p had no position"),
            cancellation
        );

    /// <summary>An optional command that the rotator lacks gives the default.</summary>
    private T? Ask<T>(
        string command,
        string name,
        Func<Fields, T> understand,
        CancellationToken cancellation,
        bool optional = false
    ) =>
        link.Retry(
            context.Name,
            () =>
            {
                // A late reply to another command is known by its name. One to the same command is left behind on the
                // old connection.
                if (owed.Contains(name))
                {
                    link.Close();
                    lines.Clear();
                    owed.Clear();
                }

                owed.Add(name);
                link.Write(Encoding.ASCII.GetBytes($"+{command}\n"), cancellation);
                (Fields reply, string status) = link.Await(
                    $"+{command}",
                    timed => ReadReply(name, timed),
                    cancellation
                );
                owed.Clear();
                return status switch
                {
                    "0" => understand(reply),
                    "-4" or "-11" when optional => default,
                    "-1" or "-21" => throw new DeviceException(
                        context.Name,
                        $"rotctld refused {command} (RPRT {status}). "
                            + "Keep min_deg, max_deg and elevation_deg within the rotator's limits."
                    ),
                    _ => throw new ReplyException(
                        $"+{command} was answered RPRT {LineReader.Quote(status)}",
                        "Check the rotator's power and cable, and rotctld's model, port and baud rate."
                    ),
                };
            },
            cancellation
        );

    private (Fields Fields, string Status) ReadReply(string name, CancellationToken cancellation)
    {
        Fields fields = [];
        while (!lines.Read(cancellation).StartsWith($"{name}:", StringComparison.Ordinal))
        {
            // These lines belong to an earlier command.
        }

        while (true)
        {
            string line = lines.Read(cancellation);
            if (line.StartsWith("RPRT ", StringComparison.Ordinal))
                return (fields, line[5..]);
            if (
                line.Split(':', 2, StringSplitOptions.TrimEntries) is [string key, string value]
                && line.All(LineReader.IsPrintable)
            )
            {
                fields[key] = value;
            }
        }
    }
}
