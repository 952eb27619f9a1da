using System.Text;

namespace RaTestbed.Devices;

/// <summary>
/// Speaks rotctld's protocol. It prefers the `+` form, whose replies name their command and end in RPRT. A home-made
/// server may know only the plain p, P and S.
/// </summary>
internal sealed class RotctldClient(string device, Link link)
{
    private const string Report = "RPRT";
    private const string DumpState = "dump_state";
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(30);

    private readonly LineReader lines = new(link);
    private readonly HashSet<string> owed = [];

    /// <summary>
    /// False until the server has shown that it knows the `+` form. Every server knows the plain one.
    /// </summary>
    public bool IsExtended { get; private set; }

    /// <summary>Finds which form the server knows, and gives its state where it tells that.</summary>
    public RotctldReply? Greet(CancellationToken cancellation)
    {
        using Link.Held held = link.Hold(cancellation);
        if (!IsExtended && !AnswersExtended(cancellation))
        {
            // A daemon whose first reply was merely lost must not pass for a server that cannot tell its limits.
            Ask("p", "get_pos", _ => true, cancellation, optional: true);
            if (!AnswersExtended(cancellation))
                return null;
        }

        IsExtended = true;
        return Ask($@"\{DumpState}", DumpState, Ungarbled, cancellation, optional: true);
    }

    /// <summary>
    /// What Hamlib knows of the rotator's model. Null from a daemon that is too old for offsets, and from a server that
    /// only imitates one.
    /// </summary>
    public RotctldReply? DescribeModel(RotctldReply state, CancellationToken cancellation)
    {
        try
        {
            return state.Text(RotctldField.SouthZero) is null
                ? null
                : Ask(@"\dump_caps", "dump_caps", Ungarbled, cancellation, optional: true);
        }
        catch (DeviceException unanswered) when (unanswered.InnerException is ReplyException)
        {
            return null;
        }
    }

    /// <summary>For a reply whose fields are optional, where a garbled one would pass for a missing one.</summary>
    public static RotctldReply Ungarbled(RotctldReply reply) =>
        reply.Lines.All(line => line.Replace('\t', ' ').All(LineReader.IsPrintable))
            ? reply
            : throw new ReplyException($"its state came garbled, as {reply.Quoted}");

    /// <summary>Asks with retries. An optional command that the rotator lacks gives the default.</summary>
    public T? Ask<T>(
        string command,
        string name,
        Func<RotctldReply, T> understand,
        CancellationToken cancellation,
        bool optional = false
    ) =>
        link.Retry(
            device,
            () =>
            {
                string sent = IsExtended ? $"+{command}" : command;
                Send(sent, name, cancellation);
                RotctldReply reply = Await(
                    sent,
                    timed => IsExtended ? ReadExtended(name, timed) : ReadPlain(name, timed),
                    cancellation
                );
                owed.Clear();
                return reply switch
                {
                    { Status: RotctldReply.Ok } => understand(reply),
                    { IsUnsupported: true } when optional => default,
                    { IsRefused: true } when name == "set_pos" => throw new DeviceException(
                        device,
                        $"rotctld refused {command} (RPRT {reply.Status}). "
                            + "Keep min_deg, max_deg and elevation_deg within the rotator's limits."
                    ),
                    _ => throw new ReplyException(
                        $"{sent} was answered RPRT {LineReader.Quote(reply.Status)}",
                        $"Check the rotator's power and cable, and rotctld's model, port and baud rate. {link.BusyCure}"
                    ),
                };
            },
            cancellation
        );

    private static string? StatusIn(string line) =>
        line.StartsWith(Report, StringComparison.Ordinal) ? line[Report.Length..].Trim() : null;

    /// <summary>A server that does not know the form gives an error or no reply, or hangs up.</summary>
    private bool AnswersExtended(CancellationToken cancellation)
    {
        try
        {
            Send($@"+\{DumpState}", DumpState, cancellation);
            if (link.Await(DumpState, lines.Read, cancellation).StartsWith($"{DumpState}:", StringComparison.Ordinal))
            {
                // The rest of this reply is passed over, since the next is known by its first line.
                owed.Clear();
                return true;
            }

            link.Discard(Quiet, cancellation);
            lines.Clear();
            owed.Clear();
        }
        catch (Exception unknown) when (unknown is ReplyException or DeviceException { StateLost: true })
        {
            // The reply stays owed, so the next command goes on a new connection.
        }

        return false;
    }

    /// <summary>
    /// In the `+` form a late reply to another command is known by its name. Any other is left behind on the old
    /// connection.
    /// </summary>
    private void Send(string command, string name, CancellationToken cancellation)
    {
        if (IsExtended ? owed.Contains(name) : owed.Count > 0)
        {
            link.Close();
            lines.Clear();
            owed.Clear();
        }
        else if (!IsExtended)
        {
            link.Discard(TimeSpan.Zero, cancellation);
            lines.Clear();
        }

        owed.Add(name);
        lines.ForgetHeard();
        link.Write(Encoding.ASCII.GetBytes($"{command}\n"), cancellation);
    }

    private RotctldReply Await(string sent, Func<CancellationToken, RotctldReply> read, CancellationToken cancellation)
    {
        try
        {
            return link.Await(sent, read, cancellation);
        }
        catch (ReplyException) when (lines.Heard.Length > 0)
        {
            throw new ReplyException($"{sent} was answered {LineReader.Quote(lines.Heard)}, which is no whole reply");
        }
    }

    private RotctldReply ReadExtended(string name, CancellationToken cancellation)
    {
        while (!lines.Read(cancellation).StartsWith($"{name}:", StringComparison.Ordinal))
        {
            // These lines belong to an earlier command.
        }

        List<string> values = [];
        while (true)
        {
            string line = lines.Read(cancellation);
            if (StatusIn(line) is { } status)
                return new(values, status);
            values.Add(line);
        }
    }

    /// <summary>A position is two numbers with no RPRT, on two lines or one. Any other reply is RPRT alone.</summary>
    private RotctldReply ReadPlain(string name, CancellationToken cancellation)
    {
        List<string> values = [];
        while (name != "get_pos" || values.Count < 2)
        {
            string line = lines.Read(cancellation);
            if (StatusIn(line) is not { } status)
                values.AddRange(line.Contains(':') ? [line] : line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
            else if (name != "get_pos" || status != RotctldReply.Ok)
                return new(values, status);
        }

        return new(values, RotctldReply.Ok);
    }
}
