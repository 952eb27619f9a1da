using System.CommandLine;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Cli;

internal static class PatternsCommand
{
    private static readonly Option<string[]> Rotations = NumberOptions.List(
        "--rotation",
        "DEG",
        "Where the elements are held: one angle for all, or one for each. [default: 0]"
    );
    private static readonly Option<double?> Step = NumberOptions.Angle(
        "--step",
        "The step between directions. [default: 5]"
    );

    public static Command Create()
    {
        Command command = new("patterns", "Measure each element's own gain and phase pattern in the array.")
        {
            Rotations,
            ProbeRange.From,
            ProbeRange.To,
            Step,
        };
        command.SetAction(Run);
        return command
            .StartsJob()
            .WithExamples(
                "patterns --rig rig.toml --dry-run",
                "patterns --rig rig.toml --rotation -30 --from 20 --to 160 --step 10",
                "runs export last --format patterns --output measured"
            );
    }

    private static int Run(ParseResult parsed)
    {
        double[]? rotationsDeg = NumberOptions.Text(parsed, Rotations) is { } angles
            ? NumberText.ParseAngles(angles, Rotations.Name)
            : null;
        return JobLauncher.Start(
            parsed,
            PatternsJob.Of(
                rotationsDeg,
                parsed.GetValue(ProbeRange.From),
                parsed.GetValue(ProbeRange.To),
                parsed.GetValue(Step)
            )
        );
    }
}
