using System.Diagnostics;

namespace RaTestbed.Lab.Tests;

// The part that needs xUnit. The benchmarks share the rest.
internal static partial class Posix
{
    /// <summary>Starts `ratestbed` as from a terminal.</summary>
    public static Process Start(string folder, string[] words)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Signals are tested on Linux.");
        return Tool.Start(Outside.Require("env", "coreutils"), folder, [.. AsFromTerminal, Tool.Ratestbed, .. words]);
    }
}
