using System.CommandLine;

namespace RaTestbed.Cli;

/// <summary>Options of the commands that drive a rig.</summary>
internal static class JobFlags
{
    public static Option<long> Seed { get; } =
        new("--seed")
        {
            Description = "Seeds the job's random choices. The store keeps it.",
            HelpName = "N",
            DefaultValueFactory = _ => Lab.Testbed.DefaultSeed,
        };

    public static Option<string?> Label { get; } =
        new("--label")
        {
            Description = "A short name for the job, shown in lists, reports and exports.",
            HelpName = "TEXT",
        };

    public static Option<string?> Note { get; } =
        new("--note") { Description = "What to remember with the job, such as the room's set-up.", HelpName = "TEXT" };

    public static Option<bool> DryRun { get; } =
        new("--dry-run")
        {
            Description =
                "Estimate the moves, readings and time on a simulated twin. It opens no port and writes nothing.",
        };

    public static Option<string?> Trace { get; } =
        new("--trace") { Description = "Add the bytes on each link to this file.", HelpName = "FILE" };

    /// <summary>Adds what every command that starts a job has.</summary>
    public static Command StartsJob(this Command command, params Option[] more) =>
        command.OnRig([.. more, Label, Note, Seed, DryRun]);

    /// <summary>Adds what every command that drives a rig has.</summary>
    public static Command OnRig(this Command command, params Option[] more)
    {
        foreach (Option option in (Option[])[CommonOptions.Rig, .. more, CommonOptions.Data, Trace, CommonOptions.Json])
            command.Add(option);
        return command;
    }
}
