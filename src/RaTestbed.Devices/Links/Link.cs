using System.Diagnostics;
using System.Text;

namespace RaTestbed.Devices;

/// <summary>
/// The bytes to and from one address. It opens on first use. A caller holds it (<see cref="Hold"/>) from a request to
/// the end of its reply. If it breaks, the call throws with <see cref="DeviceException.StateLost"/>, and
/// <see cref="Connect"/> waits for its return. Its timeouts are real ones, whatever the rig's clock, because
/// replies do not follow that.
/// </summary>
internal sealed class Link : IDisposable
{
    /// <summary>Longer than the gap between two commands of one driver.</summary>
    private static readonly TimeSpan IdleTime = TimeSpan.FromMilliseconds(30);

    private static readonly TimeSpan SearchTimeout = TimeSpan.FromMilliseconds(250);

    private readonly Lock gate = new();
    private readonly Queue<byte> received = new();
    private readonly RigEnvironment environment;
    private readonly LinkPolicies policies;
    private IWire? wire;
    private long openedAt;
    private int waiters;
    private int writes;
    private bool disposed;

    private Link(LinkSpec spec, LinkDefaults defaults, RigEnvironment environment)
    {
        Spec = spec;
        Defaults = defaults;
        this.environment = environment;
        Address = LinkAddress.Parse(spec);
        Format = SerialFormat.Read(spec.Settings, defaults.Baud);
        Timeout = TimeSpan.FromMilliseconds(spec.Settings.Whole("timeout_ms", 10, 600_000) ?? defaults.TimeoutMs);
        BootTime = TimeSpan.FromMilliseconds(
            spec.Settings.Whole("boot_ms", 0, 60_000) ?? (Address.IsSerial ? defaults.BootMs : 0)
        );
        var reconnectTime = TimeSpan.FromMilliseconds(spec.Settings.Whole("reconnect_ms", 0, 3_600_000) ?? 10_000);
        Retries = spec.Settings.Whole("retries", 0, 20) ?? 3;
        policies = new LinkPolicies(this, reconnectTime, environment.Time);
    }

    public LinkSpec Spec { get; }

    public LinkDefaults Defaults { get; }

    /// <summary>How messages name it.</summary>
    public string Name => $"link {Spec.Name}";

    /// <summary>For a device that answers, but not as it should.</summary>
    public string BusyCure =>
        $"If it is only busy for a while, raise `retries` from {Retries} under [links.{Spec.Name}].";

    public LinkAddress Address { get; }

    public SerialFormat Format { get; private set; }

    /// <summary>What ends a command, on a link whose table may choose that.</summary>
    public string? Terminator { get; set; }

    /// <summary>How long a reply may take.</summary>
    public TimeSpan Timeout { get; private set; }

    public int Retries { get; set; }

    /// <summary>The names of the devices on it.</summary>
    public List<string> Users { get; } = [];

    /// <summary>Something intelligible has come, so its speed and terminator are right.</summary>
    public bool Understood { get; set; }

    /// <summary>How long a board that resets when its port is opened may stay deaf.</summary>
    public TimeSpan BootTime { get; private set; }

    public TimeSpan BootTimeLeft => BootTime - Stopwatch.GetElapsedTime(openedAt);

    /// <summary>
    /// Why the device may not hold what an earlier controller left in it, as a clause. Null for no reason.
    /// </summary>
    public string? CauseOfLoss { get; set; }

    /// <summary>Null where the device is no Arduino on a serial port.</summary>
    public Bootloader? Bootloader { get; private set; }

    /// <summary>Counts the openings. When it changes, the device may have been reset.</summary>
    public int Openings { get; private set; }

    /// <summary>
    /// The link that the driver's `link` key names, shared with the other drivers that name it. Does no I/O.
    /// </summary>
    public static Link For(DriverContext context, LinkDefaults defaults)
    {
        LinkSpec spec = context.NamedLink();
        Link link = context.Host.Shared(spec.Name, () => new Link(spec, defaults, context.Host.Environment));
        link.Users.Add(context.Name);
        if (!AllOf(context.Host).Contains(link))
            AllOf(context.Host).Add(link);
        if (link.Defaults.Protocol != defaults.Protocol)
        {
            throw context.Settings.Error(
                "link",
                $"[links.{spec.Name}] already serves a {link.Defaults.Protocol} device. "
                    + "Give this one a link of its own."
            );
        }

        string place = LinkAddress.Canonical(spec.Address);
        if (!link.Address.IsSocket && context.Host.Shared(place, () => spec) is var first && first.Name != spec.Name)
        {
            throw spec.Settings.Error(
                "address",
                $"[links.{first.Name}] has the same port. Let both devices name one link, or correct the address."
            );
        }

        return link;
    }

    /// <summary>The links that a rig's drivers use.</summary>
    public static List<Link> AllOf(DriverHost host) => host.Shared("links", () => new List<Link>());

    /// <summary>Takes the link until the result is disposed. The same thread may take it again.</summary>
    public Held Hold(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();

        // A thread that asks without pause would otherwise keep a stop waiting.
        if (Volatile.Read(ref waiters) > 0 && !gate.IsHeldByCurrentThread)
            Thread.Sleep(1);
        Interlocked.Increment(ref waiters);
        try
        {
            while (!gate.TryEnter(5))
                cancellation.ThrowIfCancellationRequested();
            return new Held(gate);
        }
        finally
        {
            Interlocked.Decrement(ref waiters);
        }
    }

    /// <summary>
    /// Opens the link if it is closed. One that was open before is given `reconnect_ms` to come back.
    /// </summary>
    public void Connect(CancellationToken cancellation) =>
        policies.Reconnect(
            () =>
            {
                using (Hold(cancellation))
                    Opened(cancellation);
            },
            cancellation
        );

    public void Write(ReadOnlySpan<byte> bytes, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        IWire open = Opened(cancellation);
        Bootloader?.AwaitExit(Stopwatch.GetElapsedTime(openedAt), cancellation);
        writes++;
        environment.Trace?.Invoke(Spec.Name, true, bytes.ToArray());
        try
        {
            open.Write(bytes, cancellation);
        }
        catch (IOException failure)
        {
            throw Broken(failure);
        }
    }

    /// <summary>
    /// Copies what has arrived, waiting for the first byte. Returns 0 if none came. A wait of zero only looks.
    /// </summary>
    public int Read(Span<byte> buffer, TimeSpan wait, CancellationToken cancellation)
    {
        int count = 0;
        if (HasInput(wait, cancellation))
        {
            while (count < buffer.Length && received.TryDequeue(out byte next))
                buffer[count++] = next;
        }

        return count;
    }

    /// <summary>Waits for a byte until cancelled. For use inside <see cref="Await"/>.</summary>
    public byte ReadByte(CancellationToken cancellation)
    {
        while (received.Count == 0)
        {
            cancellation.ThrowIfCancellationRequested();
            HasInput(TimeSpan.FromMilliseconds(50), cancellation);
        }

        return received.Dequeue();
    }

    public bool HasInput(TimeSpan wait, CancellationToken cancellation)
    {
        if (received.Count > 0)
            return true;
        IWire open = Opened(cancellation);
        ReadOnlySpan<byte> bytes;
        try
        {
            bytes = open.Read(wait > TimeSpan.Zero ? wait : TimeSpan.Zero, cancellation);
        }
        catch (IOException failure)
        {
            throw Broken(failure);
        }

        if (!bytes.IsEmpty)
            environment.Trace?.Invoke(Spec.Name, false, bytes.ToArray());
        foreach (byte next in bytes)
            received.Enqueue(next);
        return !bytes.IsEmpty;
    }

    /// <summary>
    /// Throws input away until none has come for <paramref name="quiet"/>, and says whether there was any.
    /// </summary>
    public bool Discard(TimeSpan quiet, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        bool any = false;
        while (HasInput(quiet, cancellation) && Stopwatch.GetElapsedTime(start) < quiet + (4 * Timeout))
        {
            cancellation.ThrowIfCancellationRequested();
            received.Clear();
            any = true;
        }

        return any;
    }

    /// <summary>
    /// Reads the reply to <paramref name="request"/>. Throws <see cref="ReplyException"/> after the timeout plus
    /// <paramref name="extra"/>.
    /// </summary>
    public T Await<T>(
        string request,
        Func<CancellationToken, T> read,
        CancellationToken cancellation,
        TimeSpan extra = default
    ) => policies.Within(Timeout + extra, request, read, cancellation);

    /// <summary>
    /// Holds the link, and repeats the attempt after each <see cref="ReplyException"/>, reporting it. The attempt must
    /// be safe to repeat, and must itself see that the link is in step. When the retries are spent, the device has
    /// failed.
    /// </summary>
    public T Retry<T>(string device, Func<T> attempt, CancellationToken cancellation)
    {
        using Held held = Hold(cancellation);
        return Repeat(device, attempt, cancellation);
    }

    /// <summary>
    /// <see cref="Retry"/> for an attempt that takes the link itself. Each retry waits until the link's other users
    /// have finished, so a device that fails for good holds none of them up.
    /// </summary>
    public void RetryAfterOthers(string device, Action attempt, CancellationToken cancellation)
    {
        int tries = 0;
        Repeat(
            device,
            () =>
            {
                if (tries++ > 0)
                    AwaitIdle(cancellation);
                attempt();
                return true;
            },
            cancellation
        );
    }

    /// <summary>Waits until nobody has written to the link for a moment.</summary>
    public void AwaitIdle(CancellationToken cancellation)
    {
        for (int seen = -1; ; TimeProvider.System.Sleep(IdleTime, cancellation))
        {
            using Held held = Hold(cancellation);
            if (writes == seen && Volatile.Read(ref waiters) == 0)
                return;
            seen = writes;
        }
    }

    public DeviceException Failed(string device, ReplyException failure)
    {
        string usual = Address.IsSerial
            ? $"Check its power and cable, and that it is on {Address} at {Format.Baud} baud."
            : $"Check that it is the device at {Address}, and that no other program is using it.";
        string cure = failure.Cure ?? usual;
        return new DeviceException(device, $"{failure.Message}. {cure}", failure) { Cure = cure };
    }

    public void Report(string device, string what) => environment.Report(new Incident(device, what));

    /// <summary>
    /// Starts afresh at another speed and with little patience, to find what a silent device answers to. A serial port
    /// stays open, since opening it would reset the board again.
    /// </summary>
    public void Retune(int baud, string? terminator, CancellationToken cancellation)
    {
        using Held held = Hold(cancellation);
        Format = Format with { Baud = baud };
        Terminator = terminator;
        Retries = 0;
        BootTime = SearchTimeout;
        Timeout = Timeout < SearchTimeout ? Timeout : SearchTimeout;
        if (wire is not SerialWire serial || !serial.TrySetBaud(baud))
            Close();
        openedAt = Stopwatch.GetTimestamp();
        Openings = Openings + 1;

        // The device may hold the start of a command from an earlier try.
        if (terminator is not null)
            Write(Encoding.ASCII.GetBytes(terminator), cancellation);
        Discard(TimeSpan.FromMilliseconds(50), cancellation);
        Bootloader = null;
    }

    /// <summary>The next use opens the link again.</summary>
    public void Close()
    {
        using Held held = Hold(CancellationToken.None);
        wire?.Dispose();
        wire = null;
        received.Clear();
    }

    public void Dispose()
    {
        disposed = true;
        Close();
    }

    private IWire Opened(CancellationToken cancellation)
    {
        if (disposed)
            throw new DeviceException(Name, "it has been closed. Open the rig again.");
        if (wire is not null)
            return wire;
        try
        {
            wire =
                Address.IsSocket ? TcpWire.Open(Address, cancellation)
                : Address.IsUsbtmc ? new UsbtmcWire(UsbtmcFile.Open(Address.Place, Timeout), Timeout)
                : SerialWire.Open(Address.Place, Format);
        }
        catch (IOException failure)
        {
            throw new DeviceException(Name, failure.Message, failure) { Cure = (failure as PortException)?.Cure };
        }

        openedAt = Stopwatch.GetTimestamp();
        Openings++;
        if (Defaults.MayBeArduino && wire is SerialWire { RaisedDtr: bool raisedDtr })
        {
            Bootloader = new Bootloader(this, raisedDtr);
            CauseOfLoss = raisedDtr ? Bootloader.CauseOfLoss : CauseOfLoss;
        }

        return wire;
    }

    private T Repeat<T>(string device, Func<T> attempt, CancellationToken cancellation)
    {
        try
        {
            T result = policies.Retry(device, attempt, cancellation);
            Understood = true;
            return result;
        }
        catch (ReplyException failure)
        {
            cancellation.ThrowIfCancellationRequested();
            throw Failed(device, failure);
        }
    }

    /// <summary>A broken port is never written to again: that is what makes closing it hang.</summary>
    private DeviceException Broken(IOException failure)
    {
        Close();
        string cause = failure.Message.TrimEnd('.');
        string problem = $"the connection to {Address} broke ({cause}). Check the cable and the device's power.";
        return new DeviceException(Name, problem, failure) { StateLost = true };
    }

    internal readonly struct Held(Lock gate) : IDisposable
    {
        public void Dispose() => gate.Exit();
    }
}
