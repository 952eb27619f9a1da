using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Simulation;

/// <summary>A rig's devices as virtual ones on real ports, which act on one simulated array.</summary>
internal sealed class VirtualRig : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("ratestbed-ports-");
    private readonly OrderedDictionary<string, VirtualPort> ports = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> drivers = [];

    /// <param name="rig">The rig, whose every driver is in <see cref="VirtualCatalog"/>. It is not connected.</param>
    /// <param name="tables">Gives its file's tables of one job, such as "rotators".</param>
    /// <param name="settings">The array's hidden errors.</param>
    /// <param name="time">The array's clock.</param>
    /// <param name="pace">How many times faster than life its motors turn and its receiver reads.</param>
    public VirtualRig(
        Rig rig,
        Func<string, IEnumerable<ISettings>> tables,
        SimulationSettings settings,
        TimeProvider time,
        double pace
    )
    {
        try
        {
            SimulationSettings quick = settings with
            {
                SpeedDegPerS = pace * settings.SpeedDegPerS,
                ProbeSpeedDegPerS = pace * settings.ProbeSpeedDegPerS,
                ReadingTimeMs = settings.ReadingTimeMs / pace,
            };
            Array = new SimulatedArray(rig.Layout, quick, time);
            foreach (
                var jobs in Jobs(rig.Parts, tables)
                    .GroupBy(job => job.Settings.Text("link")!, StringComparer.OrdinalIgnoreCase)
            )
            {
                Serve(Link.AllOf(rig.Host).Single(link => link.Spec == rig.Host.Links[jobs.Key]), [.. jobs], pace);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public SimulatedArray Array { get; }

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
            if (port.Device is VirtualAnalyser analyser)
            {
                analyser.Spoil = trace =>
                    luck.Uniform() < rate ? $"9.91E37{trace[Math.Max(0, trace.IndexOf(','))..]}" : trace;
            }
        }
    }

    public void Dispose()
    {
        foreach (VirtualPort port in ports.Values)
            port.Dispose();
        folder.Delete(recursive: true);
    }

    private void Serve(Link link, VirtualJob[] jobs, double pace)
    {
        string name = link.Spec.Name;
        drivers[name] = jobs[0].Settings.Text("driver")!.Trim().ToLowerInvariant();
        VirtualDevice device = VirtualCatalog.All[drivers[name]](
            new VirtualLink(link.Spec.Settings, Array, jobs, pace)
        );

        // Only Linux has pseudo-terminals that pass for serial ports. Every driver works over a socket too.
        bool serial = OperatingSystem.IsLinux() && link.Address.IsSerial;
        string? terminal = serial ? Path.Combine(folder.FullName, $"tty{ports.Count}") : null;
        ports[name] = new VirtualPort(device, terminal) { Lateness = 1.3 * link.Timeout };
    }

    private IEnumerable<VirtualJob> Jobs(RigParts parts, Func<string, IEnumerable<ISettings>> tables) =>
        [
            .. tables("rotators")
                .Zip(parts.Rotators, (table, bank) =>
                    new VirtualJob(
                        "rotators",
                        table,
                        [.. bank.Mounts.Select(mount => mount.Elements[0])],
                        [.. bank.Mounts.Select(mount => new VirtualMotor(Array.Rotators[mount.Elements[0]], mount))]
                    )
                ),
            .. tables("phase_shifters")
                .Zip(parts.PhaseShifters, (table, bank) => new VirtualJob("phase_shifters", table, bank.Elements, [])),
            .. tables("attenuators")
                .Zip(parts.Attenuators, (table, bank) => new VirtualJob("attenuators", table, bank.Elements, [])),
            .. tables("probe")
                .Select(table => new VirtualJob(
                    "probe",
                    table,
                    [0],
                    [new VirtualMotor(Array.Probe, parts.Probe.Mounts[0])]
                )),
            .. tables("receiver").Select(table => new VirtualJob("receiver", table, [0], [])),
            .. tables("source").Select(table => new VirtualJob("source", table, [0], [])),
        ];
}
