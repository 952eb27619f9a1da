using System.Text.RegularExpressions;

namespace RaTestbed.Cli.Tests;

/// <summary>Reads the project's Markdown files.</summary>
internal static partial class Manual
{
    public static IEnumerable<string> Pages =>
        Directory
            .EnumerateFiles(Checkout.Root, "*.md")
            .Concat(
                from folder in new[] { "docs", "firmware-protocol", "hil-configs" }
                from page in Directory.EnumerateFiles(Checkout.PathOf(folder), "*.md", SearchOption.AllDirectories)
                select page
            );

    /// <summary>The commands of each sh block, with continued lines joined, and without prompts and comments.</summary>
    public static string[][] Commands(string markdown) =>
        [
            .. Block()
                .Matches(markdown)
                .Where(block => block.Groups["language"].Value is "sh" or "bash")
                .Select(block =>
                    block
                        .Groups["code"]
                        .Value.Replace("\\\n", " ", StringComparison.Ordinal)
                        .Split('\n')
                        .Select(line => PromptOrComment().Replace(line, "").Trim())
                        .Where(line => line.Length > 0)
                        .ToArray()
                ),
        ];

    /// <summary>The targets of links and pictures, other than those on the web.</summary>
    public static IEnumerable<string> Links(string markdown) =>
        Link()
            .Matches(Regex.Replace(Prose(markdown), "`[^`\n]*`", ""))
            .Select(link => link.Groups[1].Value)
            .Where(target => !target.Contains(':'));

    /// <summary>The anchors that GitHub gives the headings.</summary>
    public static IEnumerable<string> Anchors(string markdown) =>
        Heading()
            .Matches(Prose(markdown))
            .Select(heading =>
                Regex.Replace(heading.Groups[1].Value.Trim().ToLowerInvariant(), @"[^\w\- ]", "").Replace(' ', '-')
            );

    private static string Prose(string markdown) => Block().Replace(markdown, "");

    [GeneratedRegex(@"^ *```(?<language>\w*)\n(?<code>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^\s*\$ |(^|\s)#.*")]
    private static partial Regex PromptOrComment();

    [GeneratedRegex(@"\]\(([^)\s]+)[^)]*\)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();
}
