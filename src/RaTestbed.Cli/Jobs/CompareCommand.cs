using System.CommandLine;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Lab;
using RaTestbed.Records;

namespace RaTestbed.Cli;

internal static class CompareCommand
{
    private static readonly Argument<string[]> Ids = new("ids")
    {
        Description = "Runs, sweeps and campaigns, such as run-7, 7 or last, and ranges such as 7..30.",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Option<string?> Output = new("--output", "-o")
    {
        Description = "The folder to write. [default: reports/comparison in the data folder, replaced each time]",
        HelpName = "DIR",
    };
    private static readonly Option<bool> Force = new("--force")
    {
        Description = "Replace a comparison in that folder.",
    };
    private static readonly Option<bool> Beams = new("--beams")
    {
        Description = $"Draw each scene's beams, even where there are more than {ComparisonFiles.FewScenes} scenes.",
    };
    private static readonly Option<bool> Predicted = new("--predicted")
    {
        Description = "Draw what was predicted for the codes that were set, in place of the ideal model.",
    };

    public static Command Create()
    {
        Command command = new(
            "compare",
            "Set stored runs and sweeps side by side, in a table and in figures for a paper."
        )
        {
            Ids,
            Output,
            Force,
            Beams,
            Predicted,
            CommonOptions.Data,
            CommonOptions.Json,
        };
        command.SetAction(Run);
        return command.WithExamples(
            "compare run-2 run-3",
            "compare campaign-1 --output figures",
            "compare 2..40",
            "compare sweep-8 sweep-9"
        );
    }

    private static int Run(ParseResult parsed)
    {
        RunStore store = RunsCommand.Store(parsed);
        string[] words = parsed.GetValue(Ids)!;
        if (Array.Find(words, word => word.StartsWith("--", StringComparison.Ordinal)) is { } unknown)
            throw new InputException($"There is no option '{unknown}'. See --help.");
        StoredReports reports = new(store);
        JobComparison comparison = reports.Compare(words);
        ComparisonFiles files = reports.Figures(comparison, parsed.GetValue(Predicted), parsed.GetValue(Beams));
        string? given = parsed.GetValue(Output);
        string folder = given ?? store.ReportFolder("comparison");
        string[] paths = files.Save(folder, replace: given is null || parsed.GetValue(Force));
        JobLauncher.Answer(
            parsed,
            () =>
            {
                JsonObject document = ComparisonTable.ToJson(comparison, files.Notes);
                document["files"] = new JsonArray([.. paths.Select(path => JsonValue.Create(Path.GetFullPath(path)))]);
                return document;
            },
            page =>
            {
                ComparisonTable.Print(page, comparison);
                page.Labelled("Note", Spectre.Console.Color.Yellow, files.Notes);
                page.Line($"Wrote to {folder}: {string.Join(", ", paths.Select(path => Path.GetFileName(path)))}");
            }
        );
        return ExitStatus.Done;
    }
}
