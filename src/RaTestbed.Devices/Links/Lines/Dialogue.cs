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

    private readonly LineReader lines;
    private readonly OwedReplies owed = new();
    private readonly ConcurrentQueue<Request[]> urgent = new();
    private readonly Queue<string> sent = new();
    private readonly IReadOnlyList<string> ignored;
    private readonly TimeSpan pause;
    private int awakeAtOpening = -1;
    private string? alarm;

    private Dialogue(Link link, int defaultPauseMs)
    {
        ISettings settings = link.Spec.Settings;
        Link = link;
        lines = new LineReader(link);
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
        Request? quick = request.Fits is not null && request.Extra == TimeSpan.Zero ? request : null;
        if (awakeAtOpening != Link.Openings)
            Wake(device, quick ?? Markers.Values.FirstOrDefault(), cancellation);
        BringInStep(quick, cancellation);
        Listen(cancellation);
        Send(request, cancellation);
        if (request.Fits is null)
        {
            TimeProvider.System.Sleep(pause, cancellation);
            return "";
        }

        string line = Await(line => !IsChatter(line), request.Extra, cancellation)
            ?? throw Silence(request, Link.Timeout + request.Extra);
        bool readable = line.All(LineReader.IsPrintable);
        Link.Understood |= readable;
        return Settle(line)
            ? line
            : throw new ReplyException(
                $"{request.Text} was answered {LineReader.Quote(line)}",
                readable ? $"{request.Cure} {ReplyException.DecimalCommaCure(line) ?? Link.BusyCure}" : null
            );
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
        using Link.Held held = Link.Hold(cancellation);
        if (InStep)
            Listen(cancellation);
        if (alarm is not { } sign)
            return;
        alarm = null;
        throw new DeviceException(device, $"{sign}, so it may have been reset.") { StateLost = true };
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
        Link.Discard(TimeSpan.Zero, cancellation);
        owed.WriteOff();
        if (hello is null)
            TimeProvider.System.Sleep(Link.BootTimeLeft, cancellation);
        bool answered = hello is null;
        int tries = 0;
        for (; !answered && Link.BootTimeLeft > TimeSpan.Zero; tries++)
        {
            Send(hello!, cancellation);
            answered = Await(line => !IsChatter(line) && hello!.Fits!(line), TimeSpan.Zero, cancellation) is not null;
        }

        if (tries > (answered ? 1 : 0))
        {
            Link.Report(
                device,
                $"no reply to {hello!.Text} after the port was opened; asked again, as it may be starting"
            );
        }
        if (Link.Address.IsSerial)
            Link.Discard(tries > 1 ? 2 * Link.Timeout : Quiet, cancellation);
        lines.Clear();
        owed.WriteOff();
        alarm = awakeAtOpening < 0 ? null : "its connection was made anew";
        awakeAtOpening = Link.Openings;
    }

    private void BringInStep(Request? standIn, CancellationToken cancellation)
    {
        for (int markers = 0; owed.Count > 0 && markers < MostMarkers; markers++)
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
            owed.WriteOff();
            lines.Clear();
        }
    }

    /// <summary>Reads what came unasked.</summary>
    private void Listen(CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        while (Stopwatch.GetElapsedTime(start) < Link.Timeout && lines.TryRead(cancellation) is { } line)
            Settle(line);

        // The start of a line must not be joined to the next reply.
        if (lines.Partial is { Length: > 0 } begun)
        {
            Settle(Await(_ => true, TimeSpan.Zero, cancellation) ?? begun);
            lines.Clear();
        }
    }

    private bool Settle(string line)
    {
        if (IsChatter(line))
            return false;
        bool settled = owed.Settle(line);
        if (!settled)
            alarm = $"it said {LineReader.Quote(line)}, which answers nothing";
        return settled;
    }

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
