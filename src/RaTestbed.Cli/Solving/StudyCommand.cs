using System.CommandLine;
using System.Text.Json.Nodes;
using RaTestbed.Core;
using RaTestbed.Records;

namespace RaTestbed.Cli;

internal static class StudyCommand
{
    private const int MaxScenes = 100_000;

    private static readonly Option<int?> Scenes = new("--scenes")
    {
        Description = "Random scenes for each size of array. [default: 360]",
        HelpName = "N",
    };

    public static Command Create()
    {
        Command command = new(
            "study",
            "Reproduce the paper's figures, as CSV and pictures in the data folder's study folder."
        )
        {
            Scenes,
            SolveFlags.Seed,
            CommonOptions.Data,
            CommonOptions.Json,
        };
        command.SetAction(Run);
        return command.WithExamples("study", "study --scenes 40 --data figures");
    }

    private static int Run(ParseResult parsed)
    {
        int scenes = parsed.GetValue(Scenes) ?? PaperStudy.Scenes;
        if (scenes is < 1 or > MaxScenes)
            throw new InputException($"--scenes must be from 1 to {MaxScenes}.");
        string folder = Directory.CreateDirectory(Path.Combine(parsed.GetValue(CommonOptions.Data)!, "study")).FullName;
        using var interruption = new Interruption();
        var figures = new StudyFigures(
            new PaperStudy(parsed.GetValue(SolveFlags.Seed) ?? 1, interruption.Token),
            folder,
            scenes
        );
        List<StudyRow> rows = figures.WriteAll(Shell.Say);
        if (parsed.GetValue(CommonOptions.Json))
        {
            JsonNode[] nodes =
            [
                .. rows.Select(row => new JsonObject
                {
                    ["figure"] = row.Figure,
                    ["reported"] = row.Reported,
                    ["paper_method"] = row.PaperMethod,
                    ["best_method"] = row.BestMethod,
                }),
            ];
            Console.WriteLine(
                new JsonObject
                {
                    ["folder"] = folder,
                    ["scenes"] = scenes,
                    ["figures"] = new JsonArray(nodes),
                }.ToString()
            );
            return ExitStatus.Done;
        }

        var page = Page.Output();
        page.Table(
            ["Figure", "Paper reports>", "Paper's method>", "Best method>"],
            rows.Select(row =>
                (string[])
                    [
                        row.Figure,
                        TerminalText.Short(row.Reported),
                        TerminalText.Fixed(row.PaperMethod),
                        TerminalText.Fixed(row.BestMethod),
                    ]
            )
        );
        page.Line(
            "The random scenes have 2 signals and 2 interferers. "
                + "The paper says neither how many it has nor which mean it takes."
        );
        page.Line($"Tables and pictures: {folder}");
        return ExitStatus.Done;
    }
}
