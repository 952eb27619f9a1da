using System.Diagnostics;

namespace RaTestbed.Devices;

/// <summary>
/// A network analyser that reads S21 at one frequency, and is the rig's source too. It is held, and each reading is one
/// sweep that is triggered, awaited and fetched: its trace stays as it was until then.
/// </summary>
internal sealed class ScpiAnalyser : ScpiInstrument, ITransceiver, ISource
{
    /// <summary>As many as fit in one line of a link.</summary>
    private const int MostPoints = 64;

    private const double PowerToleranceDb = 0.1;

    /// <summary>A point takes about one over the bandwidth, and twice that where both ports are driven.</summary>
    private const double SweepAllowance = 4;

    private static readonly TimeSpan PollTime = TimeSpan.FromMilliseconds(2);

    /// <summary>A generous guess at how long an instrument takes to load another application.</summary>
    private static readonly TimeSpan ApplicationTime = TimeSpan.FromSeconds(20);

    private readonly AnalyserProfile analyser;
    private readonly string[] setup;
    private readonly IReadOnlyList<string> modes;
    private readonly string[] extraSetup;
    private readonly string[] trigger;
    private readonly Request read;
    private readonly string power;
    private readonly string output;
    private readonly double powerDbm;
    private readonly int points;
    private readonly TimeSpan sweepTime;
    private volatile bool switchedOn;

    public ScpiAnalyser(DriverContext context, ScpiProfile profile)
        : base(context, profile)
    {
        ISettings settings = context.Settings;
        analyser = profile.Analyser!;
        points = context.Tracked("averages", settings.Whole("averages", 2, MostPoints), 4);
        double bandwidthHz = context.Tracked("bandwidth_hz", settings.Number("bandwidth_hz", 1, 1e6), 1000);
        sweepTime = TimeSpan.FromSeconds(SweepAllowance * points / bandwidthHz);
        Dictionary<string, double> values = new()
        {
            ["frequency_hz"] = context.FrequencyHz,
            ["averages"] = points,
            ["bandwidth_hz"] = bandwidthHz,
        };
        setup = Commands("setup", profile.Setup, values);
        modes = profile.ModesFor(settings);
        extraSetup = Commands("extra_setup", [], values);
        trigger = Commands("trigger", profile.Trigger, values);
        if (trigger.Length == 0)
        {
            throw settings.Error(
                "trigger",
                "without one, every reading would be the same old trace. Give the commands that start a sweep."
            );
        }
        read = new Request(ReadQuery(profile), "trace", AnalyserTrace.Fits);
        power = Header("power", analyser.Power, mayBeEmpty: true);
        output = Header("output", analyser.Output);
        double? level = settings.Number("power_dbm", -150, 30);
        if (level is not null && power.Length == 0)
        {
            throw settings.Error("power_dbm", "with an empty `power`, no level is sent. Remove one of the two.");
        }
        powerDbm = context.Tracked("power_dbm", level, analyser.PowerDbm);
    }

    public ReceiverPhase Phase => ReceiverPhase.KnownSign;

    public ISource? Output => output.Length > 0 || analyser.Halt.Count > 0 ? this : null;

    public ReceivedSignal Read(CancellationToken cancellation)
    {
        if (Output is not null && !switchedOn && !(output.Length > 0 && IsTrue($"{output}?", cancellation)))
            throw Transmission.NoStimulus(Context.Name);
        int tries = 0;
        return Checked(read.Text, Measure, cancellation);

        ReceivedSignal Measure()
        {
            // No retry mends a preset.
            if (tries++ > 0)
                CheckSettings(cancellation);
            string line = Sweep(cancellation);
            return Transmission.MeanOf(
                AnalyserTrace.Parse(line, points)
                    ?? throw new ReplyException(
                        $"{read.Text} was answered {LineReader.Quote(line)}, which is not {points} measured points",
                        "Leave its panel alone while it measures, and check that its ports are not overloaded."
                    )
            );
        }
    }

    public void SetOutput(bool enabled, CancellationToken cancellation)
    {
        switchedOn = false;
        if (output.Length > 0)
            Switch([$"{output} {(enabled ? 1 : 0)}"], $"{output}?", enabled, cancellation);
        else if (!enabled)
            Halt(cancellation);
        switchedOn = enabled;
    }

    public override void Confirm(CancellationToken cancellation)
    {
        CheckSettings(cancellation);
        base.Confirm(cancellation);
    }

    /// <summary>With its RF off a sweep gives no reading, but it shows that the commands for one work.</summary>
    protected override Checkup Rehearse(Checkup found, CancellationToken cancellation)
    {
        if (output.Length > 0 && !IsTrue($"{output}?", cancellation))
            Checked(read.Text, () => Sweep(cancellation), cancellation);
        return found;
    }

    protected override void SetUp(CancellationToken cancellation)
    {
        switchedOn = false;
        CheckPresence(cancellation);
        if (analyser.Application is { Length: > 0 } start)
            Checked(start, () => Boolean(start, cancellation, ApplicationTime), cancellation);
        Configure(setup, cancellation);
        SetModes(modes, cancellation);
        Configure(
            power.Length > 0 ? [Invariant($"{power} {powerDbm:0.###}"), .. extraSetup] : extraSetup,
            cancellation
        );
        if (Mistuning(cancellation) is { } mistuning)
            throw new DeviceException(Context.Name, $"{mistuning}. Check frequency_hz against its range.");
        ReadBack[] levels = power.Length > 0 ? [new($"{power}?", powerDbm, "DBM", PowerToleranceDb)] : [];
        if (FirstDifference(levels, cancellation) is { } level)
            throw new DeviceException(Context.Name, $"{level}. Give a power_dbm within its range.");
    }

    /// <summary>A preset from its panel leaves the connection up, and shows in the frequency.</summary>
    private void CheckSettings(CancellationToken cancellation)
    {
        string? change = Mistuning(cancellation)
            ?? OtherTab(cancellation)
            ?? (switchedOn && output.Length > 0 && !IsTrue($"{output}?", cancellation) ? "its RF is off" : null);
        if (change is not null)
            throw new DeviceException(Context.Name, $"{change}, so it may have been reset.") { StateLost = true };
    }

    private void AwaitSweep(CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        while (!Boolean(analyser.Finished, cancellation, sweepTime))
        {
            if (Stopwatch.GetElapsedTime(start) > sweepTime + Dialogue.Link.Timeout)
            {
                throw new ReplyException(
                    "its sweep did not end",
                    "Check its USB cable, or raise the link's timeout_ms."
                );
            }
            Context.Host.Environment.Time.Sleep(PollTime, cancellation);
        }
    }

    private string? Mistuning(CancellationToken cancellation) =>
        FirstDifference(analyser.Tuned.Select(query => ReadBack.Frequency(query, Context.FrequencyHz)), cancellation);

    /// <summary>For a program with tabs: which is in front in the place of the network analyser's, or null.</summary>
    private string? OtherTab(CancellationToken cancellation) =>
        analyser.Tab is { } tab && Word(tab.Query, cancellation) is var shown && shown != tab.Answer
            ? $"its program shows the tab {LineReader.Quote(shown)}"
            : null;

    private void CheckPresence(CancellationToken cancellation)
    {
        if (analyser.Absent is { } absent && Word(absent.Query, cancellation) == absent.Answer)
        {
            throw new DeviceException(
                Context.Name,
                "its program has no analyser. Plug that in, and connect to it in the program."
            );
        }
    }

    /// <summary>
    /// A program reaches the analyser only from the tab that is in front, and another may be a generator.
    /// </summary>
    private void Halt(CancellationToken cancellation)
    {
        Switch(analyser.Halt, analyser.Sweeping, enabled: false, cancellation);
        CheckPresence(cancellation);
        if (OtherTab(cancellation) is { } tab)
            throw new DeviceException(Context.Name, $"{tab}, which may transmit. Open a VNA tab there.");
    }

    private string Sweep(CancellationToken cancellation)
    {
        Tell(trigger, cancellation);
        AwaitSweep(cancellation);
        return Dialogue.Exchange(Context.Name, read, cancellation);
    }
}
