using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;

namespace RaTestbed.Devices;

/// <summary>
/// Lines to a device that answers in order and does not say what it answers. No request is sent while an earlier reply
/// may yet come: first a marker is, a harmless request whose reply looks different, and all before that reply is
/// dropped. Callers hold the link.
/// </summary>
internal sealed class Dialogue
{
    private const int MostMarkers = 8;
    private const int RememberedEchoes = 128;
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(30);

    /// <summary>Longer than a board on a network takes to acknowledge a stop.</summary>
    private static readonly TimeSpan StopReplyTime = TimeSpan.FromMilliseconds(200);

    private readonly LineReader lines;
    private readonly OwedReplies owed = new();
    private readonly ConcurrentQueue<Request[]> urgent = new();
    private readonly Queue<string> sent = new();
    private readonly IReadOnlyList<string> ignored;
    private readonly TimeSpan pause;
    private int awakeAtOpening = -1;
    private string? alarm;

    /// <summary>Several replies were written off by time alone, and nothing has been answered since.</summary>
    private bool mayHaveBacklog;

    /// <summary>What stood with no line end before the last command.</summary>
    private string? unended;

    private Dialogue(Link link, int defaultPauseMs)
    {
        ISettings settings = link.Spec.Settings;
        Link = link;
        lines = new LineReader(link) { Prompt = settings.Command("prompt") ?? "" };
        link.Terminator = LineSettings.Terminator(settings);
        ignored = settings.Texts("ignore") ?? [];
        if (ignored.Any(string.IsNullOrWhiteSpace))
        {
            throw settings.Error(
                "ignore",
                "an empty text would hide every reply. Give the start of each line to pass over."
            );
        }
        pause = TimeSpan.FromMilliseconds(settings.Whole("pause_ms", 0, 10_000) ?? defaultPauseMs);
    }

    public Link Link { get; }

    /// <summary>The marker of each kind. A marker changes nothing, whenever it is sent.</summary>
    public Dictionary<string, Request> Markers { get; } = [];

    /// <summary>Counts the replies that never came.</summary>
    public int Lost => owed.Lost;

    private bool InStep => awakeAtOpening == Link.Openings && owed.Count == 0;

    public static Dialogue For(DriverContext context, LinkDefaults defaults, int defaultPauseMs = 0)
    {
        var link = Link.For(context, defaults);
        return context.Host.Shared(link.Spec.Name, () => new Dialogue(link, defaultPauseMs));
    }

    /// <summary>
    /// One try, which throws <see cref="ReplyException"/>. The reply is empty for a request that has none.
    /// </summary>
    public string Exchange(string device, Request request, CancellationToken cancellation)
    {
        while (!InStep && urgent.TryDequeue(out Request[]? stops))
            Array.ForEach(stops, stop => Send(stop, cancellation));

        // A request that is answered at once may be sent twice, and so can stand in for a marker.
        Request? quick = request.Fits is not null && request.Extra <= TimeSpan.Zero ? request : null;
        if (awakeAtOpening != Link.Openings)
            Wake(device, quick ?? Markers.Values.FirstOrDefault(), cancellation);
        BringInStep(quick, cancellation);
        Listen(cancellation);
        if (request.Acknowledgement is { Place: null })
            return LearnAcknowledgement(request, cancellation);
        Send(request, cancellation);
        if (request.Fits is null)
        {
            TimeProvider.System.Sleep(pause, cancellation);
            return "";
        }

        string reply = AwaitReply(request, passesOver: _ => false, cancellation);
        RefuseBacklog(request, cancellation);
        return reply;
    }

    /// <summary>
    /// Sends settings that must not wait for each other, as stops must not. True if each was acknowledged at once.
    /// Otherwise the caller asks as usual, to learn which was not.
    /// </summary>
    public bool SendAhead(IEnumerable<Request> settings, CancellationToken cancellation)
    {
        if (!InStep)
            return false;
        Listen(cancellation);
        foreach (Request setting in settings)
        {
            Send(setting, cancellation);

            // The short wait keeps a board's input buffer from overflowing.
            Await(line => Settle(line) && owed.Count == 0, Quiet - Link.Timeout, cancellation);
        }

        return InStep;
    }

    /// <summary>
    /// Sends a query without waiting for earlier replies, and tells whether one came in its time. That may be another
    /// query's, so it is only a hint.
    /// </summary>
    public bool SeemsAnswered(Request query, CancellationToken cancellation)
    {
        using Link.Held held = Link.Hold(cancellation);
        Send(query, cancellation);
        bool answered = Await(line => Settle(line) && query.Fits!(line), query.Extra, cancellation) is not null;

        // An acknowledgement may follow, and must not pass for that of the next setting.
        if (answered && query.Acknowledgement is { Place: null })
            Await(query.IsAcknowledgedBy, query.Extra, cancellation);
        return answered;
    }

    /// <summary>Asks with retries.</summary>
    public string Ask(string device, Request request, CancellationToken cancellation) =>
        Link.Retry(device, () => Exchange(device, request, cancellation), cancellation);

    /// <summary>
    /// Takes the link for a stop, which must not wait for a device that has ceased to answer. Where the link is out of
    /// step, the requests go out unconfirmed, by whoever holds it. The caller then asks as usual, to be sure.
    /// </summary>
    public Link.Held HoldUrgently(Request[] requests, CancellationToken cancellation)
    {
        urgent.Enqueue(requests);
        Link.Held held = Link.Hold(cancellation);
        if (InStep)
            urgent.Clear();
        return held;
    }

    /// <summary>
    /// Asks twice, since a banner or an old reply could pass for a name once. The query then serves as a marker.
    /// </summary>
    public string Identify(string device, string query, CancellationToken cancellation)
    {
        const string Kind = "identity";
        var request = Markers.GetValueOrDefault(Kind)
            ?? new Request(query, Kind, line => line.All(LineReader.IsPrintable));
        request = request with { Text = query, Cure = "Check `identify`. If the device was exchanged, start again." };
        string identity = Link.Retry(
            device,
            () =>
            {
                string first = Exchange(device, request, cancellation);
                string second = Exchange(device, request, cancellation);
                return first == second && !first.StartsWith("ERR", StringComparison.OrdinalIgnoreCase)
                    ? first
                    : throw new ReplyException(
                        $"{query} was answered {LineReader.Quote(first)}, then {LineReader.Quote(second)}",
                        "`identify` must get one line, always the same."
                    );
            },
            cancellation
        );
        Markers[Kind] = request with { Fits = line => line == identity };
        return identity;
    }

    /// <summary>
    /// Throws if there has been a sign of a reset: words that nobody asked for, a long silence, or a new connection.
    /// </summary>
    public void CheckForReset(string device, CancellationToken cancellation)
    {
        if (TakeSignOfReset(cancellation) is { } sign)
            throw new DeviceException(device, $"{sign}, so it may have been reset.") { StateLost = true };
    }

    /// <summary>
    /// The same sign as a clause, or null, for a caller that can restore all that a reset would lose.
    /// </summary>
    public string? TakeSignOfReset(CancellationToken cancellation)
    {
        using Link.Held held = Link.Hold(cancellation);
        if (InStep)
            Listen(cancellation);
        string? sign = alarm;
        alarm = null;
        return sign;
    }

    /// <summary>For Connect, after which everything is set again anyway.</summary>
    public void StartAfresh()
    {
        alarm = null;
        urgent.Clear();
    }

    /// <summary>
    /// Opening a port resets many boards. The request is repeated until the board answers or its time to boot is over.
    /// </summary>
    private void Wake(string device, Request? hello, CancellationToken cancellation)
    {
        // The replies to stops that have just gone out must not pass for those of the stops that confirm them.
        Link.Discard(owed.Count > 0 && !Link.Address.IsSerial ? StopReplyTime : TimeSpan.Zero, cancellation);
        owed.WriteOff();
        if (hello is null)
            TimeProvider.System.Sleep(Link.BootTimeLeft, cancellation);
        bool answered = hello is null;
        int tries = 0;
        for (; !answered && Link.BootTimeLeft > TimeSpan.Zero; tries++)
            answered = Answers(hello!, cancellation);
        if (tries > (answered ? 1 : 0))
        {
            Link.Report(
                device,
                $"no reply to {hello!.Text} after the port was opened; asked again, as it may be starting"
            );
            Link.Bootloader?.NoteSlowStart(isStillDeaf: !answered, cancellation);
        }
        if (Link.Address.IsSerial)
            Link.Discard(tries > 1 ? 2 * Link.Timeout : Quiet, cancellation);
        lines.Clear();
        owed.WriteOff();
        alarm = awakeAtOpening < 0 ? null : "its connection was made anew";
        awakeAtOpening = Link.Openings;
    }

    private bool Answers(Request hello, CancellationToken cancellation)
    {
        Send(hello, cancellation);
        return Await(line => !IsChatter(line) && hello.Fits!(line), TimeSpan.Zero, cancellation) is not null;
    }

    /// <summary>Asks twice: if the board acknowledges queries, that shows between the two replies.</summary>
    private string LearnAcknowledgement(Request query, CancellationToken cancellation)
    {
        int heard = 0;
        Send(query, cancellation);
        AwaitReply(query, Counts, cancellation);
        AcknowledgementPlace place = heard > 0 ? AcknowledgementPlace.BeforeReply : AcknowledgementPlace.AfterReply;
        Send(query, cancellation);
        string reply = AwaitReply(query, Counts, cancellation);
        if (heard == 1)
            Await(Counts, TimeSpan.Zero, cancellation);
        query.Acknowledgement!.Place = heard >= 2 ? place : AcknowledgementPlace.Nowhere;
        return reply;

        bool Counts(string line) => query.IsAcknowledgedBy(line) && ++heard > 0;
    }

    /// <summary>The reply to the one request that is owed any.</summary>
    private string AwaitReply(Request request, Func<string, bool> passesOver, CancellationToken cancellation)
    {
        string reply = "";
        foreach (Request answer in request.Answers)
        {
            string line = Await(line => !IsChatter(line) && !passesOver(line), request.Extra, cancellation)
                ?? throw Silence(request, Link.Timeout + request.Extra);
            bool readable = line.All(LineReader.IsPrintable);
            Link.Understood |= readable;

            // A line out of its order settles nothing, since the one before it may yet come.
            if (!answer.Fits!(line))
            {
                NoteUnasked(line);
                string cure = ReplyException.DecimalCommaCure(line) ?? PromptCure(line) ?? Link.BusyCure;
                throw new ReplyException(
                    $"{request.Text} was answered {LineReader.Quote(line)}",
                    readable ? $"{request.Cure} {cure}" : null
                );
            }

            owed.Settle(line);
            reply = answer.IsAcknowledgement ? reply : line;
        }

        return reply;
    }

    private string? PromptCure(string line) =>
        line.LastIndexOf('>') is >= 0 and int end && end < line.Length - 1
            ? $"If it prompts, write prompt = {LineReader.Quote(line[..(end + 1)])} under [links.{Link.Spec.Name}]."
            : null;

    private void BringInStep(Request? standIn, CancellationToken cancellation)
    {
        for (int markers = 0; owed is { Count: > 0, IsOnlyAcknowledgement: false } && markers < MostMarkers; markers++)
        {
            if ((owed.BestOf(Markers.Values) ?? owed.BestOf(standIn is null ? [] : [standIn])) is not { } marker)
                break;
            Send(marker, cancellation);
            if (Await(line => Settle(line) && marker.Fits!(line), Link.Timeout, cancellation) is null)
            {
                alarm = "it was silent for a while";
                throw Silence(marker, 2 * Link.Timeout);
            }
        }

        // With no marker to tell replies apart, only time can: one that is three timeouts late counts as lost.
        if (owed.Count > 0 && Await(line => Settle(line) && owed.Count == 0, Link.Timeout, cancellation) is null)
        {
            mayHaveBacklog |= owed.Count > 1;
            owed.WriteOff();
            lines.Clear();
        }
    }

    /// <summary>A board that was only busy answers all that it was asked in one go, and none of that is used.</summary>
    private void RefuseBacklog(Request request, CancellationToken cancellation)
    {
        if (!mayHaveBacklog)
            return;
        string? further = Await(line => !IsChatter(line), StopReplyTime - Link.Timeout, cancellation);
        mayHaveBacklog = false;
        if (further is null)
            return;
        NoteUnasked(further);
        Link.Discard(StopReplyTime, cancellation);
        lines.Clear();
        throw new ReplyException($"{request.Text} was answered among older replies", Link.BusyCure);
    }

    /// <summary>Reads what came unasked.</summary>
    private void Listen(CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        while (Stopwatch.GetElapsedTime(start) < Link.Timeout && lines.TryRead(cancellation) is { } line)
            Settle(line);

        // The start of a line must not be joined to the next reply.
        string begun = lines.Partial;
        bool isPrompt = begun == unended && begun is [.., '>' or '$' or '#' or '%' or ':'];
        unended = null;
        if (isPrompt)
        {
            AdoptPrompt(begun);
        }
        else if (begun.Length > 0)
        {
            string? line = Await(_ => true, TimeSpan.Zero, cancellation);
            unended = line is null ? lines.Partial : null;
            Settle(line ?? begun);
            lines.Clear();
        }
    }

    /// <summary>What stands unended before two commands in a row is a prompt, and no sign of a reset.</summary>
    private void AdoptPrompt(string prompt)
    {
        lines.Prompt = prompt;
        alarm = null;
        Link.Report(
            Link.Name,
            $"its prompt is passed over. Write prompt = {LineReader.Quote(prompt)} under [links.{Link.Spec.Name}], "
                + "to save the wait for it"
        );
    }

    private bool Settle(string line)
    {
        if (IsChatter(line))
            return false;
        bool settled = owed.Settle(line);
        if (!settled)
            NoteUnasked(line);
        return settled;
    }

    private void NoteUnasked(string line) => alarm = $"it said {LineReader.Quote(line)}, which answers nothing";

    private void Send(Request request, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (request.Fits is not null)
            owed.Add(request);
        sent.Enqueue(request.Text);
        if (sent.Count > RememberedEchoes)
            sent.Dequeue();
        Link.Write(Encoding.ASCII.GetBytes(request.Text + Link.Terminator), cancellation);
    }

    private bool IsChatter(string line) =>
        sent.Contains(line) || ignored.Any(start => line.StartsWith(start, StringComparison.Ordinal));

    /// <summary>Reads lines up to one that is the last. Null if that does not come in time.</summary>
    private string? Await(Func<string, bool> isLast, TimeSpan extra, CancellationToken cancellation)
    {
        try
        {
            return Link.Await("", ReadToLast, cancellation, extra);
        }
        catch (ReplyException)
        {
            return null;
        }

        string ReadToLast(CancellationToken timed)
        {
            while (true)
            {
                if (lines.Read(timed) is var line && isLast(line))
                    return line;
            }
        }
    }

    private ReplyException Silence(Request request, TimeSpan waited) =>
        lines.Partial is { Length: > 0 } begun
            ? new(
                $"the reply to {request.Text}, {LineReader.Quote(begun)}, had no line end",
                begun.All(LineReader.IsPrintable) ? "Set the device to end its replies with LF or CR LF." : null
            )
            : new($"no reply to {request.Text} in {(long)waited.TotalMilliseconds} ms");
}
