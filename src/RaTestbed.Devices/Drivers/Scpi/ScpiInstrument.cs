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
    private const RegexOptions Loose =
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture;

    private readonly string identify;
    private readonly Request? nextError;

    protected ScpiInstrument(DriverContext context)
    {
        Context = context;
        Dialogue = Dialogue.For(context, new LinkDefaults("scpi", Baud: 9600, TimeoutMs: 5000));
        identify = context.Settings.Command("identify") ?? "*IDN?";
        if ((context.Settings.Command("errors") ?? "SYST:ERR?") is { Length: > 0 } query)
        {
            nextError = new Request(query, "error", ErrorEntry().IsMatch)
            {
                Cure = "If it has no error queue, write errors = \"\".",
            };
        }
    }

    public static Driver Driver { get; } =
        new("scpi") { Receiver = context => new ScpiReceiver(context), Source = context => new ScpiSource(context) };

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
            // Errors from before this program began are not its own.
            Dialogue.Link.Retry(Context.Name, () => TakeErrors(cancellation), cancellation);
            Dialogue.Markers[nextError.Kind] = nextError;
        }

        SetUp(cancellation);
        Dialogue.StartAfresh();
        return identity;
    }

    public virtual void Confirm(CancellationToken cancellation) => Dialogue.CheckForReset(Context.Name, cancellation);

    protected abstract void SetUp(CancellationToken cancellation);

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
        string[] commands =
        [
            .. templates.Select(text =>
                new Template(Context.Settings, key, text, [.. values.Keys]).Fill(name => values[name])
            ),
        ];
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

    /// <summary>One try at a query that is answered by a number, or by a list whose first is wanted.</summary>
    protected double Number(string query, CancellationToken cancellation)
    {
        string line = Dialogue.Exchange(Context.Name, new Request(query, "number", Numbers().IsMatch), cancellation);
        return double.Parse(Numbers().Match(line).Groups["first"].Value, CultureInfo.InvariantCulture);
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

    /// <summary>Empties the queue, and gives its first error.</summary>
    private string? TakeErrors(CancellationToken cancellation)
    {
        string? first = null;
        for (int i = 0; nextError is not null && i < MostErrors; i++)
        {
            string entry = Dialogue.Exchange(Context.Name, nextError, cancellation);
            if (ErrorEntry().Match(entry).Groups["number"].Value.All(digit => digit == '0'))
                break;
            first ??= entry;
        }

        return first;
    }

    [GeneratedRegex("""^([-+]?(?<number>[0-9]+)\s*,\s*["'A-Za-z][ -~]*|"?No error"?)$""", Loose)]
    private static partial Regex ErrorEntry();

    // More fields may follow only a number with a point or an exponent. So "-45,31", with a decimal comma, is not read
    // as -45.
    [GeneratedRegex(
        @"^(?<first>[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)(E[-+]?[0-9]{1,3})?)(\s*(dBm|W|Hz|s))?"
            + @"((?<=[.E].*)(\s*,\s*[-+]?[0-9.]+(E[-+]?[0-9]+)?)+)?$",
        Loose
    )]
    private static partial Regex Numbers();
}
