using System.Security.Cryptography;
using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>Loads rig files. Loading opens no link and moves nothing.</summary>
internal static class RigFile
{
    public const int Version = 1;

    public const int MaxBytes = 1 << 20;

    /// <summary>Loads a rig file, and the files that it names from its folder.</summary>
    /// <param name="path">Null is the built-in simulated rig.</param>
    /// <param name="environment">What the program gives the rig.</param>
    /// <param name="simulatedTime">The clock for a rig that is wholly simulated. By default it never waits.</param>
    public static LoadedRig Load(string? path, RigEnvironment environment, TimeProvider? simulatedTime = null)
    {
        if (path is null)
            return Load(RigExamples.Get(RigExamples.BuiltIn), environment, simulatedTime);
        byte[] toml = TextFile.ReadBytes(path, MaxBytes);
        return new RigReader(path, toml, NamedFiles.In(Path.GetDirectoryName(path) ?? "")).Read(
            environment,
            simulatedTime
        );
    }

    /// <summary>Loads a rig as it was stored.</summary>
    public static LoadedRig Load(RigSource source, RigEnvironment environment, TimeProvider? simulatedTime = null) =>
        new RigReader(source.Path, source.Toml, new NamedFiles(null, source.Files)).Read(environment, simulatedTime);

    /// <summary>
    /// The [simulation] table of a stored rig, as it is written. A file that it names stands as its digest.
    /// </summary>
    public static Dictionary<string, string> SimulationOf(RigSource source) =>
        (TomlTree.Parse(TextFile.Decode(source.Path, source.Toml)).Table("simulation")?.Written() ?? []).ToDictionary(
            entry => entry.Key,
            entry =>
                source.Files.TryGetValue(entry.Value, out byte[]? content)
                    ? Convert.ToHexString(SHA256.HashData(content))
                    : entry.Value
        );
}
