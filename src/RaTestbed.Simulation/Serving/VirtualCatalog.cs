namespace RaTestbed.Simulation;

internal static class VirtualCatalog
{
    /// <summary>The virtual device that each driver can speak to, by the driver's name.</summary>
    public static Dictionary<string, Func<VirtualLink, VirtualDevice>> All { get; } =
        new()
        {
            ["board"] = link => new VirtualBoard(link),
            ["text"] = link => new VirtualTextBoard(link),
            ["scpi"] = link => VirtualAnalyser.Serves(link) ? new VirtualAnalyser(link) : new VirtualInstrument(link),
            ["rotctld"] = link => new VirtualRotctld(link),
            ["dynamixel"] = link => new VirtualDynamixels(link),
            ["maestro"] = link => new VirtualMaestro(link),
            ["tinysa"] = link => new VirtualTinySa(link),
            ["nanovna"] = link =>
                link.Array.Layout.FrequencyHz <= VirtualNanoVna.UsefulUpToHz
                    ? new VirtualNanoVna(link)
                    : new VirtualLiteVna(link),
        };
}
