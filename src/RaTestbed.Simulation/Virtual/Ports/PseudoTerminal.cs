using System.Runtime.InteropServices;
using System.Text;

namespace RaTestbed.Simulation;

/// <summary>
/// The device's end of a Linux pseudo-terminal. A link at a path of the caller's choice leads to the other end, as
/// udev's do.
/// </summary>
internal sealed class PseudoTerminal : IPortEnd
{
    // O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC. A child process that inherited this end would keep the port plugged
    // in.
    private const int OpenFlags = 0x2 | 0x100 | 0x800 | 0x80000;
    private const short Readable = 0x1;
    private const short HungUp = 0x10;
    private const int TermiosSize = 256;
    private const int ControlFlagsAt = 8;
    private const int BaudMask = 0x100F;
    private const int HighBauds = 0x1000;
    private const int HangUpOnClose = 0x400;

    private static readonly int[] Low =
    [
        0,
        50,
        75,
        110,
        134,
        150,
        200,
        300,
        600,
        1200,
        1800,
        2400,
        4800,
        9600,
        19_200,
        38_400,
    ];
    private static readonly int[] High =
    [
        0,
        57_600,
        115_200,
        230_400,
        460_800,
        500_000,
        576_000,
        921_600,
        1_000_000,
        1_152_000,
        1_500_000,
        2_000_000,
        2_500_000,
        3_000_000,
        3_500_000,
        4_000_000,
    ];

    private readonly int master;
    private readonly byte[] termios = new byte[TermiosSize];
    private bool inUse;
    private volatile bool dtr = true;

    public PseudoTerminal(string path)
    {
        byte[] name = new byte[128];
        master = posix_openpt(OpenFlags);
        bool made = master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0;
        if (!made || ptsname_r(master, name, name.Length) != 0 || tcgetattr(master, termios) != 0)
            throw new IOException($"No pseudo-terminal can be made: {Marshal.GetLastPInvokeErrorMessage()}.");
        cfmakeraw(termios);
        _ = tcsetattr(master, 0, termios);

        // Only after a first closing does this end show whether the other is open.
        _ = close(open(name, OpenFlags));
        Address = path;
        File.CreateSymbolicLink(path, Encoding.ASCII.GetString(name).TrimEnd('\0'));
    }

    public string Address { get; }

    public int Openings { get; private set; }

    /// <summary>Counts the openings that would have raised DTR on a real port.</summary>
    public int DtrRises { get; private set; }

    public int? Baud
    {
        get
        {
            int code = ControlFlags & BaudMask;
            return (code >= HighBauds ? High[code - HighBauds] : Low[code]) is > 0 and int baud ? baud : null;
        }
    }

    private int ControlFlags => tcgetattr(master, termios) == 0 ? BitConverter.ToInt32(termios, ControlFlagsAt) : 0;

    /// <summary>
    /// Makes it like a port just plugged in: DTR is low, and falls at each closing while HUPCL is set.
    /// </summary>
    public void FitDtr()
    {
        byte[] fresh = new byte[TermiosSize];
        _ = tcgetattr(master, fresh);
        BitConverter
            .GetBytes(BitConverter.ToInt32(fresh, ControlFlagsAt) | HangUpOnClose)
            .CopyTo(fresh, ControlFlagsAt);
        _ = tcsetattr(master, 0, fresh);
        dtr = false;
    }

    public int Read(byte[] buffer, int waitMs)
    {
        var request = new PollRequest { Descriptor = master, Wanted = Readable };
        if (poll(ref request, 1, waitMs) < 0)
            return 0;
        bool wasInUse = inUse;
        inUse = (request.Found & HungUp) == 0;
        Openings += inUse && !wasInUse ? 1 : 0;
        if (inUse && !dtr)
        {
            DtrRises++;
            dtr = true;
        }
        else if (!inUse && (ControlFlags & HangUpOnClose) != 0)
        {
            dtr = false;
        }

        int count = (request.Found & Readable) != 0 ? (int)read(master, buffer, buffer.Length) : 0;
        if (count <= 0 && !inUse)
            Thread.Sleep(waitMs);
        return Math.Max(count, 0);
    }

    /// <summary>What does not fit is lost, as on a wire that nobody reads.</summary>
    public void Write(byte[] bytes) => _ = write(master, bytes, bytes.Length);

    public void Dispose()
    {
        File.Delete(Address);
        _ = close(master);
    }

    [DllImport("libc", SetLastError = true)]
    private static extern int posix_openpt(int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int grantpt(int descriptor);

    [DllImport("libc", SetLastError = true)]
    private static extern int unlockpt(int descriptor);

    [DllImport("libc", SetLastError = true)]
    private static extern int ptsname_r(int descriptor, [Out] byte[] name, nint size);

    [DllImport("libc", SetLastError = true)]
    private static extern int tcgetattr(int descriptor, [Out] byte[] termios);

    [DllImport("libc")]
    private static extern int tcsetattr(int descriptor, int when, [In] byte[] termios);

    [DllImport("libc")]
    private static extern void cfmakeraw([In, Out] byte[] termios);

    [DllImport("libc")]
    private static extern int open([In] byte[] path, int flags);

    [DllImport("libc")]
    private static extern int poll(ref PollRequest request, nuint count, int waitMs);

    [DllImport("libc")]
    private static extern nint read(int descriptor, [Out] byte[] buffer, nint count);

    [DllImport("libc")]
    private static extern nint write(int descriptor, [In] byte[] bytes, nint count);

    [DllImport("libc")]
    private static extern int close(int descriptor);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Found;
    }
}
