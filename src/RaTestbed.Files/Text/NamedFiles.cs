using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Fetches the files that a rig file names, from its folder or from a stored set, and keeps their bytes.
/// </summary>
/// <param name="folder">The rig file's folder, or null for a stored set.</param>
/// <param name="stored">The stored set.</param>
internal sealed class NamedFiles(string? folder, IReadOnlyDictionary<string, byte[]> stored)
{
    private const long MaxTotalBytes = 4L * TextFile.MaxBytes;

    private readonly Dictionary<string, byte[]> read = [];
    private long totalBytes;

    public IReadOnlyDictionary<string, byte[]> Read => read;

    public static NamedFiles In(string folder) => new(folder, new Dictionary<string, byte[]>());

    public TextFile File(string name) => TextFile.Decode(PathOf(Portable(name)), Bytes(name));

    public byte[] Bytes(string name)
    {
        if (name.Any(char.IsControl))
        {
            throw new InputException(
                $"a backslash has garbled the name {TextFile.Quote(name)}. "
                    + "Put it in 'single quotes', or write / for \\."
            );
        }

        name = Portable(name);
        if (!read.TryGetValue(name, out byte[]? bytes))
        {
            bytes = folder is not null
                ? TextFile.ReadBytes(PathOf(name))
                : stored.GetValueOrDefault(name)
                    ?? throw new InputException($"{name} is not among the files stored with this rig.");
            if ((totalBytes += bytes.Length) > MaxTotalBytes)
            {
                throw new InputException(
                    $"with {PathOf(name)}, the files pass the limit of {MaxTotalBytes >> 20} MB in all. "
                        + "Export only what is needed."
                );
            }

            read.Add(name, bytes);
        }

        return bytes;
    }

    /// <summary>
    /// The names of a folder's files, to pass to <see cref="File"/>. Null where the name is no folder.
    /// </summary>
    public IReadOnlyList<string>? Folder(string name)
    {
        string prefix = Portable(name).TrimEnd('/') + "/";
        if (folder is null)
        {
            string[] inside =
            [
                .. stored.Keys.Where(key =>
                    key.StartsWith(prefix, StringComparison.Ordinal) && key.LastIndexOf('/') < prefix.Length
                ),
            ];
            return inside.Length > 0 ? inside : null;
        }

        try
        {
            return Directory.Exists(PathOf(prefix))
                ? [.. Directory.EnumerateFiles(PathOf(prefix)).Select(path => prefix + Path.GetFileName(path))]
                : null;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{PathOf(prefix)} cannot be read: {problem.Message}", problem);
        }
    }

    public string PathOf(string name) => Path.Combine(folder ?? "", name);

    private static string Portable(string name) => name.Replace('\\', '/');
}
