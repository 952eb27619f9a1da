using System.CommandLine;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Cli;

internal static class RunCommand
{
    private static readonly Option<bool> OpenLoop = new("--open-loop")
    {
        Description = "Set the calibrated model's design, and only check it.",
    };

    private static readonly Option<double?> Tolerance = NumberOptions.Number(
        "--tolerance-db",
        "How far a signal may measure from its prediction. [default: 0.5]",
        "dB"
    );

    private static readonly Option<string> Method = new Option<string>("--method")
    {
        Description = "The optimizer. [default: best]",
    }.AcceptOnlyFromAmong("best", "paper");

    public static Command Create()
    {
        Command command = new("run", "Design a beam, set it on the rig, and check it with fresh readings.");
        SceneOptions.AddTo(command);
        command.SetAction(Run);
        return command
            .StartsJob(OpenLoop, Tolerance, Method)
            .WithExamples(
                "run --signals 55,60 --interferers 20,160",
                "run --rig rig.toml --signals 70 --interferers 110..120 --cap-db -15",
                "run --rig rig.toml --signals 55,60 --interferers 20,160 --dry-run"
            );
    }

    private static int Run(ParseResult parsed)
    {
        RunOptions options = new(
            SceneOptions.Read(parsed),
            parsed.GetValue(OpenLoop),
            PaperMethod: parsed.GetValue(Method) == "paper"
        );
        return JobLauncher.Start(
            parsed,
            new RunJob(options with { ToleranceDb = parsed.GetValue(Tolerance) ?? options.ToleranceDb })
        );
    }
}
