using System.CommandLine;

namespace RaTestbed.Cli;

/// <summary>Options of the commands that step the probe through a range of directions.</summary>
internal static class ProbeRange
{
    public static Option<double?> From { get; } =
        NumberOptions.Angle("--from", "The probe's first direction. [default: its lowest]");

    public static Option<double?> To { get; } =
        NumberOptions.Angle("--to", "The probe's last direction. [default: its highest]");
}
