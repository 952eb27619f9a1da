using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Files;

/// <summary>A rig file's devices as virtual ones on real ports, and the rig file that leads to them.</summary>
internal sealed class ServedRig : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("ratestbed-ports-");
    private readonly OrderedDictionary<string, VirtualPort> ports = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> drivers = [];

    /// <param name="source">
    /// The rig. Devices that no port can stand for are replaced, see <see cref="Replaced"/>.
    /// </param>
    /// <param name="time">The simulated array's clock.</param>
    /// <param name="pace">How many times faster than life its motors turn and its receiver reads.</param>
    public ServedRig(RigSource source, TimeProvider time, double pace = 1)
    {
        try
        {
            using LoadedRig original = RigFile.Load(source, new RigEnvironment());
            Document = new RigDocument(source);
            Replaced = StandIns.Replace(Document, original.Layout, original.Parts);
            RigSource portable = source with { Toml = Document.ToBytes() };
            using LoadedRig rig = RigFile.Load(portable, new RigEnvironment());
            SimulationSettings settings = rig.Simulation;
            SimulationSettings quick = settings with
            {
                SpeedDegPerS = pace * settings.SpeedDegPerS,
                ProbeSpeedDegPerS = pace * settings.ProbeSpeedDegPerS,
                ReadingTimeMs = settings.ReadingTimeMs / pace,
            };
            Array = new SimulatedArray(rig.Layout, quick, time);
            Serve(rig, TomlTree.Parse(TextFile.Decode(source.Path, portable.Toml)), pace);
            Source = source with { Toml = Document.ToBytes() };
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public SimulatedArray Array { get; }

    /// <summary>The rig, with the virtual devices' addresses.</summary>
    public RigSource Source { get; }

    public RigDocument Document { get; }

    /// <summary>The drivers that were replaced.</summary>
    public IReadOnlyList<string> Replaced { get; }

    /// <summary>By the link's name.</summary>
    public IReadOnlyDictionary<string, VirtualPort> Ports => ports;

    public string DriverOf(string link) => drivers[link];

    /// <summary>Loses, delays, splits and garbles replies, and spoils SCPI readings, each at this rate.</summary>
    public void Misbehave(double rate, long seed)
    {
        var seeds = new Rng(seed);
        foreach (VirtualPort port in ports.Values)
        {
            Rng luck = seeds.Fork();
            port.Mishaps = _ =>
                (luck.Uniform() / rate) switch
                {
                    < 1 => Mishap.Lost,
                    < 2 => Mishap.Late,
                    < 3 => Mishap.Split,
                    < 4 => Mishap.Garbled,
                    _ => Mishap.None,
                };
            if (port.Device is VirtualInstrument instrument)
                instrument.Spoil = reading => luck.Uniform() < rate ? "9.91E37" : reading;
        }
    }

    public void Dispose()
    {
        foreach (VirtualPort port in ports.Values)
            port.Dispose();
        folder.Delete(recursive: true);
    }

    private void Serve(LoadedRig rig, RigTable root, double pace)
    {
        foreach (
            var jobs in Jobs(rig.Parts, root)
                .GroupBy(job => job.Settings.Text("link"), StringComparer.OrdinalIgnoreCase)
        )
        {
            LinkSpec link = rig.Rig.Host.Links[jobs.Key!];
            string driver = drivers[link.Name] = jobs.First().Settings.Text("driver")!.Trim().ToLowerInvariant();
            VirtualDevice device = VirtualCatalog.All[driver](new VirtualLink(link.Settings, Array, [.. jobs], pace));

            // Only Linux has pseudo-terminals that pass for serial ports. Every driver works over a socket too.
            bool serial = OperatingSystem.IsLinux() && LinkAddress.Parse(link).IsSerial;
            TimeSpan timeout = Link.AllOf(rig.Rig.Host).Single(used => used.Spec == link).Timeout;
            ports[link.Name] = new VirtualPort(
                device,
                serial ? Path.Combine(folder.FullName, $"tty{ports.Count}") : null
            )
            {
                Lateness = 1.3 * timeout,
            };
            Document.Link(link.Name)["address"] = ports[link.Name].Address;
        }
    }

    private IEnumerable<VirtualJob> Jobs(RigParts parts, RigTable root) =>
        [
            .. root.Tables("rotators")
                .Zip(parts.Rotators, (table, bank) =>
                    new VirtualJob(
                        "rotators",
                        table,
                        [.. bank.Mounts.Select(mount => mount.Elements[0])],
                        [.. bank.Mounts.Select(mount => new VirtualMotor(Array.Rotators[mount.Elements[0]], mount))]
                    )
                ),
            .. root.Tables("phase_shifters")
                .Zip(parts.PhaseShifters, (table, bank) => new VirtualJob("phase_shifters", table, bank.Elements, [])),
            .. root.Tables("attenuators")
                .Zip(parts.Attenuators, (table, bank) => new VirtualJob("attenuators", table, bank.Elements, [])),
            .. root.Tables("probe")
                .Select(table => new VirtualJob(
                    "probe",
                    table,
                    [0],
                    [new VirtualMotor(Array.Probe, parts.Probe.Mounts[0])]
                )),
            .. root.Tables("receiver").Select(table => new VirtualJob("receiver", table, [0], [])),
            .. root.Tables("source").Select(table => new VirtualJob("source", table, [0], [])),
        ];
}
