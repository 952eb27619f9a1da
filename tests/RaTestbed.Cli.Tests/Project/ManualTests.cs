using System.Diagnostics;
using System.Text.RegularExpressions;

namespace RaTestbed.Cli.Tests;

public sealed class ManualTests
{
    private const string FromSource = "dotnet run --project src/RaTestbed.Cli -- ";

    private static string Readme => File.ReadAllText(Checkout.PathOf("README.md"));

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        (string Page, string Target)[] links =
        [
            .. Manual.Pages.SelectMany(page => Manual.Links(File.ReadAllText(page)).Select(target => (page, target))),
        ];
        Assert.NotEmpty(links);
        string[] broken =
        [
            .. links
                .Where(link => !Resolves(link.Page, link.Target))
                .Select(link => $"{Path.GetFileName(link.Page)}: {link.Target}"),
        ];
        Assert.True(broken.Length == 0, string.Join('\n', broken));
    }

    [Fact]
    public void A_link_to_a_missing_file_or_heading_is_noticed()
    {
        using var scratch = new Scratch();
        string page = scratch.Write(
            "a.md",
            "# The `run` command\n[1](#the-run-command) [2](#run) ![3](b.png) "
                + "[4](a.md#the-run-command)\n```\n[5](c)\n```\n"
        );
        Assert.Equal(
            [true, false, false, true],
            Manual.Links(File.ReadAllText(page)).Select(target => Resolves(page, target))
        );
    }

    [Fact]
    public void The_readme_links_to_every_page_of_the_docs() =>
        Assert.Empty(
            Directory
                .GetFiles(Checkout.PathOf("docs"), "*.md")
                .Select(page => $"docs/{Path.GetFileName(page)}")
                .Except(Manual.Links(Readme).Select(target => target.Split('#')[0]))
        );

    [Fact]
    public void Every_command_and_option_in_the_manual_is_in_the_help()
    {
        var commands = (
            from page in Manual.Pages
            from line in Manual.Commands(File.ReadAllText(page)).SelectMany(block => block)
            let call = Regex.Match(
                line.Replace(FromSource, "ratestbed ", StringComparison.Ordinal),
                @"^ratestbed (runs [a-z]+|[a-z]+)([^|&;>]*)"
            )
            where call.Success
            group (Page: Path.GetFileName(page), Arguments: call.Groups[2].Value) by call.Groups[1].Value
        ).ToList();
        Assert.NotEmpty(commands);
        foreach (var command in commands)
        {
            string help = Tool.Run(Checkout.Root, [.. command.Key.Split(' '), "--help"]).Output;
            Assert.Matches($@"Usage:\s+ratestbed {command.Key}\b", help);
            Assert.Empty(
                from use in command
                from option in Regex.Matches(use.Arguments, @"(?<= )--[a-z][a-z0-9-]*")
                where !Regex.IsMatch(help, $@"{option.Value}(?![\w-])")
                select $"{use.Page}: {command.Key} {option.Value}"
            );
        }
    }

    /// <summary>
    /// The commands that build or test would start this test again, or take minutes. <see cref="ReleaseTests"/> builds
    /// for real.
    /// </summary>
    [Fact]
    public async Task The_readmes_commands_work_in_order_in_an_empty_folder()
    {
        string bash = Outside.Require("bash", "bash");
        string[][] blocks = Manual.Commands(Readme);
        Assert.Contains(FromSource + "run --signals 55,60 --interferers 20,160", blocks[0]);
        Assert.Contains("tests/run", blocks[0]);

        using var scratch = new Scratch();
        foreach (
            string line in blocks
                .SelectMany(block => block)
                .Select(line => line.Replace(FromSource, "ratestbed ", StringComparison.Ordinal))
        )
        {
            string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            if (words is ["ratestbed", "serve", ..])
            {
                // Any free port will do, where the usual one may be taken.
                string[] arguments =
                [
                    .. Regex.Replace(line, @" --port[ =]\d+", "").Split(' ', StringSplitOptions.RemoveEmptyEntries)[
                        1..
                    ],
                ];
                await Installed.ServesItsPage(Tool.Ratestbed, scratch.Folder, arguments);
            }
            else if (words[0] == "ratestbed")
            {
                Process process = Tool.Start(
                    bash,
                    scratch.Folder,
                    "-c",
                    $"PATH=$0:$PATH; {line}",
                    AppContext.BaseDirectory
                );
                Finished finished = Tool.Finish(process);
                Assert.True(
                    finished.Status == 0,
                    $"`{line}` ended with {finished.Status}:\n{finished.Output}{finished.Errors}"
                );
            }
            else
            {
                Assert.True(
                    words[0] == "dotnet" || File.Exists(Checkout.PathOf(words[0])),
                    $"This test does not know how to check `{line}`."
                );
            }
        }
    }

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void The_readmes_comparison_has_the_gains_that_it_states()
    {
        using var scratch = new Scratch();
        const string Scenes = "docs/examples/directions.json";
        scratch.Write(Scenes, File.ReadAllText(Checkout.PathOf(Scenes)));
        string[] lines =
        [
            .. Regex.Matches(Readme, "(?m)^ratestbed (.*--data directions.*)$").Select(line => line.Groups[1].Value),
        ];
        Assert.Equal(2, lines.Length);
        Assert.Equal(0, Tool.Run(scratch.Folder, lines[0].Split(' ')).Status);
        double[] gainedDb =
        [
            .. Tool.Run(scratch.Folder, [.. lines[1].Split(' '), "--json"])
                .Json.GetProperty("rows")
                .EnumerateArray()
                .Where(row => row.GetProperty("scheme").GetString() == "ra")
                .Select(row => row.GetProperty("over_fixed_db").GetDouble()),
        ];
        Assert.Equal(0, gainedDb[gainedDb.Length / 2], 0.2);
        Assert.All([gainedDb[0], gainedDb[^1]], db => Assert.InRange(db, 16.5, 18.5));
    }

    private static bool Resolves(string page, string target)
    {
        string[] parts = target.Split('#');
        string path =
            parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, Uri.UnescapeDataString(parts[0]));
        return Path.Exists(path) && (parts.Length == 1 || Manual.Anchors(File.ReadAllText(path)).Contains(parts[1]));
    }
}
