using System.CommandLine;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Lab;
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

    private static readonly Option<double?> Effort = NumberOptions.Number(
        "--effort",
        "Try up to this many times as many poses, from 0.1 to 10. [default: 1]"
    );

    private static readonly Option<string[]> Methods = NumberOptions.List(
        "--method",
        "best|paper",
        "The optimizer. best,paper runs both, as a campaign. [default: best]"
    );

    private static readonly Option<string[]> Schemes = NumberOptions.List(
        "--scheme",
        "ra|foa",
        "ra turns the elements, and foa holds them at broadside. ra,foa runs both, as a campaign. [default: ra]"
    );

    private static readonly Option<string?> Design = new("--design")
    {
        Description = "Set your own rotations_deg and, if wanted, weights, from JSON as `solve --json` writes it.",
        HelpName = "FILE",
    };

    private static readonly Option<string?> Batch = new("--batch")
    {
        Description = "Run a campaign over a JSON array of { signals, interferers, cap_db }, unattended.",
        HelpName = "FILE",
    };

    private static readonly Option<int?> Repeat = new("--repeat")
    {
        Description = "Make each run so many times, as a campaign. [default: 1]",
        HelpName = "N",
    };

    public static Command Create()
    {
        Command command = new("run", "Design a beam, set it on the rig, and check it with fresh readings.");
        SceneOptions.AddTo(command);
        command.SetAction(parsed => JobLauncher.Start(parsed, Read(parsed)));
        return command
            .StartsJob(OpenLoop, Tolerance, Effort, Methods, Schemes, Design, Batch, Repeat)
            .WithExamples(
                "run --signals 55,60 --interferers 20,160",
                "run --rig rig.toml --signals 70 --interferers 110..120 --cap-db -15",
                "run --rig rig.toml --signals 55,60 --interferers 20,160 --dry-run",
                "run --signals 40 --scheme foa",
                "run --signals 60 --interferers 100 --design mine.json",
                "run --batch scenes.json --scheme ra,foa --repeat 3"
            );
    }

    private static Job Read(ParseResult parsed)
    {
        Scheme[] schemes = [.. Words(parsed, Schemes, "ra").Select(RunChoices.SchemeOf)];
        string[] methods = Words(parsed, Methods, RunChoices.BestMethod);
        string? batch = parsed.GetValue(Batch);
        GivenDesign? design = parsed.GetValue(Design) is { } path ? DesignFile.Read(path) : null;
        int? repeats = parsed.GetValue(Repeat);
        if (batch is null && repeats is null && schemes is [var scheme] && methods is [var method])
        {
            RunOptions run = new(
                SceneOptions.Read(parsed),
                parsed.GetValue(OpenLoop),
                PaperMethod: RunChoices.IsPaper(method)
            )
            {
                Scheme = scheme,
                Effort = parsed.GetValue(Effort) ?? 1,
            };
            return new RunJob(run with { ToleranceDb = parsed.GetValue(Tolerance) ?? run.ToleranceDb }).With(design);
        }

        return new CampaignJob(
            new(
                batch is null ? [new(SceneOptions.Read(parsed))] : Scenes(parsed, batch),
                schemes,
                methods,
                repeats ?? 1
            )
            {
                OpenLoop = parsed.GetValue(OpenLoop),
                ToleranceDb = parsed.GetValue(Tolerance),
                Effort = parsed.GetValue(Effort) ?? 1,
                File = batch,
                Design = design,
            }
        );
    }

    private static List<CampaignScene> Scenes(ParseResult parsed, string batch)
    {
        if (
            (NumberOptions.Text(parsed, SceneOptions.Signals) ?? NumberOptions.Text(parsed, SceneOptions.Interferers))
            is not null
        )
        {
            throw new InputException("--batch gives the directions, so --signals and --interferers do not go with it.");
        }
        return BatchFile.Read(batch, SceneOptions.ReadCap(parsed), Checked, warning =>
            Shell.Say($"Warning: {warning}")
        );

        static CampaignScene Checked(BatchEntry entry)
        {
            SceneRules.Check(entry.Scene);
            return new(entry.Scene, entry.Elements);
        }
    }

    private static string[] Words(ParseResult parsed, Option<string[]> option, string fallback) =>
        (NumberOptions.Text(parsed, option) ?? fallback).Split([',', ' '], StringSplitOptions.RemoveEmptyEntries);
}
