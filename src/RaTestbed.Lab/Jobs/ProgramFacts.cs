using System.Reflection;

namespace RaTestbed.Lab;

/// <summary>What jobs record and say of the program that runs them.</summary>
internal static class ProgramFacts
{
    public const string DefaultDataFolder = "ratestbed-data";

    public static string Version { get; } =
        typeof(ProgramFacts).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}
