using System.Diagnostics;
using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// A power meter or spectrum analyser. Each reading is triggered, or waited for, after it is asked for.
/// </summary>
internal sealed class ScpiReceiver : ScpiInstrument, IReceiver
{
    private const int Measuring = 1 << 4;
    private const double HighestDbm = 60;

    private readonly string[] setup;
    private readonly IReadOnlyList<string> modes;
    private readonly string[] extraSetup;
    private readonly string[] trigger;
    private readonly string read;
    private readonly string busy;
    private readonly string sweepTime;
    private readonly bool readsWatts;
    private readonly double? floorDbm;
    private readonly TimeSpan wait;
    private readonly TimeSpan averagingTime;
    private readonly int repeats;

    public ScpiReceiver(DriverContext context, ScpiProfile profile)
        : base(context, profile)
    {
        ISettings settings = context.Settings;
        Dictionary<string, double> values = new()
        {
            ["frequency_hz"] = context.Host.FrequencyHz,
            ["averages"] = context.Tracked("averages", settings.Whole("averages", 1, 65_536), 4),
            ["span_hz"] = context.Tracked("span_hz", settings.Number("span_hz", 0, 1e10), 1e6),
            ["rbw_hz"] = context.Tracked("rbw_hz", settings.Number("rbw_hz", 1, 1e8), 300e3),
        };
        setup = Commands("setup", profile.Setup, values);
        modes = profile.ModesFor(settings);
        extraSetup = Commands("extra_setup", [], values);
        trigger = Commands("trigger", profile.Trigger, values);

        int averages = (int)values["averages"];
        bool repeated = !IsSent("averages") && (profile.RepeatsReadings || settings.Number("averages") is not null);
        repeats = repeated ? averages : 1;
        averagingTime = TimeSpan.FromMilliseconds(repeated ? 0 : (long)averages * profile.AverageMs);
        foreach (string key in values.Keys.Except(["frequency_hz", "averages"]))
        {
            if (settings.Number(key) is not null && !IsSent(key))
            {
                context.Host.Warnings.Add(
                    $"{context.Name}: no command uses {key}. Remove it, or put {{{key}}} in `extra_setup`."
                );
            }
        }

        read = ReadQuery(profile);
        busy = settings.Command("busy") ?? profile.Busy;
        sweepTime = settings.Command("sweep_time") ?? profile.SweepTime;
        wait = TimeSpan.FromMilliseconds(settings.Whole("wait_ms", 0, 600_000) ?? profile.WaitMs);
        readsWatts = (settings.Text("unit") ?? profile.Unit).ToUpperInvariant() switch
        {
            "DBM" => false,
            "W" or "WATT" or "WATTS" => true,
            _ => throw settings.Error("unit", "use \"dBm\" or \"W\"."),
        };
        floorDbm = settings.Number("floor_dbm", PlausibleLevel.LowestDbm, 0);
        context.DeclareTrait("floor_dbm", floorDbm, earlier: null);
        context.Declare(Trait.Of("unit", readsWatts ? "W" : "dBm", profile.Unit) with { IgnoresCase = true });
        bool fresh = trigger.Length > 0 || wait > TimeSpan.Zero || sweepTime.Length > 0;
        if (!fresh && read.TrimStart(':').StartsWith("FETC", StringComparison.OrdinalIgnoreCase))
        {
            context.Host.Warnings.Add(
                $"{context.Name}: {read} may give a result from before the setting. Give `trigger` or `wait_ms`."
            );
        }
    }

    /// <summary>It holds nothing but its setup, so after a sign of a reset it is set up and read again.</summary>
    public ReceivedSignal Read(CancellationToken cancellation)
    {
        double dbm = MeanDbm(cancellation);
        if (Dialogue.TakeSignOfReset(cancellation) is not { } sign)
            return new(dbm);
        Context.Report($"{sign}, so it is set up and read again");
        Connect(cancellation);
        return new(MeanDbm(cancellation));
    }

    private double MeanDbm(CancellationToken cancellation) =>
        repeats == 1
            ? ReadDbm(cancellation)
            : Units.Db(Enumerable.Range(0, repeats).Average(_ => Units.PowerOfDb(ReadDbm(cancellation))));

    private double ReadDbm(CancellationToken cancellation)
    {
        // A trigger that was not taken would leave the old result to be fetched, and only the error queue tells.
        return trigger.Length > 0
            ? Checked(read, Measure, cancellation)
            : Dialogue.Link.Retry(Context.Name, Measure, cancellation);

        double Measure()
        {
            Tell(trigger, cancellation);

            // Two sweeps: the one under way may have begun before the setting, and analysers overrun the time that they
            // state.
            Context.Host.Environment.Time.Sleep(wait + (2 * Sweep(cancellation)), cancellation);
            long start = Stopwatch.GetTimestamp();
            while (busy.Length > 0 && ((int)Number(busy, cancellation).Value & Measuring) != 0)
            {
                if (Stopwatch.GetElapsedTime(start) > (4 * Dialogue.Link.Timeout) + averagingTime)
                {
                    throw new ReplyException(
                        "its measurement did not end",
                        "Lower `averages`, or raise the link's timeout_ms."
                    );
                }
                Context.Host.Environment.Time.Sleep(TimeSpan.FromMilliseconds(2), cancellation);
            }

            return Level(Number(read, cancellation, averagingTime));
        }
    }

    protected override void SetUp(CancellationToken cancellation)
    {
        Configure(setup, cancellation);
        SetModes(modes, cancellation);
        Configure(extraSetup, cancellation);
    }

    /// <summary>Asked after each trigger, so that the wait begins only once the trigger has been taken.</summary>
    private TimeSpan Sweep(CancellationToken cancellation) =>
        sweepTime.Length == 0 ? TimeSpan.Zero
        : Number(sweepTime, cancellation).Value is >= 0 and < 600 and double seconds ? TimeSpan.FromSeconds(seconds)
        : throw new ReplyException($"{sweepTime} gave no time under 10 minutes", "Narrow span_hz, or widen rbw_hz.");

    /// <summary>A unit that the instrument states is obeyed, whatever the rig file says.</summary>
    private double Level(ScpiNumber reading)
    {
        double value = reading.Value;
        string answer = Invariant($"{read} was answered {value:G6}");
        bool watts = reading.Unit switch
        {
            "" => readsWatts,
            "W" => true,
            "DBM" or "DB" => false,
            _ => throw new ReplyException($"{answer} {reading.Unit}, which is no power", "Set the instrument to dBm."),
        };

        // Noise takes a zeroed sensor below zero watts. That is a level at its floor, if the rig file says where the
        // floor is.
        if (watts && value <= 0)
        {
            if (floorDbm is not { } floor || Units.Db(-value) + 30 > floor + 10)
            {
                throw new ReplyException(
                    $"{answer} W, which is no power",
                    "Zero the sensor. If the signal is under its noise, give floor_dbm."
                );
            }

            Dialogue.Link.Report(Context.Name, Invariant($"{answer} W; taken as its floor, {floor} dBm"));
            return floor;
        }

        if (!watts && value != 0 && Math.Abs(value) < 1e-4)
        {
            throw new ReplyException(
                $"{answer}, which looks like watts",
                "Set the instrument to dBm, or write unit = \"W\"."
            );
        }
        double dbm = watts ? Units.Db(value) + 30 : value;
        return dbm is >= PlausibleLevel.LowestDbm and <= HighestDbm
            ? dbm
            : throw new ReplyException($"{answer}, which is no likely level", "Check `read` and `unit`.");
    }
}
