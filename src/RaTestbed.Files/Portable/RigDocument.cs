using System.Text;
using Tomlyn;
using Tomlyn.Model;

namespace RaTestbed.Files;

/// <summary>
/// A rig file that has loaded, as tables that can be changed and written again. Its comments are lost, and its keys are
/// in lower case.
/// </summary>
internal sealed class RigDocument
{
    private readonly RigSource source;
    private readonly TomlTable root;

    public RigDocument(RigSource source)
    {
        this.source = source;
        root = (TomlTable)Copy(
            TomlSerializer.Deserialize<TomlTable>(
                TextFile.Decode(source.Path, source.Toml).Text.Replace('\u00A0', ' ')
            )!,
            "",
            (_, text) => text
        );
    }

    private TomlTable Links => Child(root, "links");

    public IEnumerable<TomlTable> Tables(string name) =>
        (root.TryGetValue(name, out object? found) ? found : null) switch
        {
            TomlTable one => [one],
            System.Collections.IEnumerable many => many.OfType<TomlTable>(),
            _ => [],
        };

    /// <summary>Says that the file's ports lead to a simulator.</summary>
    public void MarkSimulated() => root["simulated"] = true;

    public bool HasLink(string name) => Links.ContainsKey(name.ToLowerInvariant());

    /// <summary>Makes the link's table if there is none.</summary>
    public TomlTable Link(string name) => Child(Links, name.ToLowerInvariant());

    public void RemoveLinksNotInUse(IEnumerable<string> inUse)
    {
        foreach (string name in Links.Keys.Except(inUse, StringComparer.OrdinalIgnoreCase).ToArray())
            Links.Remove(name);
    }

    public byte[] ToBytes() => Encoding.UTF8.GetBytes(TomlSerializer.Serialize(root));

    /// <summary>
    /// The text for a file in another folder: the files that it names are given by their whole paths.
    /// </summary>
    public string ToText(string originalFolder) => TomlSerializer.Serialize((TomlTable)Copy(root, "", (key, text) =>
            {
                string name = text.Replace('\\', '/').TrimEnd('/');
                bool isFile =
                    name.Length > 0
                    && source.Files.Keys.Any(file => $"{file}/".StartsWith($"{name}/", StringComparison.Ordinal));
                return isFile && key is not ("name" or "link" or "driver")
                    ? Path.GetFullPath(name, Path.GetFullPath(originalFolder))
                    : text;
            }));

    private static TomlTable Child(TomlTable parent, string key) =>
        (TomlTable)(parent.TryGetValue(key, out object? child) ? child : parent[key] = new TomlTable());

    private static object Copy(object value, string key, Func<string, string, string> change)
    {
        switch (value)
        {
            case TomlTable table:
                var copy = new TomlTable();
                foreach ((string name, object item) in table)
                    copy[name.ToLowerInvariant()] = Copy(item, name.ToLowerInvariant(), change);
                return copy;
            case TomlTableArray tables:
                var copies = new TomlTableArray();
                foreach (TomlTable table in tables)
                    copies.Add((TomlTable)Copy(table, key, change));
                return copies;
            case TomlArray items:
                var list = new TomlArray();
                foreach (object? item in items)
                    list.Add(Copy(item!, key, change));
                return list;
            default:
                return value is string text ? change(key, text) : value;
        }
    }
}
