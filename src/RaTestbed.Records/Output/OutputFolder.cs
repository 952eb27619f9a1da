using RaTestbed.Core;

namespace RaTestbed.Records;

/// <summary>A file that is ready to be written.</summary>
internal sealed record OutputFile(string Name, byte[] Content)
{
    public static OutputFile Of(string name, Action<Stream> write)
    {
        using MemoryStream content = new();
        write(content);
        return new(name, content.ToArray());
    }
}

/// <summary>Writes files that belong together.</summary>
internal static class OutputFolder
{
    /// <summary>Makes the folder if need be. Nothing is written if any file is in the way. Returns the paths.</summary>
    public static string[] Write(string folder, IReadOnlyList<OutputFile> files, bool replace)
    {
        if (string.IsNullOrWhiteSpace(folder) || File.Exists(folder))
            throw new InputException($"'{folder}' is no folder, and several files are to be written. Name a folder.");
        string[] paths = [.. files.Select(file => Path.Combine(folder, file.Name))];
        if (!replace && Array.Find(paths, File.Exists) is { } taken)
            throw new InputException($"{taken} exists. Name another folder, or add --force to replace it.");
        Directory.CreateDirectory(folder);
        foreach ((string path, OutputFile file) in paths.Zip(files))
            File.WriteAllBytes(path, file.Content);
        return paths;
    }
}
