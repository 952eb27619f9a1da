using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace RaTestbed.Cli.Tests;

public sealed partial class LayerTests
{
    private static readonly string[][] Layers =
    [
        ["Core"],
        ["Devices"],
        ["Routines", "Simulation"],
        ["Records", "Files"],
        ["Lab"],
        ["Web"],
        ["Cli"],
    ];

    [Fact]
    public void Projects_depend_only_on_lower_layers()
    {
        string[] projects =
        [
            .. Directory.GetFiles(Checkout.PathOf("src"), "RaTestbed.*.csproj", SearchOption.AllDirectories),
        ];
        Assert.Equal(Layers.SelectMany(layer => layer).Order(), projects.Select(NameOf).Order());
        IEnumerable<string> upward =
            from project in projects
            from reference in XElement.Load(project).Descendants("ProjectReference")
            let used = NameOf(reference.Attribute("Include")!.Value)
            where LayerOf(used) >= LayerOf(NameOf(project))
            select $"{NameOf(project)} uses {used}";
        Assert.Empty(upward);
    }

    [Fact]
    public void Routines_see_no_simulator_driver_link_console_or_database()
    {
        string[] hardwareFolders = ["Drivers", "Links"];
        HashSet<string> hardware =
        [
            "RaTestbed.Devices.DriverCatalog",
            .. from folder in hardwareFolders
            from file in Directory.GetFiles(
                Checkout.PathOf($"src/RaTestbed.Devices/{folder}"),
                "*.cs",
                SearchOption.AllDirectories
            )
            from declaration in TypeDeclaration().Matches(File.ReadAllText(file))
            select $"RaTestbed.Devices.{declaration.Groups[1].Value}",
        ];
        Assert.Contains("RaTestbed.Devices.Link", hardware);

        string[] used = TypesUsedBy("Routines");
        Assert.Contains("RaTestbed.Devices.Rig", used);
        Assert.DoesNotContain(used, type => hardware.Contains(type) || InputOrOutput().IsMatch(type));
        Assert.DoesNotContain(used, type => type.StartsWith("RaTestbed.Simulation.", StringComparison.Ordinal));
    }

    [Fact]
    public void Core_does_no_input_or_output()
    {
        Assert.DoesNotContain(TypesUsedBy("Core"), InputOrOutput().IsMatch);
        Assert.Contains(TypesUsedBy("Records"), InputOrOutput().IsMatch);
    }

    private static string NameOf(string projectFile) => Path.GetFileNameWithoutExtension(projectFile).Split('.')[^1];

    private static int LayerOf(string project) => Array.FindIndex(Layers, layer => layer.Contains(project));

    /// <summary>The types of other assemblies that the compiled project refers to.</summary>
    private static string[] TypesUsedBy(string project)
    {
        using var file = new PEReader(
            File.OpenRead(Path.Combine(AppContext.BaseDirectory, $"RaTestbed.{project}.dll"))
        );
        MetadataReader metadata = file.GetMetadataReader();
        return
        [
            .. metadata
                .TypeReferences.Select(metadata.GetTypeReference)
                .Select(type => $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}"),
        ];
    }

    [GeneratedRegex(
        @"^(?:internal|public) [a-z ]*(?:class|record|struct|interface|enum) (\w+)",
        RegexOptions.Multiline
    )]
    private static partial Regex TypeDeclaration();

    [GeneratedRegex(
        @"^(System\.(Console$|IO\.(File|Directory|Ports)|Net\.|Data\.|Device\.)|Microsoft\.Data\.|Spectre\.|Iot\.)"
    )]
    private static partial Regex InputOrOutput();
}
