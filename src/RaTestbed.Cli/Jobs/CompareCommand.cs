using System.CommandLine;
using System.Text.Json.Nodes;
using RaTestbed.Core;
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
        string[] ids =
        [
            .. parsed
                .GetValue(Ids)!
                .SelectMany(word =>
                    word.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                )
                .SelectMany(word => Named(store, word)),
        ];
        var comparison = JobComparison.Of(store, ids);
        string? given = parsed.GetValue(Output);
        string folder = given ?? store.ReportFolder("comparison");
        string[] paths = new ComparisonFiles(comparison, new(parsed.GetValue(Predicted)), parsed.GetValue(Beams)).Save(
            folder,
            replace: given is null || parsed.GetValue(Force)
        );
        IReadOnlyList<string> notes = ComparisonNotes.Of(comparison);
        JobLauncher.Answer(
            parsed,
            () =>
                new JsonObject
                {
                    ["rows"] = ComparisonTable.ToJson(comparison),
                    ["notes"] = Texts(notes),
                    ["files"] = Texts(paths.Select(path => Path.GetFullPath(path))),
                },
            page =>
            {
                ComparisonTable.Print(page, comparison);
                page.Labelled("Note", Spectre.Console.Color.Yellow, notes);
                page.Line($"Wrote to {folder}: {string.Join(", ", paths.Select(path => Path.GetFileName(path)))}");
            }
        );
        return ExitStatus.Done;
    }

    private static JsonArray Texts(IEnumerable<string> texts) => [.. texts.Select(text => JsonValue.Create(text))];

    /// <summary>
    /// A range means its runs and sweeps. One that cannot be read is kept, so that it is refused by name.
    /// </summary>
    private static IEnumerable<string> Named(RunStore store, string word)
    {
        if (word.StartsWith("--", StringComparison.Ordinal))
            throw new InputException($"There is no option '{word}'. See --help.");
        if (word.Split("..") is not [string from, string to])
            return [word];
        long? first = NumberOf(from);
        long? last = NumberOf(to);
        if (!(first <= last))
            throw new InputException($"'{word}' is no range of jobs. Give the earlier one first, as in 7..30.");
        JobList list = store.List();
        return list
            .Jobs.Where(job => job.Options is RunJob or SweepJob)
            .Select(job => job.Id)
            .Concat(list.Unreadable.Where(job => job.Kind is "run" or "sweep").Select(job => job.Id))
            .Where(id => JobId.Number(id) >= first && JobId.Number(id) <= last);

        long? NumberOf(string id) => JobId.Number(id) ?? JobId.Number(store.Find(id)?.Id ?? "");
    }
}
