using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Xml.Linq;
using static RaTestbed.Cli.Tests.Installed;

namespace RaTestbed.Cli.Tests;

public sealed class ReleaseTests : IDisposable
{
    // A build node that outlived the build would hold its output open.
    private const string NoNodeReuse = "-nodeReuse:false";

    private readonly Scratch scratch = new();

    internal static string Version =>
        XElement.Load(Checkout.PathOf("Directory.Build.props")).Descendants("Version").Single().Value;

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_program_tells_its_version() =>
        Assert.Equal(Version, Succeed(Tool.Ratestbed, scratch.Folder, "--version").Output.Trim().Split('+')[0]);

    [Fact]
    public void A_build_holds_native_libraries_for_one_platform() =>
        Assert.Single(
            Directory.GetFiles(
                Path.Combine(AppContext.BaseDirectory, "runtimes"),
                "libSkiaSharp.*",
                SearchOption.AllDirectories
            ),
            file => !file.EndsWith(".pdb", StringComparison.Ordinal)
        );

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public async Task The_tool_works_when_installed_from_its_package()
    {
        string packages = await PackInstallAndUse(Checkout.Root);
        using ZipArchive tool = ZipFile.OpenRead(Path.Combine(packages, $"RaTestbed.Cli.{Version}.nupkg"));
        Assert.Equal(
            ["linux-arm64", "linux-x64", "osx", "win-x64"],
            tool.Entries.Where(entry => entry.Name.StartsWith("libSkiaSharp.", StringComparison.Ordinal))
                .Select(entry => entry.FullName.Split('/')[^3])
                .Order()
        );

        foreach (string package in Directory.GetFiles(packages, "*.nupkg"))
        {
            using ZipArchive archive = ZipFile.OpenRead(package);
            using var notices = new StreamReader(
                Assert.Single(archive.Entries, e => e.FullName == NoticeTests.FileName).Open()
            );
            Assert.Contains("MathNet.Numerics", notices.ReadToEnd());
        }

        // The library, as a user's project takes it. One element's 8 dBi, and 15 of them: 8 + 10 log 15.
        string user = Path.GetDirectoryName(
            scratch.Write(
                "user/user.csproj",
                $"""
                <Project Sdk="Microsoft.NET.Sdk">
                  <PropertyGroup>
                    <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework>
                    <InvariantGlobalization>true</InvariantGlobalization>
                    <RestoreAdditionalProjectSources>{packages}</RestoreAdditionalProjectSources>
                    <RestorePackagesPath>{scratch.PathOf("cache")}</RestorePackagesPath>
                  </PropertyGroup>
                  <ItemGroup><PackageReference Include="RaTestbed.Core" Version="{Version}" /></ItemGroup>
                </Project>
                """
            )
        )!;
        scratch.Write(
            "user/Program.cs",
            """
            var weights = new System.Numerics.Complex[15];
            System.Array.Fill(weights, 1 / System.Math.Sqrt(15));
            System.Console.Write($"{RaTestbed.Core.ArrayModel.Uniform(15).GainDb(weights, new double[15], 90):F2}");
            """
        );
        Assert.EndsWith("19.76", Shell(user, "dotnet run").Output);
    }

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public async Task The_tool_works_when_built_from_a_clone()
    {
        string clone = Clone();
        string first = Manual
            .Commands(File.ReadAllText(Path.Combine(clone, "README.md")))[0]
            .First(line => line.StartsWith("dotnet run", StringComparison.Ordinal));
        Say(Shell(clone, first).Output);
        await PackInstallAndUse(clone, deleteSource: true);
    }

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public async Task The_self_contained_build_works_without_the_source()
    {
        string clone = Clone();
        string name = $"ratestbed-{Version}-{RuntimeInformation.RuntimeIdentifier}";
        Say(Shell(clone, $"./publish.sh {RuntimeInformation.RuntimeIdentifier}").Output);
        Succeed(
            Outside.Require("tar", "tar"),
            scratch.Folder,
            "-xzf",
            Path.Combine(clone, "artifacts", "release", $"{name}.tar.gz")
        );
        Directory.Delete(clone, recursive: true);
        Assert.True(File.Exists(scratch.PathOf($"{name}/System.Private.CoreLib.dll")));
        Assert.Contains(
            "Microsoft.NETCore.App.Runtime",
            File.ReadAllText(scratch.PathOf($"{name}/{NoticeTests.FileName}"))
        );
        await Use(scratch.PathOf($"{name}/ratestbed"));
    }

    private static Finished Shell(string folder, string command) =>
        Succeed(Outside.Require("bash", "bash"), folder, "-c", $"MSBUILDDISABLENODEREUSE=1 {command}");

    private string Clone()
    {
        Succeed(
            Outside.Require("git", "git"),
            scratch.Folder,
            "clone",
            "--quiet",
            new Uri(Checkout.Root).AbsoluteUri,
            "a clone"
        );
        return scratch.PathOf("a clone");
    }

    private async Task<string> PackInstallAndUse(string source, bool deleteSource = false)
    {
        string packages = scratch.PathOf("packages");
        string build = scratch.PathOf("build");
        Succeed("dotnet", source, "pack", "--output", packages, "--artifacts-path", build, NoNodeReuse);
        Directory.Delete(build, recursive: true);
        if (deleteSource)
            Directory.Delete(source, recursive: true);
        foreach (FileInfo package in new DirectoryInfo(packages).GetFiles().OrderBy(file => file.Name))
            Say($"{package.Name}: {package.Length / 1e6:F2} MB");

        Succeed(
            "dotnet",
            scratch.Folder,
            "tool",
            "install",
            "RaTestbed.Cli",
            "--tool-path",
            "tools",
            "--source",
            packages
        );
        await Use(scratch.PathOf("tools/ratestbed"));
        return packages;
    }

    private async Task Use(string program)
    {
        string empty = Directory.CreateDirectory(scratch.PathOf("empty")).FullName;
        Say($"ratestbed {Succeed(program, empty, "--version").Output.Trim()}");
        RunsTheMainJob(program, empty);
        await ServesItsPage(program, empty, "serve");
    }
}
