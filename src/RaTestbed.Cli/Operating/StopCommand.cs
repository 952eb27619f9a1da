using System.CommandLine;
using RaTestbed.Devices;
using RaTestbed.Lab;
using RaTestbed.Records;

namespace RaTestbed.Cli;

internal static class StopCommand
{
    private static readonly Option<string?> Rig = new("--rig")
    {
        Description = "The rig file. Without one, every controller that uses the data folder is stopped.",
        HelpName = "FILE",
    };

    public static Command Create()
    {
        Command command = new(
            "stop",
            "Stop any job, hold all motors, set the attenuators to maximum and switch the RF off."
        )
        {
            Rig,
            CommonOptions.Data,
            CommonOptions.Json,
        };
        command.SetAction(Run);
        return command.WithExamples("stop --rig rig.toml", "stop");
    }

    private static int Run(ParseResult parsed)
    {
        // Ctrl-C does not cut a stop short.
        using Interruption ignored = new();
        StopResult result = Testbed.StopOthers(RigSession.Options(parsed));
        string account = string.Join(
            '\n',
            [
                .. result.Actions,
                .. result.NotSafe,
                result switch
                {
                    { Obeyed: true } => Safety.Obeyed(result.RfLeftOn is [] ? null : string.Join(' ', result.RfLeftOn)),
                    { NotSafe: [] } => "Nothing was stopped: no controller is using this data folder. "
                        + "To make a real rig safe, name it with --rig.",
                    { OnlyMisread: true } =>
                        "THE RIG MAY NOT BE SAFE. Check those parts by hand, and correct the file.",
                    _ => $"{Safety.Alarm} Switch that part off by hand.",
                },
                .. result.Obeyed ? [] : result.RfLeftOn,
            ]
        );
        bool json = parsed.GetValue(CommonOptions.Json);
        if (json)
            Console.WriteLine(Documents.Text(LabDocuments.Of(result)));
        if (result.Warning is { } fault)
            Shell.Say($"Warning: {fault}");
        if (json || !result.Obeyed)
            Shell.Say(account);
        else
            Console.WriteLine(account);
        return result switch
        {
            { Obeyed: true } => ExitStatus.Done,
            { NotSafe: [] } => ExitStatus.NotPassed,
            { OnlyMisread: true } => ExitStatus.BadInput,
            _ => ExitStatus.DeviceFault,
        };
    }
}
