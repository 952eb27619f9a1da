using System.Diagnostics;
using System.Text.Json;
using RaTestbed.Records;

namespace RaTestbed.Lab.Tests;

/// <summary>A folder with a simulated rig of few elements, whose jobs are quick.</summary>
internal sealed class SmallRig : IDisposable
{
    public SmallRig(int elements = 3) =>
        Scratch.Write(
            "rig.toml",
            $$"""
            name = "small"
            frequency_hz = 2.4e9
            array = { elements = {{elements}}, spacing_wavelengths = 0.5 }
            rotators = [{ driver = "sim", min_deg = -90, max_deg = 90 }]
            phase_shifters = [{ driver = "sim", bits = 6 }]
            attenuators = [{ driver = "sim", bits = 6, step_db = 0.5 }]
            probe = { driver = "sim", min_deg = 10, max_deg = 170 }
            source = { driver = "sim" }
            receiver = { driver = "sim", isotropic_dbm = -45.0 }
            """
        );

    public Scratch Scratch { get; } = new();

    public RunStore Store => new(Scratch.PathOf(Testbed.DefaultDataFolder));

    public Testbed Open(Action<LabEvent>? listener = null) =>
        new(
            new TestbedOptions
            {
                RigFile = Scratch.PathOf("rig.toml"),
                DataFolder = Store.Folder,
                Listener = listener ?? (_ => { }),
            }
        );

    /// <summary>The words are split at spaces.</summary>
    public Process Start(string words) =>
        Tool.Start(Tool.Ratestbed, Scratch.Folder, [.. words.Split(' '), "--rig", "rig.toml"]);

    public Finished Run(string words) => Tool.Finish(Start(words), limitSeconds: 900);

    /// <summary>Writes scenes.json, with distinct signals in no order.</summary>
    public double[] WriteScenes(int count)
    {
        double[] signals = [.. Enumerable.Range(0, count).Select(n => 40 + (100.0 * (n * 7 % count) / count))];
        Scratch.Write(
            "scenes.json",
            JsonSerializer.Serialize(signals.Select(signal => new { signals = new[] { signal } }))
        );
        return signals;
    }

    public void Dispose() => Scratch.Dispose();
}
