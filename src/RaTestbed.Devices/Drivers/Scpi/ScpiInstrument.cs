using System.Globalization;
using System.Text.RegularExpressions;

namespace RaTestbed.Devices;

/// <summary>
/// What a SCPI receiver and source have in common. Settings are not answered, so the error queue tells whether they
/// were taken.
/// </summary>
internal abstract partial class ScpiInstrument : IDevice
{
    /// <summary>SCPI writes infinity as 9.9E37, and not-a-number as 9.91E37.</summary>
    protected const double Infinite = 9.9e37;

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
        CheckIdentity(identity);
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

    protected virtual void CheckIdentity(string identity) { }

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
    protected void Switch(string command, string query, bool enabled, CancellationToken cancellation)
    {
        var setting = new Request(command);
        using Link.Held held = Dialogue.HoldUrgently(enabled ? [] : [setting], cancellation);
        Dialogue.Link.Retry(
            Context.Name,
            () =>
            {
                Dialogue.Exchange(Context.Name, setting, cancellation);
                return Boolean(query, cancellation) == enabled
                    ? true
                    : throw new ReplyException(
                        $"its RF is still {(enabled ? "off" : "on")} after {command}",
                        "Check `output`, and the instrument's panel."
                    );
            },
            cancellation
        );
    }

    /// <summary>One try at a query that is answered by a number, or by a list whose first is wanted.</summary>
    protected double Number(string query, CancellationToken cancellation, TimeSpan extra = default)
    {
        var request = new Request(query, NumberKind, Numbers().IsMatch) { Extra = extra };
        return FirstNumber(Dialogue.Exchange(Context.Name, request, cancellation));
    }

    /// <summary>One try at a query that is answered by 1 or 0, or by ON or OFF.</summary>
    protected bool Boolean(string query, CancellationToken cancellation, TimeSpan extra = default)
    {
        var request = new Request(query, NumberKind, line => Numbers().IsMatch(line) || OnOrOff().IsMatch(line))
        {
            Extra = extra,
        };
        string reply = Dialogue.Exchange(Context.Name, request, cancellation);
        return OnOrOff().Match(reply) is { Success: true } word
            ? word.Groups["on"].Success
            : FirstNumber(reply) switch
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
                        "Check the profile, frequency_hz and the other values against the instrument's manual."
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

    private static double FirstNumber(string line) =>
        double.Parse(Numbers().Match(line).Groups["first"].Value, CultureInfo.InvariantCulture);

    /// <summary>"-45 dBm" is a reading, though it is a number and a word too.</summary>
    private static bool IsErrorEntry(string line) => ErrorEntry().IsMatch(line) && !Numbers().IsMatch(line);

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

    // More fields may follow only a number with a point or an exponent. So "-45,31", with a decimal comma, is not read
    // as -45.
    [GeneratedRegex(
        @"^(?<first>[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)(E[-+]?[0-9]{1,3})?)(\s*(dBm|W|Hz|s))?"
            + @"((?<=[.E].*)(\s*,\s*[-+]?[0-9.]+(E[-+]?[0-9]+)?)+)?$",
        Loose
    )]
    private static partial Regex Numbers();
}
