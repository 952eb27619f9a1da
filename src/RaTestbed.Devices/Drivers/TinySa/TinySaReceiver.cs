using System.Globalization;
using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// A tinySA or tinySA Ultra. Each reading is a fresh scan of no width, whose points are averaged as powers.
/// </summary>
internal sealed class TinySaReceiver : IReceiver
{
    private const double LowInputEndHz = 350e6;
    private const double HighInputEndHz = 960e6;
    private const double UltraModeStartHz = 800e6;
    private const double UltraEndHz = 6e9;

    /// <summary>
    /// What a scan depends on beyond the rig file's keys. `mode` resets these only when the mode changes, so a trace
    /// that was left frozen, averaged or held, or a trigger, would otherwise stay.
    /// </summary>
    private static readonly string[] Modes =
    [
        "trace 1 freeze off",
        "calc off",
        "trigger auto",
        "ext_gain 0",
        "repeat 1",
    ];

    private readonly string name;
    private readonly Link link;
    private readonly InstrumentShell shell;
    private readonly long frequencyHz;
    private readonly int points;
    private readonly int attenuationDb;
    private readonly double rbwHz;
    private readonly string[] extraSetup;
    private bool paused;

    public TinySaReceiver(DriverContext context)
    {
        ISettings settings = context.Settings;
        name = context.Name;
        link = Link.For(context, new LinkDefaults("tinysa", TimeoutMs: 3000));
        shell = new InstrumentShell(link);
        frequencyHz = (long)Math.Round(context.Host.FrequencyHz);
        points = context.Tracked("averages", settings.Whole("averages", 2, 290), 8);
        rbwHz = context.Tracked("rbw_hz", settings.Number("rbw_hz", 200, 850e3), 300e3);
        attenuationDb = context.Tracked("attenuation_db", settings.Whole("attenuation_db", 0, 31), 0);
        extraSetup =
        [
            .. (settings.Texts("extra_setup") ?? []).Select(command =>
                LineSettings.Clean(settings, "extra_setup", command)
            ),
        ];
        context.DeclareTrait("extra_setup", extraSetup, Array.Empty<string>());
        if (extraSetup.Any(command => command.Length is 0 or > 47))
            throw settings.Error("extra_setup", "the tinySA's shell takes commands of 1 to 47 characters.");
        if (frequencyHz > UltraEndHz)
        {
            context.Host.Warnings.Add(
                $"{name}: the rig works above 6 GHz. Check that your model's band reaches frequency_hz."
            );
        }
    }

    public static Driver Driver { get; } = new("tinysa") { Receiver = context => new TinySaReceiver(context) };

    public string Connect(CancellationToken cancellation)
    {
        link.Connect(cancellation);
        string version = link.Retry(name, () => shell.Run("version", cancellation), cancellation).FirstOrDefault()
            ?? "";
        if (!version.StartsWith("tinySA", StringComparison.OrdinalIgnoreCase))
        {
            throw new DeviceException(
                name,
                $"this is no tinySA: its version is {LineReader.Quote(version)}. Correct `address`."
            );
        }
        bool ultra = version.StartsWith("tinySA4", StringComparison.OrdinalIgnoreCase);
        if (!ultra && frequencyHz > HighInputEndHz)
        {
            throw new DeviceException(
                name,
                Invariant(
                    $"this tinySA's band ends at 960 MHz, and the rig works at {frequencyHz / 1e6:0.###} MHz. "
                        + $"Use a tinySA Ultra."
                )
            );
        }

        Set(!ultra && frequencyHz > LowInputEndHz ? "mode high input" : "mode low input", cancellation);
        foreach (string mode in ultra ? [.. Modes, "lna off"] : Modes)
        {
            // Firmware that lacks the command may lack the mode too.
            if (Complaint(mode, cancellation) is { } complaint)
                link.Report(name, $"{mode} was answered {complaint}; check that mode on its screen");
        }

        // The attenuation is fixed, because its automatic steps would show as steps in the pattern. Only a change of
        // attenuation ends the automatic mode, so another value goes first.
        string[] setup =
        [
            .. ultra && frequencyHz > UltraModeStartHz ? ["ultra on"] : Array.Empty<string>(),
            "trace dBm",
            Invariant($"rbw {rbwHz / 1e3:0.#}"),
            $"attenuate {(attenuationDb == 10 ? 20 : 10)}",
            $"attenuate {attenuationDb}",
            .. extraSetup,
        ];
        foreach (string command in setup)
            Set(command, cancellation);
        return version;
    }

    public ReceivedSignal Read(CancellationToken cancellation) => new(ReadDbm(cancellation));

    private double ReadDbm(CancellationToken cancellation) =>
        link.Retry(
            name,
            () =>
            {
                paused = true;
                string command = Invariant($"scan {frequencyHz} {frequencyHz} {points} 3");
                string[] lines = shell.Run(command, cancellation);
                return lines.Length == points
                    ? Units.Db(lines.Average(line => Units.PowerOfDb(Level(line))))
                    : throw new ReplyException(
                        $"{command} gave {lines.Length} lines: {LineReader.Quote(string.Join(" / ", lines))}",
                        "Leave its screen and buttons alone while it measures, and update its firmware."
                    );
            },
            cancellation
        );

    /// <summary>A scan freezes the screen.</summary>
    public void Release()
    {
        if (!paused)
            return;
        using var limit = new CancellationTokenSource(TimeSpan.FromMilliseconds(300));
        try
        {
            using (link.Hold(limit.Token))
                shell.Run("resume", limit.Token);
        }
        catch (Exception gone) when (gone is DeviceException or ReplyException or OperationCanceledException)
        {
            // It stays paused until someone touches it.
        }
    }

    private void Set(string command, CancellationToken cancellation)
    {
        if (Complaint(command, cancellation) is { } complaint)
            throw new DeviceException(name, $"{command} was answered {complaint}. Check that value in the rig file.");
    }

    /// <summary>A setting that is taken prints nothing.</summary>
    private string? Complaint(string command, CancellationToken cancellation) =>
        link.Retry(name, () => shell.Run(command, cancellation), cancellation) is [string first, ..]
            ? LineReader.Quote(first)
            : null;

    /// <summary>
    /// A line is hertz, dBm and a zero. Some firmware prints ten as a colon, so that -100 comes as -:.000000e+01.
    /// </summary>
    private double Level(string line) =>
        line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [string hertz, string level, ..]
        && long.TryParse(hertz, CultureInfo.InvariantCulture, out long at)
        && at == frequencyHz
        && double.TryParse(
            level.Replace(":.", "10.", StringComparison.Ordinal),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double dbm
        )
        && dbm is > -260 and < 60
            ? dbm
            : throw new ReplyException(
                $"its scan gave {LineReader.Quote(line)}, which is no level at {frequencyHz} Hz",
                "Check that its unit is dBm and that it reaches this frequency."
            );
}
