using RaTestbed.Tests;

namespace RaTestbed.Benchmarks;

/// <summary>Programs that some benchmarks need. Unlike a test, a benchmark cannot skip.</summary>
internal static class Outside
{
    public static string Require(string program, string debianPackage) =>
        SearchPath.Find(program)
        ?? throw new FileNotFoundException($"{program} is not installed (Debian package {debianPackage}).");
}
