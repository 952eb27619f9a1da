using System.Reflection;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>
/// Builds docs/examples/own-lab outside the checkout, against packages made from this build, and runs it.
/// </summary>
public sealed class PackedExampleTests
{
    private const string Version = "0.0.0-test";

    private static readonly string[] Libraries =
    [
        "Core",
        "Devices",
        "Simulation",
        "Routines",
        "Files",
        "Records",
        "Lab",
    ];

    // A build node that outlived the build would hold its output open.
    private static readonly string[] Quietly = ["-nodeReuse:false", "-verbosity:quiet"];

    [Fact]
    public void A_driver_and_a_routine_of_a_labs_own_steer_the_beam()
    {
        using Scratch outside = new();
        foreach (string file in Directory.GetFiles(Checkout.PathOf("docs/examples/own-lab")))
            outside.Write($"own-lab/{Path.GetFileName(file)}", File.ReadAllText(file));
        Pack(outside);

        // The libraries' own dependencies are taken from where this build has them, so no network is needed.
        string cache = Dotnet(outside.Folder, "nuget", "locals", "global-packages", "--list").Split(": ", 2)[1].Trim();
        Dotnet(
            outside.PathOf("own-lab"),
            [
                "build",
                "--output",
                outside.PathOf("program"),
                "--source",
                outside.PathOf("packages"),
                .. Quietly,
                $"-p:RaTestbedVersion={Version}",
                $"-p:RestorePackagesPath={outside.PathOf("cache")}",
                $"-p:RestoreFallbackFolders={cache}",
                "-p:NuGetAudit=false",
                "-p:UseAppHost=false",
            ]
        );

        using Chamber chamber = new(calibrated: false);
        string rig = File.ReadAllText(chamber.Options.RigFile!);
        int receiver = rig.IndexOf("[receiver]", StringComparison.Ordinal);
        chamber.EditRigFile(
            rig[receiver..],
            rig[receiver..].Replace("\"scpi\"", "\"our-detector\"").Replace("read = \"READ?\"", "cable_loss_db = 3")
        );
        string output = Dotnet(chamber.Scratch.Folder, outside.PathOf("program/OwnLab.dll"), "rig.toml", "70");

        Assert.Contains("routine-1: Pass", output);
        StoredJob job = chamber.Store.Get("routine-1");
        Assert.Equal("3", job.Origin.Traits["receiver.cable_loss_db"]);
        double setDbm = chamber.Array.TrueDbm(70);
        Assert.Equal(setDbm + 3, job.Result!.Values["level_dbm"], 0.15);
        Assert.InRange(BestByBruteForceDbm(chamber, 70) - setDbm, -0.2, 0.5);
    }

    private static double BestByBruteForceDbm(Chamber chamber, double probeDeg) =>
        Enumerable
            .Range(0, 64 * 64)
            .Max(codes =>
            {
                chamber.Array.PhaseCodes[1] = codes / 64;
                chamber.Array.PhaseCodes[2] = codes % 64;
                return chamber.Array.TrueDbm(probeDeg);
            });

    private static void Pack(Scratch outside)
    {
        string projects = string.Join(
            ';',
            Libraries.Select(name => Checkout.PathOf($"src/RaTestbed.{name}/RaTestbed.{name}.csproj"))
        );
        string configuration = typeof(Testbed)
            .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!
            .Configuration;
        string all = outside.Write(
            "pack.proj",
            $"""<Project><Target Name="Pack"><MSBuild Projects="{projects}" Targets="Pack" /></Target></Project>"""
        );
        Dotnet(
            Checkout.Root,
            [
                "msbuild",
                all,
                .. Quietly,
                "-p:NoBuild=true",
                $"-p:Configuration={configuration}",
                $"-p:PackageVersion={Version}",
                $"-p:PackageOutputPath={outside.PathOf("packages")}",
                $"-p:NuspecOutputPath={outside.PathOf("nuspecs")}",
            ]
        );
    }

    private static string Dotnet(string folder, params string[] arguments)
    {
        Finished finished = Tool.Finish(Tool.Start("dotnet", folder, arguments));
        Assert.True(finished.Status == 0, finished.Output + finished.Errors);
        return finished.Output;
    }
}
