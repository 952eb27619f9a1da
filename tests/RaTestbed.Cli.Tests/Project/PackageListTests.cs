using System.Text.RegularExpressions;

namespace RaTestbed.Cli.Tests;

/// <summary>Reads the tests' source, so that it also covers the long checks and the tests that were not run.</summary>
public sealed class PackageListTests
{
    private static IEnumerable<string> Sources =>
        Directory.GetFiles(Checkout.PathOf("tests"), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText);

    [Fact]
    public void Every_package_that_a_test_requires_is_in_a_list()
    {
        string[] required = Find(@"Outside\.Require\(\s*[^,]+,\s*""([^""]+)""");
        Assert.Contains("nec2c", required);
        Assert.Empty(required.Except(Outside.Listed(Outside.OrdinaryList)).Except(Outside.Listed(Outside.LongList)));
    }

    [Fact]
    public void No_test_starts_a_program_by_name_without_requiring_it() =>
        Assert.Empty(Find(@"(?:Tool\.Start|Process\.Start|ProcessStartInfo)\(\s*""([\w-]+)""").Except(["dotnet"]));

    private static string[] Find(string pattern) =>
        [.. Sources.SelectMany(source => Regex.Matches(source, pattern)).Select(match => match.Groups[1].Value)];
}
