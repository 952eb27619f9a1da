using System.CommandLine;

namespace RaTestbed.Cli;

/// <summary>Options that mean the same in every command that has them.</summary>
internal static class CommonOptions
{
    public static Option<bool> Json { get; } =
        new("--json") { Description = "Write one JSON document to standard output, and all else to standard error." };

    public static Option<string?> Rig { get; } =
        new("--rig") { Description = "The rig file. Without one, a simulated rig of 15 elements.", HelpName = "FILE" };

    public static Option<string> Data { get; } =
        new("--data")
        {
            Description = "The folder for calibrations, runs and reports.",
            HelpName = "DIR",
            DefaultValueFactory = _ => "ratestbed-data",
        };
}
