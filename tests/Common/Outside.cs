namespace RaTestbed.Tests;

/// <summary>
/// Programs that some tests need. A test skips without its program; tests/run installs them and fails on a skip.
/// </summary>
internal static class Outside
{
    /// <summary>The program's full path. Skips the test, naming the Debian package, when it is missing.</summary>
    public static string Require(string program, string debianPackage)
    {
        string? found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(found is null, $"{program} is not installed (Debian package {debianPackage}).");
        return found!;
    }
}
