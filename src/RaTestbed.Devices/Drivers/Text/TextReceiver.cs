namespace RaTestbed.Devices;

/// <summary>A radio, a program or a home-made detector that answers one line with a level or a complex value.</summary>
internal sealed class TextReceiver : TextPart, ITransceiver, ISource
{
    private readonly ReadingFormat format;
    private readonly Request read;
    private readonly Request[] setup;
    private readonly Request? rfOn;
    private readonly Request? rfOff;
    private readonly TimeSpan wait;
    private readonly int discard;
    private volatile bool switchedOff;

    public TextReceiver(DriverContext context)
        : base(
            context,
            sendsSettings: context.Settings.Texts("setup") is not null || context.Settings.Text("rf_off") is not null
        )
    {
        ISettings settings = context.Settings;
        string query = settings.Command("read") is { Length: > 0 } given
            ? given
            : throw settings.Missing("read", "the query that takes a reading, such as \"READ?\"");
        string reply = settings.Command("reply") ?? "{dbm}";
        format = ReadingFormat.Parse(reply)
            ?? throw settings.Error(
                "reply",
                "write the answer with places for its numbers: "
                    + "{dbm}, or {watts}, or {re} and {im}, or {dbm} and {deg}. "
                    + "Put what separates them between, as in \"{re},{im}\"."
            );

        // A level may look just like a motor's position on the same board.
        read = new Request(query, format.HasPhase ? "reading" : TextRotators.PositionKind, format.Fits)
        {
            Acknowledgement = Acknowledgement,
            Cure = $"Check `read`, and that `reply` describes the answer. It is now \"{reply}\".",
        };
        string[] templates =
        [
            .. (settings.Texts("setup") ?? []).Select(text => LineSettings.Clean(settings, "setup", text)),
        ];
        setup = [.. templates.Select(text => Command("setup", text))];
        rfOn = settings.Command("rf_on") is { Length: > 0 } on ? Command("rf_on", on) : null;
        rfOff = settings.Command("rf_off") is { Length: > 0 } off ? Command("rf_off", off) : null;
        if (rfOn is null != rfOff is null)
            throw settings.Missing(rfOn is null ? "rf_on" : "rf_off", "the command that switches its RF the other way");
        Transmits = rfOff is not null || (settings.Flag("transmits") ?? format.HasPhase);
        wait = TimeSpan.FromMilliseconds(settings.Whole("wait_ms", 0, 600_000) ?? 0);
        discard = settings.Whole("discard", 0, 100) ?? 0;
        bool isAnalyser = settings.Flag("analyser") ?? false;
        if (isAnalyser && !format.HasPhase)
            throw settings.Error("analyser", "it tells the sign of a phase, and `reply` has none. Remove it.");
        Phase =
            isAnalyser ? ReceiverPhase.KnownSign
            : format.HasPhase ? ReceiverPhase.UnknownSign
            : ReceiverPhase.None;
        context.DeclareTrait("read", query);
        context.DeclareTrait("reply", reply);
        context.DeclareTrait("setup", templates);
        context.DeclareTrait("analyser", isAnalyser);
        if (settings.Command("identify") is not { Length: > 0 })
        {
            context.Host.Warnings.Add(
                $"{context.Name}: with no `identify`, a reading that comes very late could be taken for the next one. "
                    + "Give it a query that is answered by one fixed line."
            );
        }

        Request Command(string key, string text) =>
            Setting(new Template(settings, key, text, "frequency_hz"), channel: 0, context.FrequencyHz);
    }

    public ReceiverPhase Phase { get; }

    public bool Transmits { get; }

    public ISource? Output => rfOff is null ? null : this;

    protected override string? Untried => rfOn is null ? null : "rf_on";

    public ReceivedSignal Read(CancellationToken cancellation)
    {
        if (switchedOff && format.HasPhase)
            throw Transmission.NoStimulus(Context.Name);
        Context.Host.Environment.Time.Sleep(wait, cancellation);
        for (int i = 0; i < discard; i++)
            Dialogue.Ask(Context.Name, read, cancellation);
        return Dialogue.Link.Retry(Context.Name, Measure, cancellation);

        ReceivedSignal Measure()
        {
            string line = Dialogue.Exchange(Context.Name, read, cancellation);
            return format.Read(line)
                ?? throw new ReplyException(
                    $"{read.Text} was answered {LineReader.Quote(line)}, which is no likely level",
                    "Check that it is receiving, and the units in `reply`."
                );
        }
    }

    public void SetOutput(bool enabled, CancellationToken cancellation)
    {
        using Link.Held held = Dialogue.HoldUrgently(enabled ? [] : [rfOff!], cancellation);
        Dialogue.Ask(Context.Name, enabled ? rfOn! : rfOff!, cancellation);
        switchedOff = !enabled;
    }

    protected override void Greet(CancellationToken cancellation)
    {
        foreach (Request setting in setup)
            Dialogue.Ask(Context.Name, setting, cancellation);
    }
}
