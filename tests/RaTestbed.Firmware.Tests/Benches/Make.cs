using System.Collections.Concurrent;

namespace RaTestbed.Firmware.Tests;

/// <summary>Builds the firmware as a user does.</summary>
internal static class Make
{
    private static readonly ConcurrentDictionary<string, Lazy<Finished>> Made = new();

    public static string Folder { get; } = Checkout.PathOf("firmware-protocol");

    /// <summary>Runs `make` once for each list of arguments, and returns what it printed.</summary>
    public static string Run(params string[] arguments)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The firmware's tests run on Linux.");
        string make = Outside.Require("make", "make");
        Outside.Require("cc", "gcc");
        Finished made = Made.GetOrAdd(string.Join(' ', arguments), _ =>
            new(() => Tool.Finish(Tool.Start(make, Folder, ["-s", .. arguments]), limitSeconds: 1800))
        ).Value;
        Assert.True(made.Status == 0, made.Output + made.Errors);
        return made.Output.TrimEnd();
    }
}
