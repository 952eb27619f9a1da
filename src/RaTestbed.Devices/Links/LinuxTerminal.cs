using System.Runtime.InteropServices;
using System.Text;

namespace RaTestbed.Devices;

/// <summary>A second handle on a serial port while it is being opened, for what SerialPort cannot set.</summary>
internal sealed class LinuxTerminal : IDisposable
{
    // O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC, TIOCNXCL and HUPCL, and where struct termios has c_cflag.
    private const int OpenFlags = 0x2 | 0x100 | 0x800 | 0x80000;
    private const nuint NotExclusive = 0x540D;
    private const int HangUpOnClose = 0x400;
    private const int ControlFlagsAt = 2;
    private const int TermiosWords = 64;

    private readonly int descriptor;

    private LinuxTerminal(int descriptor) => this.descriptor = descriptor;

    /// <summary>Null on other systems, and where the port cannot be opened.</summary>
    public static LinuxTerminal? TryOpen(string name) =>
        OperatingSystem.IsLinux() && open(Encoding.UTF8.GetBytes($"{name}\0"), OpenFlags) is >= 0 and int descriptor
            ? new(descriptor)
            : null;

    /// <summary>
    /// Linux raises DTR at every opening, and a rise resets an Arduino. So the port is told to leave DTR high when it
    /// is closed, which it remembers until it is unplugged.
    /// </summary>
    /// <returns>Whether it had still to be told, so that this opening has raised DTR.</returns>
    public bool KeepDtrHigh()
    {
        int[] termios = new int[TermiosWords];
        if (tcgetattr(descriptor, termios) != 0 || (termios[ControlFlagsAt] & HangUpOnClose) == 0)
            return false;
        termios[ControlFlagsAt] &= ~HangUpOnClose;
        _ = tcsetattr(descriptor, 0, termios);
        return true;
    }

    /// <summary>
    /// Takes off the mark with which SerialPort makes a port exclusive. A real port loses it when it is closed, but a
    /// pseudo-terminal keeps it after its user is killed, and then only root can open it.
    /// </summary>
    public void Share() => _ = ioctl(descriptor, NotExclusive);

    public void Dispose() => _ = close(descriptor);

    [DllImport("libc")]
    private static extern int open([In] byte[] path, int flags);

    [DllImport("libc")]
    private static extern int ioctl(int descriptor, nuint request);

    [DllImport("libc")]
    private static extern int tcgetattr(int descriptor, [Out] int[] termios);

    [DllImport("libc")]
    private static extern int tcsetattr(int descriptor, int when, [In] int[] termios);

    [DllImport("libc")]
    private static extern int close(int descriptor);
}
