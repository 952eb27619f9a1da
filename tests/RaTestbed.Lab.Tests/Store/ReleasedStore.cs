using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>
/// A store that a release made through real drivers, on its rig, beside that release's own exports of it. See
/// make-served-fixture.sh.
/// </summary>
internal sealed class ReleasedStore : IDisposable
{
    private readonly Scratch released = new();

    public ReleasedStore(string version)
    {
        string fixture = Checkout.PathOf($"tests/RaTestbed.Lab.Tests/Store/served-{version}.tar.gz");
        using (GZipStream archive = new(File.OpenRead(fixture), CompressionMode.Decompress))
            TarFile.ExtractToDirectory(archive, released.Folder, overwriteFiles: false);
        Chamber = new(calibrated: false, toml: File.ReadAllText(released.PathOf("source.toml")));
        Directory.Move(released.PathOf(Testbed.DefaultDataFolder), Chamber.Store.Folder);
    }

    public Chamber Chamber { get; }

    public void Dispose()
    {
        Chamber.Dispose();
        released.Dispose();
    }

    public string Released(string export) => File.ReadAllText(released.PathOf($"exports/{export}"));

    public void AssertExportsHold()
    {
        AssertHolds(JsonNode.Parse(Released("list.json")), Documents.List(Chamber.Store.List()), "list");
        foreach (
            string name in Directory
                .GetFiles(released.PathOf("exports"))
                .Select(file => Path.GetFileName(file))
                .Except(["list.json"])
        )
        {
            string[] parts = name.Split('.');
            var format = ExportKind.Named(parts[1]);
            if (format.Format == ExportFormat.Json)
                AssertHolds(JsonNode.Parse(Released(name)), JsonNode.Parse(Export(parts[0], format)), name);
            else
                AssertColumnsHold(Released(name), Export(parts[0], format));
        }
    }

    /// <summary>Objects may gain keys. All else is as it was.</summary>
    private static void AssertHolds(JsonNode? then, JsonNode? now, string path)
    {
        switch (then)
        {
            case JsonObject members:
                foreach ((string key, JsonNode? value) in members)
                {
                    Assert.True(now is JsonObject found && found.ContainsKey(key), $"{path}.{key} is gone");
                    AssertHolds(value, now[key], $"{path}.{key}");
                }
                break;
            case JsonArray items:
                Assert.Equal(items.Count, Assert.IsType<JsonArray>(now).Count);
                for (int i = 0; i < items.Count; i++)
                    AssertHolds(items[i], now[i], $"{path}[{i}]");
                break;
            default:
                Assert.True(JsonNode.DeepEquals(then, now), $"{path} was {then} and is now {now}");
                break;
        }
    }

    /// <summary>Tables may gain columns at their end.</summary>
    private static void AssertColumnsHold(string then, string now) =>
        Assert.Equal(then.Split("\r\n"), now.Split("\r\n"), (earlier, later) =>
            $"{later},".StartsWith($"{earlier},", StringComparison.Ordinal)
        );

    private string Export(string job, ExportKind format)
    {
        using MemoryStream output = new();
        format.Write(Chamber.Store, Chamber.Store.Get(job), output);
        return Encoding.UTF8.GetString(output.ToArray());
    }
}
