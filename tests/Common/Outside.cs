namespace RaTestbed.Tests;

/// <summary>
/// Programs that some tests need. A test skips without its program; tests/run installs them and fails on a skip.
/// </summary>
internal static class Outside
{
    public const string OrdinaryList = "tests/debian-packages.txt";
    public const string LongList = "tests/debian-packages-long.txt";

    /// <summary>The packages that a list names.</summary>
    public static string[] Listed(string list) =>
        [.. File.ReadLines(Checkout.PathOf(list)).Select(line => line.Split('#')[0].Trim()).Where(name => name != "")];

    /// <summary>
    /// The full path of a program, or of a file that is given by it. Skips the test, naming the Debian package, when it
    /// is missing. Fails it where tests/run would not install that package for this kind of test, even if this machine
    /// happens to have it.
    /// </summary>
    public static string Require(string program, string debianPackage)
    {
        bool isLong = TestContext.Current.Test?.Traits.GetValueOrDefault("Category")?.Contains("Long") == true;
        Assert.True(
            Listed(OrdinaryList).Contains(debianPackage) || (isLong && Listed(LongList).Contains(debianPackage)),
            $"Add {debianPackage} to {(isLong ? LongList : OrdinaryList)}, or a new machine will lack {program}."
        );
        string? found = SearchPath.Find(program);
        Assert.SkipWhen(found is null, $"{program} is not installed (Debian package {debianPackage}).");
        return found!;
    }
}
