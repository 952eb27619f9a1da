using System.Diagnostics;
using System.Runtime.InteropServices;

namespace RaTestbed.Lab.Tests;

/// <summary>Does to a child process what a user or the system would. The numbers are Linux's.</summary>
internal static class Posix
{
    public const int HangUp = 1;
    public const int Interrupt = 2;
    public const int Kill = 9;
    public const int Terminate = 15;
    public const int Continue = 18;
    public const int Freeze = 19;

    private const int FileSizeLimit = 1;

    /// <summary>
    /// Starts `ratestbed` with the signals of a terminal, whatever the test runner ignores. A write past the limit only
    /// fails.
    /// </summary>
    public static Process Start(string folder, string[] words)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Signals are tested on Linux.");
        return Tool.Start(
            Outside.Require("env", "coreutils"),
            folder,
            ["--default-signal=INT,HUP", "--ignore-signal=XFSZ", Tool.Ratestbed, .. words]
        );
    }

    public static void Send(this Process process, int signal) => _ = kill(process.Id, signal);

    /// <summary>No file of the process grows any more, as on a full disk.</summary>
    public static void FillDisk(this Process process) => _ = prlimit(process.Id, FileSizeLimit, [0, 0], 0);

    [DllImport("libc")]
    private static extern int kill(int process, int signal);

    [DllImport("libc")]
    private static extern int prlimit(int process, int resource, [In] nuint[] limits, nint old);
}
