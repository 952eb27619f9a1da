using System.Collections.Concurrent;
using System.Text;
using RaTestbed.Files;
using RaTestbed.Simulation;

namespace RaTestbed.Devices.Tests;

/// <summary>A device on a socket whose answer to each line is written in the test. Null is no answer.</summary>
internal sealed class ScriptedDevice : VirtualDevice, IDisposable
{
    private readonly Func<string, string?> answer;
    private readonly StringBuilder line = new();
    private readonly VirtualPort port;

    public ScriptedDevice(Func<string, string?> answer)
    {
        this.answer = answer;
        port = new VirtualPort(this, serialPath: null);
    }

    public string Address => port.Address;

    public ConcurrentQueue<string> Heard { get; } = [];

    public override void Receive(byte next)
    {
        if (next is not ((byte)'\r' or (byte)'\n'))
        {
            line.Append((char)next);
            return;
        }

        string command = line.ToString();
        line.Clear();
        Heard.Enqueue(command);
        if (answer(command) is { Length: > 0 } reply)
            Send(reply);
    }

    public void Dispose() => port.Dispose();
}

/// <summary>A rig that is loaded as it is written, for devices that the test serves itself.</summary>
internal sealed class ScriptedRig : IDisposable
{
    private readonly ConcurrentQueue<Incident> incidents = [];
    private readonly LoadedRig loaded;

    public ScriptedRig(string toml, TimeProvider? time = null) =>
        loaded = RigFile.Load(
            RigSource.OfText(toml),
            new RigEnvironment { Time = time ?? new VirtualTime(), Report = incidents.Enqueue }
        );

    public Rig Rig => loaded.Rig;

    public string Incidents => string.Join('\n', incidents.Select(incident => incident.What));

    public ScriptedRig Connected()
    {
        Rig.Connect(VirtualBench.Patience);
        return this;
    }

    /// <summary>What the doctor finds of the device whose name begins so.</summary>
    public Checkup Examine(string job) =>
        Doctor
            .Examine(Rig, VirtualBench.Patience)
            .Single(found => found.Name.StartsWith(job, StringComparison.Ordinal));

    public void Dispose() => loaded.Dispose();
}
