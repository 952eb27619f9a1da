using RaTestbed.Files;

namespace RaTestbed.Devices.Tests;

/// <summary>
/// A rig that is added to hil-configs/ must load, be listed there, and be run by a test in a file named
/// *EndToEndTests.cs.
/// </summary>
public sealed class ExampleCoverageTests
{
    private static readonly string Folder = Checkout.PathOf("hil-configs");

    public static TheoryData<string> Rigs =>
        [.. Directory.EnumerateFiles(Folder, "*.toml").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Rigs))]
    public void It_loads_with_no_warning(string rig)
    {
        using LoadedRig loaded = RigFile.Load(Path.Combine(Folder, rig), new RigEnvironment());

        Assert.Empty(loaded.Warnings);
    }

    [Theory]
    [MemberData(nameof(Rigs))]
    public void It_is_listed_and_an_end_to_end_test_names_it(string rig)
    {
        string[] tests = Directory.GetFiles(Checkout.PathOf("tests"), "*EndToEndTests.cs", SearchOption.AllDirectories);

        Assert.Contains($"]({rig})", File.ReadAllText(Path.Combine(Folder, "README.md")));
        Assert.Contains(tests, test => File.ReadAllText(test).Contains($"\"{rig}\"", StringComparison.Ordinal));
    }
}
