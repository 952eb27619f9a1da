using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Simulation;

namespace RaTestbed.Devices.Tests;

/// <summary>
/// A simulated Pi, and rigs that are loaded onto it. Loading twice is like starting the program twice.
/// </summary>
internal sealed class PiBench : IDisposable
{
    private readonly List<LoadedRig> rigs = [];

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public SimulatedPi Pi { get; } = new(new VirtualTime());

    public List<Incident> Incidents { get; } = [];

    /// <summary>What was written to I2C, in hex.</summary>
    public List<string> Sent { get; } = [];

    public RigEnvironment Environment =>
        new()
        {
            Time = Pi.Time,
            Pi = Pi,
            Report = Incidents.Add,
        };

    /// <summary>A rig of the given tables, with the simulator for each job that they leave out.</summary>
    public static string Toml(string tables, int elements = 2, string frequency = "2.4e9")
    {
        string[] defaults =
        [
            "[[phase_shifters]]\ndriver = 'sim'\nbits = 6",
            "[probe]\ndriver = 'sim'",
            "[receiver]\ndriver = 'sim'",
        ];
        return string.Join(
            '\n',
            [
                $"name = 'test'\nfrequency_hz = {frequency}\n[array]\nelements = {elements}\nspacing_wavelengths = 0.5",
                tables,
                .. defaults.Where(table => !tables.Contains(table.Split('\n')[0], StringComparison.Ordinal)),
            ]
        );
    }

    public static string Refusal(string tables)
    {
        using var bench = new PiBench();
        return Assert.Throws<InputException>(() => bench.Load(tables)).Message;
    }

    public Rig Load(string tables, int elements = 2, string frequency = "2.4e9") =>
        Keep(
            RigFile.Load(
                RigSource.OfText(Toml(tables, elements, frequency)),
                Environment with
                {
                    Trace = (_, sent, bytes) => Sent.AddRange(sent ? [Convert.ToHexString(bytes.Span)] : []),
                }
            )
        );

    public Rig LoadFile(string path) => Keep(RigFile.Load(path, Environment));

    public Rig Connect(string tables, int elements = 2)
    {
        Rig rig = Load(tables, elements);
        rig.Connect(Token);
        return rig;
    }

    /// <summary>Every test also holds the drivers to the data sheets' rules.</summary>
    public void Dispose()
    {
        rigs.ForEach(rig => rig.Dispose());
        Assert.Empty(Pi.Breaches);
    }

    private Rig Keep(LoadedRig loaded)
    {
        rigs.Add(loaded);
        return loaded.Rig;
    }
}
