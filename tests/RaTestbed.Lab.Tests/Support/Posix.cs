using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace RaTestbed.Lab.Tests;

/// <summary>Does to a child process what a user or the system would. The numbers are Linux's.</summary>
internal static partial class Posix
{
    public const int HangUp = 1;
    public const int Interrupt = 2;
    public const int Kill = 9;
    public const int Terminate = 15;
    public const int Continue = 18;
    public const int Freeze = 19;

    private const int FileSizeLimit = 1;
    private const int WriteWithoutWaiting = 0x801;

    /// <summary>
    /// What makes `env` start a program with the signals of a terminal, whatever its parent ignores. A write past the
    /// limit only fails.
    /// </summary>
    public static readonly string[] AsFromTerminal = ["--default-signal=INT,HUP", "--ignore-signal=XFSZ"];

    public static void Send(this Process process, int signal) => _ = kill(process.Id, signal);

    /// <summary>No file of the process grows any more, as on a full disk.</summary>
    public static void FillDisk(this Process process) => _ = prlimit(process.Id, FileSizeLimit, [0, 0], 0);

    /// <summary>Fills the pipes of its output and errors, as a pager or a paused terminal does.</summary>
    public static void BlockOutput(this Process process)
    {
        foreach (int stream in new[] { 1, 2 })
        {
            int pipe = open(Encoding.ASCII.GetBytes($"/proc/{process.Id}/fd/{stream}\0"), WriteWithoutWaiting);
            if (pipe < 0)
                throw new IOException("The process's output cannot be opened.");
            while (write(pipe, [(byte)' '], 1) > 0) { }
            _ = close(pipe);
        }
    }

    [DllImport("libc")]
    private static extern int open([In] byte[] path, int flags);

    [DllImport("libc")]
    private static extern nint write(int descriptor, [In] byte[] bytes, nuint count);

    [DllImport("libc")]
    private static extern int close(int descriptor);

    [DllImport("libc")]
    private static extern int kill(int process, int signal);

    [DllImport("libc")]
    private static extern int prlimit(int process, int resource, [In] nuint[] limits, nint old);
}
