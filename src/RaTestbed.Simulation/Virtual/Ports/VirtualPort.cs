using System.Diagnostics;
using System.Text;

namespace RaTestbed.Simulation;

/// <summary>
/// Serves one virtual device on a pseudo-terminal or a loopback socket, on a thread of its own, with the faults of real
/// cables.
/// </summary>
internal sealed class VirtualPort : IDisposable
{
    private const int TickMs = 5;

    private readonly Lock gate = new();
    private readonly string? serialPath;
    private readonly int tcpPort;
    private ServingThread? serving;
    private long resetAt;
    private bool booting;
    private TimeSpan? heldFor;
    private PseudoTerminal? terminal;

    /// <summary>Makes a serial port at <paramref name="serialPath"/>, or a socket where that is null.</summary>
    public VirtualPort(VirtualDevice device, string? serialPath)
    {
        Device = device;
        this.serialPath = serialPath;
        IPortEnd end = MakeEnd();
        Address = end.Address;
        tcpPort = (end as LoopbackSocket)?.Port ?? 0;
        Start(end);
    }

    public VirtualDevice Device { get; }

    public string Address { get; }

    /// <summary>Given the bytes last received, as Latin-1, says what happens to the reply.</summary>
    public Func<string, Mishap> Mishaps { get; set; } = _ => Mishap.None;

    /// <summary>Is told of all that arrives, as Latin-1.</summary>
    public Action<string>? Heard { get; set; }

    public TimeSpan Lateness { get; set; } = TimeSpan.FromSeconds(1);

    /// <summary>How long the device is deaf after a reset.</summary>
    public TimeSpan BootTime { get; set; }

    /// <summary>How long a byte that comes during the boot keeps it deaf, as in a Mega's bootloader.</summary>
    public TimeSpan? BootloaderHold { get; set; }

    /// <summary>As an Arduino does on Windows, where every closing drops DTR.</summary>
    public bool ResetsOnOpen { get; set; }

    /// <summary>From now on it resets when DTR rises, as an Arduino that has just been plugged into Linux.</summary>
    public void ResetOnDtr() => terminal!.FitDtr();

    /// <summary>As after a dip in its supply: the device loses its state, and boots.</summary>
    public void Reset()
    {
        lock (gate)
        {
            Device.Reset();
            booting = true;
            heldFor = null;
            resetAt = Stopwatch.GetTimestamp();
        }
    }

    public void Unplug()
    {
        if (serving is not var (thread, stop))
            return;
        serving = null;
        stop.Cancel();
        thread.Join();
        stop.Dispose();
    }

    /// <summary>It comes back at the same address, having lost its power.</summary>
    public void Plug()
    {
        Reset();
        Start(MakeEnd());
    }

    public void Dispose() => Unplug();

    private IPortEnd MakeEnd() => serialPath is null ? new LoopbackSocket(tcpPort) : new PseudoTerminal(serialPath);

    private void Start(IPortEnd end)
    {
        terminal = end as PseudoTerminal;
        var stop = new CancellationTokenSource();
        var thread = new Thread(() => Serve(end, stop.Token)) { IsBackground = true, Name = "virtual device" };
        serving = new(thread, stop);
        thread.Start();
    }

    private void Serve(IPortEnd end, CancellationToken stop)
    {
        using (end)
        {
            byte[] buffer = new byte[4096];
            for (int openings = 0; !stop.IsCancellationRequested; openings = end.Openings)
            {
                int? rises = terminal?.DtrRises;
                int count = end.Read(buffer, TickMs);
                if ((end.Openings != openings && ResetsOnOpen) || terminal?.DtrRises != rises)
                    Reset();
                string heard = Encoding.Latin1.GetString(buffer, 0, count);
                if (count > 0)
                    Heard?.Invoke(heard);
                foreach (byte[] reply in Replies(buffer.AsSpan(0, count), end, end.Openings != openings))
                    Deliver(reply, count > 0 ? Mishaps(heard) : Mishap.None, end, stop);
            }
        }
    }

    private byte[][] Replies(ReadOnlySpan<byte> bytes, IPortEnd end, bool opened)
    {
        lock (gate)
        {
            if (booting && Stopwatch.GetElapsedTime(resetAt) < (heldFor ?? BootTime))
            {
                if (!bytes.IsEmpty && BootloaderHold is not null)
                {
                    heldFor = BootloaderHold;
                    resetAt = Stopwatch.GetTimestamp();
                }

                return [];
            }

            if (booting)
                Device.Boot();
            booting = false;
            if (opened)
                Device.ForgetInput();

            // At a wrong speed nothing is understood, and only noise is heard back.
            if (!bytes.IsEmpty && Device.Baud is { } own && end.Baud is { } other && own != other)
            {
                return
                [
                    [0xF8, 0x80],
                ];
            }
            Device.Tick();
            foreach (byte next in bytes)
                Device.Receive(next);
            return Device.TakeReplies();
        }
    }

    private void Deliver(byte[] reply, Mishap mishap, IPortEnd end, CancellationToken stop)
    {
        int half = reply.Length / 2;
        int text = reply.AsSpan().TrimEnd("\r\n"u8).Length;
        (byte[] first, TimeSpan pause, byte[] rest) = mishap switch
        {
            Mishap.Lost => ([], TimeSpan.Zero, []),
            Mishap.Late => ([], Lateness, reply),
            Mishap.Split => (reply[..half], TimeSpan.FromMilliseconds(10), reply[half..]),
            Mishap.SplitLate => (reply[..half], Lateness, reply[half..]),
            Mishap.Garbled => (
                [.. reply.Select((value, i) => i == text / 2 ? (byte)(value ^ 0x80) : value)],
                TimeSpan.Zero,
                []
            ),
            Mishap.NoTerminator => (reply[..text], TimeSpan.Zero, []),
            Mishap.DoubledTerminator => (reply, TimeSpan.Zero, reply[text..]),
            _ => (reply, TimeSpan.Zero, Array.Empty<byte>()),
        };
        if (first.Length > 0)
            end.Write(first);
        if (rest.Length > 0 && !stop.WaitHandle.WaitOne(pause))
            end.Write(rest);
    }

    private readonly record struct ServingThread(Thread Thread, CancellationTokenSource Stop);
}
