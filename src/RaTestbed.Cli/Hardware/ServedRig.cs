using RaTestbed.Devices;
using RaTestbed.Files;
using RaTestbed.Simulation;

namespace RaTestbed.Cli;

/// <summary>Joins a rig file to the simulator: a <see cref="VirtualRig"/>, and the rig file that leads to it.</summary>
internal sealed class ServedRig : IDisposable
{
    private readonly VirtualRig devices;

    /// <param name="source">
    /// The rig. Devices that no port can stand for are replaced, see <see cref="Replaced"/>.
    /// </param>
    /// <param name="time">The simulated array's clock.</param>
    /// <param name="pace">How many times faster than life its motors turn and its receiver reads.</param>
    public ServedRig(RigSource source, TimeProvider time, double pace = 1)
    {
        using LoadedRig original = RigFile.Load(source, new RigEnvironment());
        Document = new RigDocument(source);
        Replaced = StandIns.Replace(Document, original.Layout, original.Parts);
        byte[] toml = Document.ToBytes();
        using LoadedRig portable = RigFile.Load(source with { Toml = toml }, new RigEnvironment());
        RigTable root = TomlTree.Parse(TextFile.Decode(source.Path, toml));
        devices = new VirtualRig(portable.Rig, root.Tables, portable.Simulation, time, pace);
        foreach ((string link, VirtualPort port) in devices.Ports)
            Document.Link(link)["address"] = port.Address;
        Document.MarkSimulated();
        Source = source with { Toml = Document.ToBytes() };
    }

    /// <summary>The rig, with the virtual devices' addresses.</summary>
    public RigSource Source { get; }

    public RigDocument Document { get; }

    /// <summary>The drivers that were replaced.</summary>
    public IReadOnlyList<string> Replaced { get; }

    public SimulatedArray Array => devices.Array;

    /// <inheritdoc cref="VirtualRig.Ports"/>
    public IReadOnlyDictionary<string, VirtualPort> Ports => devices.Ports;

    public string DriverOf(string link) => devices.DriverOf(link);

    /// <inheritdoc cref="VirtualRig.Misbehave"/>
    public void Misbehave(double rate, long seed) => devices.Misbehave(rate, seed);

    public void Dispose() => devices.Dispose();
}
