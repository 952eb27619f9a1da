using System.Text;

namespace RaTestbed.Files;

/// <summary>The bytes of a rig file and of every file that it names. They load as the same rig with no disk.</summary>
/// <param name="Path">How messages name the rig file.</param>
/// <param name="Toml">The rig file.</param>
/// <param name="Files">
/// The others, by the name that the rig file gives them. A folder's files are "folder/file".
/// </param>
internal sealed record RigSource(string Path, byte[] Toml, IReadOnlyDictionary<string, byte[]> Files)
{
    public static RigSource OfText(string toml, string name = "rig.toml") =>
        new(name, Encoding.UTF8.GetBytes(toml), new Dictionary<string, byte[]>());
}
