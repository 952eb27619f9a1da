using System.CommandLine;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Cli;

internal static class SweepCommand
{
    private static readonly Option<double?> Step = NumberOptions.Angle(
        "--step",
        "The step between directions. [default: 2]"
    );
    private static readonly Option<string?> OfRun = new("--run")
    {
        Description = "Sweep the beam of this stored run.",
        HelpName = "ID",
    };

    private static readonly Option<string?> Scheme = new("--scheme")
    {
        Description =
            "The beam's scheme. foa holds every element at broadside. A run of the other scheme is never taken.",
        HelpName = "ra|foa",
    };

    public static Command Create()
    {
        Command command = new(
            "sweep",
            "Measure the pattern of a beam: that of --run, a scene, the latest run, or else broadside."
        )
        {
            ProbeRange.From,
            ProbeRange.To,
            Step,
            OfRun,
            Scheme,
        };
        SceneOptions.AddTo(command);
        command.SetAction(Run);
        return command
            .StartsJob()
            .WithExamples(
                "sweep",
                "sweep --rig rig.toml --run run-7 --from 30 --to 150 --step 1",
                "sweep --signals 60 --interferers 100 --scheme foa"
            );
    }

    private static int Run(ParseResult parsed)
    {
        Scene? scene = SceneOptions.ReadIfGiven(parsed);
        if (scene is not null && parsed.GetValue(OfRun) is not null)
            throw new InputException("--run and a scene each name a beam. Give only one of them.");
        SweepOptions options = new(null, scene, parsed.GetValue(ProbeRange.From), parsed.GetValue(ProbeRange.To));
        options = options with { StepDeg = parsed.GetValue(Step) ?? options.StepDeg };
        SweepJob sweep = new(options)
        {
            BeamOf = parsed.GetValue(OfRun),
            AskedScheme = parsed.GetValue(Scheme) is { } word ? RunChoices.SchemeOf(word) : null,
        };
        return JobLauncher.Start(parsed, sweep);
    }
}
