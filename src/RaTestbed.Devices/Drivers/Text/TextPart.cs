namespace RaTestbed.Devices;

/// <summary>What the jobs of the `text` driver have in common.</summary>
internal abstract class TextPart : IDevice
{
    private readonly IReadOnlyList<int> channels;
    private readonly string? identify;
    private readonly Func<string, bool>? isOk;

    protected TextPart(DriverContext context, bool sendsSettings = true)
    {
        Context = context;
        Board = TextBoard.For(context);
        channels = ChannelList.Read(context, "channels", 65_535, Enumerable.Range(0, context.Elements.Count), []);
        identify = context.Settings.Command("identify");
        if (context.Settings.Command("ok") is { Length: > 0 } ok)
        {
            isOk = ok.EndsWith('*')
                ? line =>
                    line.StartsWith(ok[..^1], StringComparison.OrdinalIgnoreCase) && line.All(LineReader.IsPrintable)
                : line => line.Equals(ok, StringComparison.OrdinalIgnoreCase);
            Acknowledgement = new(isOk);
        }
        else if (sendsSettings)
        {
            context.Host.Warnings.Add(
                $"{context.Name}: with no `ok`, a command that is lost or refused goes unnoticed. "
                    + "Let the board acknowledge each."
            );
        }
    }

    public static Driver Driver { get; } =
        new("text")
        {
            Rotators = context => new TextRotators(context),
            PhaseShifters = context => new TextCodes(context),
            Attenuators = context => new TextCodes(context),
            Receiver = context => new TextReceiver(context),
        };

    protected DriverContext Context { get; }

    protected TextBoard Board { get; }

    protected Dialogue Dialogue => Board.Dialogue;

    /// <summary>The key of a command that would change the beam, and so is never sent by the doctor.</summary>
    protected abstract string? Untried { get; }

    /// <summary>For this table's queries. Null with no `ok`.</summary>
    protected Acknowledgement? Acknowledgement { get; }

    string? IDevice.Fingerprint => identify is { Length: > 0 } ? null : "";

    public string Connect(CancellationToken cancellation)
    {
        Dialogue.Link.Connect(cancellation);
        using Link.Held held = Dialogue.Link.Hold(cancellation);
        Board.Join(this);
        string? identity = identify is { Length: > 0 } ? Dialogue.Identify(Context.Name, identify, cancellation) : null;
        Greet(cancellation);
        Dialogue.StartAfresh();
        return identity ?? "text board";
    }

    public virtual void Confirm(CancellationToken cancellation)
    {
        if (Board.Watcher == this)
            Board.Confirm(Context.Name, cancellation);
    }

    Checkup IDevice.Rehearse(Checkup found, CancellationToken cancellation) =>
        Untried is { } key ? found.And($"its `{key}` was not tried") : found;

    protected virtual void Greet(CancellationToken cancellation) { }

    /// <summary>
    /// Reads a command that is sent for one channel at a time, and so must say which, unless there is only one.
    /// </summary>
    protected Template? ReadForChannel(string key, string? needed, params string[] optional)
    {
        var template = Template.Read(
            Context.Settings,
            key,
            ["element", "channel", .. needed is null ? optional : [needed, .. optional]]
        );
        if (template is not null && needed is not null && !template.Has(needed))
            throw Context.Settings.Error(key, $"it needs a place for the value. Put {{{needed}}} in it.");
        if (template is not null && Context.Elements.Count > 1 && !NamesChannel(template))
        {
            throw Context.Settings.Error(
                key,
                "it is sent for several elements, so it must say which. Put {element} or {channel} in it."
            );
        }
        return template;
    }

    protected static bool NamesChannel(Template template) => template.Has("element") || template.Has("channel");

    protected Func<string, double> Values(int channel, double value = 0) =>
        name =>
            name switch
            {
                "element" => Context.Elements[channel],
                "channel" => channels[channel],
                "speed" => Context.SpeedDegPerS!.Value,
                _ => value,
            };

    protected Request Setting(Template template, int channel, double value = 0) =>
        new(template.Fill(Values(channel, value)), TextBoard.SettingKind, isOk)
        {
            Cure = "Check the command, its limits and `ok`.",
        };
}
