using System.Text.RegularExpressions;

namespace RaTestbed.Cli.Tests;

/// <summary>A folder uses another where its code names a type that only the other declares.</summary>
public sealed partial class FolderTests
{
    [Theory]
    [InlineData("Cli")]
    [InlineData("Core")]
    [InlineData("Files")]
    [InlineData("Lab")]
    [InlineData("Devices")]
    [InlineData("Records")]
    [InlineData("Routines")]
    [InlineData("Simulation")]
    [InlineData("Web")]
    public void The_folders_of_a_project_form_no_cycle(string project)
    {
        string[] cycles = UsesInCycles(Checkout.PathOf($"src/RaTestbed.{project}"));
        Assert.True(cycles.Length == 0, string.Join('\n', cycles));
    }

    [Fact]
    public void A_cycle_through_three_folders_is_noticed_and_a_mere_mention_is_not()
    {
        using var scratch = new Scratch();
        scratch.Write("A/One.cs", "internal class One { Two two; }");
        scratch.Write("B/Two.cs", "internal class Two { Three three; }");
        scratch.Write("C/Three.cs", "internal class Three { int One { get; } string s = \"One\"; } // One");
        Assert.Empty(UsesInCycles(scratch.Folder));
        scratch.Write("C/Four.cs", "internal class Four { object o = new One(); }");
        Assert.Equal(3, UsesInCycles(scratch.Folder).Length);
    }

    private static string[] UsesInCycles(string project)
    {
        Source[] sources =
        [
            .. from file in Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories)
            select new Source(
                Path.GetRelativePath(project, Path.GetDirectoryName(file)!),
                CommentOrString().Replace(File.ReadAllText(file), " ")
            ),
        ];
        ILookup<string, string> homes = sources
            .SelectMany(source => Names(TypeDeclaration(), source), (source, type) => new { type, source.Folder })
            .ToLookup(found => found.type, found => found.Folder);
        Use[] uses =
        [
            .. from source in sources
            from type in Names(PossibleType(), source).Except(Names(MemberDeclaration(), source))
            where !homes[type].Contains(source.Folder)
            from home in homes[type]
            select new Use(source.Folder, home, type),
        ];
        return
        [
            .. uses.Distinct()
                .Where(use => Reaches(use.To, use.From, []))
                .GroupBy(use => $"{use.From} uses {use.To}", use => use.Type)
                .Select(types => $"{types.Key}: {string.Join(", ", types)}")
                .Order(),
        ];

        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && uses.Any(use => use.From == from && Reaches(use.To, to, seen)));
    }

    private static IEnumerable<string> Names(Regex pattern, Source source) =>
        pattern.Matches(source.Code).Select(match => match.Groups[1].Value);

    [GeneratedRegex(@"""{3}[\s\S]*?""{3}|'(?:[^'\\]|\\.)'|""(?:[^""\\\n]|\\.)*""|//.*")]
    private static partial Regex CommentOrString();

    [GeneratedRegex(
        @"^(?:internal|public) [a-z ]*(?:class|record|struct|interface|enum) ([A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex TypeDeclaration();

    // Not a member after a dot, a property that is set, or a named argument.
    [GeneratedRegex(@"(?<![.\w])([A-Z]\w*)\b(?! =[ \n]|:)")]
    private static partial Regex PossibleType();

    // A member that follows its type and shares another type's name hides that name in its file.
    [GeneratedRegex(
        @"\b(?<type>[A-Z]\w*|void|bool|int|long|double|string|byte)[\[\]>?]* "
            + @"(?!\k<type>\b)([A-Z]\w*)(?:[(),;]| =|\s+\{)"
    )]
    private static partial Regex MemberDeclaration();

    private sealed record Source(string Folder, string Code);

    private sealed record Use(string From, string To, string Type);
}
