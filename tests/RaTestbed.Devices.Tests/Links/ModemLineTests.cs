using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>
/// A pseudo-terminal has no modem lines, so a preloaded library gives it some, and notes each change.
/// </summary>
public sealed class ModemLineTests
{
    /// <summary>Both lines start high, as Linux leaves them when a port is opened.</summary>
    private const string Lines = """
        #define _GNU_SOURCE
        #include <dlfcn.h>
        #include <stdarg.h>
        #include <stdio.h>
        #include <sys/ioctl.h>
        static int lines = TIOCM_DTR | TIOCM_RTS;
        int ioctl(int descriptor, unsigned long request, ...)
        {
            va_list rest;
            va_start(rest, request);
            int *argument = va_arg(rest, int *);
            va_end(rest);
            if (request == TIOCMGET)
                *argument = lines;
            else if (request == TIOCMSET) {
                lines = *argument;
                fprintf(stderr, "lines: DTR %d RTS %d\n", !!(lines & TIOCM_DTR), !!(lines & TIOCM_RTS));
            } else
                return ((int (*)(int, unsigned long, ...))dlsym(RTLD_NEXT, "ioctl"))(descriptor, request, argument);
            return 0;
        }
        """;

    [Fact]
    public void Opening_a_port_never_drops_DTR_or_RTS()
    {
        using Scratch scratch = new();
        scratch.Write("lines.c", Lines);
        string[] build = ["-shared", "-fPIC", "-o", "lines.so", "lines.c"];
        Assert.Equal(0, Tool.Finish(Tool.Start(Outside.Require("cc", "gcc"), scratch.Folder, build)).Status);
        using VirtualBench bench = new(Toml(shifters: TextShifters));
        scratch.Write("rig.toml", bench.Served.Document.ToText(scratch.Folder));

        string[] command = [$"LD_PRELOAD={scratch.PathOf("lines.so")}", Tool.Ratestbed, "move", "--rig", "rig.toml"];
        Finished moved = Tool.Finish(Tool.Start(Outside.Require("env", "coreutils"), scratch.Folder, command));

        Assert.True(moved.Status == 0, moved.Errors);
        Assert.Equal(
            ["lines: DTR 1 RTS 1"],
            moved.Errors.Split('\n').Where(line => line.StartsWith("lines:", StringComparison.Ordinal)).Distinct()
        );
    }
}
