using System.Runtime.InteropServices;
using System.Text;

namespace RaTestbed.Devices;

/// <summary>
/// SerialPort marks a port as exclusive. A real port loses the mark when it is closed, but a pseudo-terminal keeps it
/// after its user is killed, and then only root can open it. So there the mark is taken off. The rig's lock still keeps
/// controllers apart.
/// </summary>
internal static class TerminalSharing
{
    // O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC, and TIOCNXCL.
    private const int OpenFlags = 0x2 | 0x100 | 0x800 | 0x80000;
    private const nuint NotExclusive = 0x540D;

    public static void Open(string name, Action openPort)
    {
        bool pseudo =
            OperatingSystem.IsLinux() && LinkAddress.Canonical(name).StartsWith("/dev/pts/", StringComparison.Ordinal);
        int side = pseudo ? open(Encoding.UTF8.GetBytes($"{name}\0"), OpenFlags) : -1;
        try
        {
            openPort();
        }
        finally
        {
            if (side >= 0)
            {
                _ = ioctl(side, NotExclusive);
                _ = close(side);
            }
        }
    }

    [DllImport("libc")]
    private static extern int open([In] byte[] path, int flags);

    [DllImport("libc")]
    private static extern int ioctl(int descriptor, nuint request);

    [DllImport("libc")]
    private static extern int close(int descriptor);
}
