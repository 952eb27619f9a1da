using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>
/// What a SCPI receiver and source have in common. Settings are not answered, so the error queue tells whether they
/// were taken.
/// </summary>
internal abstract partial class ScpiInstrument : IDevice
{
    /// <summary>SCPI writes infinity as 9.9E37, and not-a-number as 9.91E37.</summary>
    private const double Infinite = 9.9e37;

    /// <summary>
    /// "Query UNTERMINATED": it was told to talk and had nothing to say. That refuses no command, and a GPIB adapter
    /// that reads after each write, as a Prologix does with ++auto 1, causes it with every setting.
    /// </summary>
    private const string NothingToSay = "420";

    private const int MostErrors = 32;
    private const string ErrorKind = "error";
    private const string NumberKind = "number";
    private const RegexOptions Loose =
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    private readonly string identify;
    private readonly HashSet<string> sentValues = [];
    private readonly HashSet<string> unknownModes = [];
    private Request? nextError;

    protected ScpiInstrument(DriverContext context, ScpiProfile profile)
    {
        Context = context;
        Dialogue = Dialogue.For(context, new LinkDefaults("scpi", Baud: 9600, TimeoutMs: 5000));
        identify = context.Settings.Command("identify") ?? "*IDN?";
        if ((context.Settings.Command("errors") ?? profile.Errors) is { Length: > 0 } query)
        {
            nextError = new Request(query, ErrorKind, IsErrorEntry)
            {
                Cure = "If it has no error queue, write errors = \"\".",
            };
        }
    }

    public static Driver Driver { get; } =
        new("scpi")
        {
            Receiver = ReceiverFor,
            Source = context => new ScpiSource(context, ScpiProfile.For(context, "source")),
        };

    protected DriverContext Context { get; }

    protected Dialogue Dialogue { get; }

    string? IDevice.Fingerprint => identify.Length > 0 ? null : "";

    public string Connect(CancellationToken cancellation)
    {
        Dialogue.Link.Connect(cancellation);
        using Link.Held held = Dialogue.Link.Hold(cancellation);
        string identity =
            identify.Length > 0 ? Dialogue.Identify(Context.Name, identify, cancellation) : "SCPI instrument";
        if (nextError is not null)
        {
            // Some give an error's number alone. That looks like a reading, so their query cannot serve as a marker.
            Request either = nextError with { Fits = line => IsErrorEntry(line) || ErrorNumber().IsMatch(line) };
            if (nextError.Kind == ErrorKind && !IsErrorEntry(Dialogue.Ask(Context.Name, either, cancellation)))
                nextError = either with { Kind = NumberKind };

            // Errors from before this program began are not its own.
            Dialogue.Link.Retry(Context.Name, () => TakeErrors(cancellation), cancellation);
            if (nextError.Kind == ErrorKind)
                Dialogue.Markers[ErrorKind] = nextError;
        }

        SetUp(cancellation);
        Dialogue.StartAfresh();
        return identity;
    }

    public virtual void Confirm(CancellationToken cancellation) => Dialogue.CheckForReset(Context.Name, cancellation);

    Checkup IDevice.Rehearse(Checkup found, CancellationToken cancellation) => Rehearse(found, cancellation);

    protected virtual Checkup Rehearse(Checkup found, CancellationToken cancellation) => found;

    protected abstract void SetUp(CancellationToken cancellation);

    /// <summary>Whether any of the <see cref="Commands"/> so far has a place for this value.</summary>
    protected bool IsSent(string name) => sentValues.Contains(name);

    /// <summary>A list of commands, with its places filled.</summary>
    protected string[] Commands(string key, IReadOnlyList<string> usual, Dictionary<string, double> values)
    {
        string[] templates =
        [
            .. (Context.Settings.Texts(key) ?? usual)
                .Select(text => LineSettings.Clean(Context.Settings, key, text))
                .Where(text => text.Length > 0),
        ];
        DeclareCommands(key, templates, usual);
        Template[] parsed = [.. templates.Select(text => new Template(Context.Settings, key, text, [.. values.Keys]))];
        sentValues.UnionWith(values.Keys.Where(name => parsed.Any(template => template.Has(name))));
        string[] commands = [.. parsed.Select(template => template.Fill(name => values[name]))];
        return commands.FirstOrDefault(command => command.Contains('?')) is { } query
            ? throw Context.Settings.Error(
                key,
                $"{query} is a query, and its answer would not be read. Give only settings here."
            )
            : commands;
    }

    /// <summary>
    /// Declares commands that a rig file may give in place of the usual ones. Those are stored as "as usual", so that a
    /// profile can be corrected without voiding every calibration that was made with it.
    /// </summary>
    protected void DeclareCommands(string key, object inForce, object usual)
    {
        const string AsUsual = "as usual";
        string text = Trait.Text(inForce);
        Context.Declare(
            new Trait(key, text == Trait.Text(usual) ? AsUsual : text) { Earlier = AsUsual, Spellings = [text] }
        );
    }

    /// <summary>A command without its value. It may always be empty where the usual one is.</summary>
    protected string Header(string key, string usual, bool mayBeEmpty = false)
    {
        string header = Context.Settings.Command(key) ?? usual;
        DeclareCommands(key, header, usual);
        return header == usual || ((mayBeEmpty || header.Length > 0) && header.IndexOfAny([' ', '?', '{']) < 0)
            ? header
            : throw Context.Settings.Error(
                key,
                $"give the command without its value{(usual is "" ? "" : $", such as \"{usual}\"")}."
            );
    }

    /// <summary>The query for a reading.</summary>
    protected string ReadQuery(ScpiProfile profile)
    {
        string read = Context.Settings.Command("read") ?? profile.Read;
        DeclareCommands("read", read, profile.Read);
        return read.Count(sign => sign == '?') == 1
            ? read
            : throw Context.Settings.Error(
                "read",
                $"give one query, such as \"{profile.Read}\". Commands that start the measurement go in `trigger`."
            );
    }

    /// <summary>Switches the RF, and asks whether that was done. Switching off waits for no earlier reply.</summary>
    protected void Switch(IReadOnlyList<string> commands, string query, bool enabled, CancellationToken cancellation)
    {
        using Link.Held held = Dialogue.HoldUrgently(
            enabled ? [] : [.. commands.Select(command => new Request(command))],
            cancellation
        );
        Dialogue.Link.Retry(
            Context.Name,
            () =>
            {
                Tell(commands, cancellation);
                return Boolean(query, cancellation) == enabled
                    ? true
                    : throw new ReplyException(
                        $"its RF is still {(enabled ? "off" : "on")} after {commands[^1]}",
                        "Check `output`, and the instrument's panel."
                    );
            },
            cancellation
        );
    }

    /// <summary>One try at a query that is answered by a number, or by a list whose first is wanted.</summary>
    protected ScpiNumber Number(string query, CancellationToken cancellation, TimeSpan extra = default)
    {
        var request = new Request(query, NumberKind, ScpiNumber.Fits) { Extra = extra };
        string reply = Dialogue.Exchange(Context.Name, request, cancellation);
        return ScpiNumber.Parse(reply) is { Value: > -Infinite and < Infinite } number
            ? number
            : throw new ReplyException(
                $"{query} was answered {LineReader.Quote(reply)}, which stands for no valid result",
                "Check that its sensor is connected and in range."
            );
    }

    /// <summary>Asks a query that is answered by a word or a serial number.</summary>
    protected string Word(string query, CancellationToken cancellation) =>
        Dialogue.Ask(Context.Name, new Request(query, NumberKind, Words().IsMatch), cancellation);

    /// <summary>
    /// One try at reading a setting back. Says how it differs from what was asked for, or gives null.
    /// </summary>
    protected string? Difference(ReadBack setting, CancellationToken cancellation)
    {
        (double value, string unit) = Number(setting.Query, cancellation);
        bool inOtherUnit = unit.Length > 0 && unit != setting.Unit;
        return Math.Abs(value - setting.Wanted) <= setting.Tolerance && !inOtherUnit
            ? null
            : Invariant($"{setting.Query} was answered {value:0.###}{(inOtherUnit ? $" {unit}" : "")}, ")
                + Invariant($"not {setting.Wanted:0.###}");
    }

    /// <summary>The same for each setting, with retries.</summary>
    protected string? FirstDifference(IEnumerable<ReadBack> settings, CancellationToken cancellation) =>
        settings
            .Select(setting => Dialogue.Link.Retry(Context.Name, () => Difference(setting, cancellation), cancellation))
            .FirstOrDefault(difference => difference is not null);

    protected bool IsTrue(string query, CancellationToken cancellation) =>
        Dialogue.Link.Retry(Context.Name, () => Boolean(query, cancellation), cancellation);

    /// <summary>One try at a query that is answered by 1 or 0, or by ON or OFF.</summary>
    protected bool Boolean(string query, CancellationToken cancellation, TimeSpan extra = default)
    {
        var request = new Request(query, NumberKind, line => ScpiNumber.Fits(line) || OnOrOff().IsMatch(line))
        {
            Extra = extra,
        };
        string reply = Dialogue.Exchange(Context.Name, request, cancellation);
        return OnOrOff().Match(reply) is { Success: true } word
            ? word.Groups["on"].Success
            : ScpiNumber.Parse(reply).Value switch
            {
                0 => false,
                1 => true,
                _ => throw new ReplyException(
                    $"{query} was answered {LineReader.Quote(reply)}, which is neither on nor off"
                ),
            };
    }

    /// <summary>
    /// Sends settings that only some models of a family know. One that lacks a mode cannot have been left in it, so a
    /// refusal is reported and is no fault.
    /// </summary>
    protected void SetModes(IEnumerable<string> commands, CancellationToken cancellation)
    {
        foreach (string command in commands.Except(unknownModes).ToArray())
        {
            if (Dialogue.Link.Retry(Context.Name, () => ErrorFrom(command), cancellation) is not { } error)
                continue;
            unknownModes.Add(command);
            Context.Report($"{command} raised the error {error}; if it has that mode, check it on the panel");
        }

        string? ErrorFrom(string command)
        {
            TakeErrors(cancellation);
            Tell([command], cancellation);
            return TakeErrors(cancellation);
        }
    }

    protected void Tell(IEnumerable<string> commands, CancellationToken cancellation)
    {
        foreach (string command in commands)
            Dialogue.Exchange(Context.Name, new Request(command), cancellation);
    }

    /// <summary>Sends each setting and sees that it raises no error, so that a refusal names its command.</summary>
    protected void Configure(IEnumerable<string> commands, CancellationToken cancellation)
    {
        foreach (string command in commands)
        {
            Checked(
                command,
                () =>
                {
                    Tell([command], cancellation);
                    return true;
                },
                cancellation
            );
        }
    }

    /// <summary>Does the work, with retries, until it leaves the error queue empty.</summary>
    protected T Checked<T>(string what, Func<T> work, CancellationToken cancellation)
    {
        bool again = false;
        return Dialogue.Link.Retry(
            Context.Name,
            () =>
            {
                // An interrupted query leaves an error of its own.
                if (again)
                    TakeErrors(cancellation);
                again = true;
                T result = work();
                return TakeErrors(cancellation) is { } error
                    ? throw new ReplyException(
                        $"{what} raised the error {error}",
                        "Check the profile, frequency_hz and the other values against the instrument's manual. "
                            + "If it obeys all the same, write errors = \"\"."
                    )
                    : result;
            },
            cancellation
        );
    }

    private static IReceiver ReceiverFor(DriverContext context)
    {
        var profile = ScpiProfile.For(context, "receiver");
        return profile.Analyser is null ? new ScpiReceiver(context, profile) : new ScpiAnalyser(context, profile);
    }

    /// <summary>"-45 dBm" is a reading, though it is a number and a word too.</summary>
    private static bool IsErrorEntry(string line) => ErrorEntry().IsMatch(line) && !ScpiNumber.Fits(line);

    /// <summary>Empties the queue, and gives its first error.</summary>
    private string? TakeErrors(CancellationToken cancellation)
    {
        string? first = null;
        for (int i = 0; nextError is not null && i < MostErrors; i++)
        {
            string entry = Dialogue.Exchange(Context.Name, nextError, cancellation);
            Match match = IsErrorEntry(entry) ? ErrorEntry().Match(entry) : ErrorNumber().Match(entry);
            if (match.Groups["number"].Value.All(digit => digit == '0'))
                break;
            if (match.Groups["number"].Value != NothingToSay)
                first ??= entry;
        }

        return first;
    }

    // The standard has 0,"No error". Instruments also write 0 No Error, 0: No error, "0,No error" and No errors.
    [GeneratedRegex("""^"?([-+]?(?<number>[0-9]+)(\s*[,;:]\s*|\s+(-\s+)?)["'(A-Za-z][ -~]*|No errors?\.?"?)$""", Loose)]
    private static partial Regex ErrorEntry();

    [GeneratedRegex("^[-+]?(?<number>[0-9]+)$", Loose)]
    private static partial Regex ErrorNumber();

    [GeneratedRegex("""^"?((?<on>ON|TRUE)|OFF|FALSE)"?$""", Loose)]
    private static partial Regex OnOrOff();

    [GeneratedRegex("^[ -+.-~-]+$")]
    private static partial Regex Words();

    /// <summary>A query for a setting, and the answer that is wanted.</summary>
    protected sealed record ReadBack(string Query, double Wanted, string Unit, double Tolerance)
    {
        /// <summary>An instrument may answer with as few as seven digits.</summary>
        public static ReadBack Frequency(string query, double hertz) => new(query, hertz, "HZ", 1e-6 * hertz);
    }
}
