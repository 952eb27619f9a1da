using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>The commented rigs of hil-configs/, which the program carries. None names another file.</summary>
internal static class RigExamples
{
    public const string BuiltIn = "simulated";

    public static IEnumerable<string> Names =>
        typeof(RigExamples).Assembly.GetManifestResourceNames().Order(StringComparer.Ordinal);

    public static RigSource Get(string name)
    {
        string known = Names.FirstOrDefault(example =>
            example.Equals(Path.GetFileNameWithoutExtension(name), StringComparison.OrdinalIgnoreCase)
        )
            ?? throw new InputException(
                $"there is no example {TextFile.Quote(name)}. Choose one of: {string.Join(", ", Names)}."
            );
        using var reader = new StreamReader(typeof(RigExamples).Assembly.GetManifestResourceStream(known)!);
        return RigSource.OfText(reader.ReadToEnd(), $"{known}.toml");
    }
}
