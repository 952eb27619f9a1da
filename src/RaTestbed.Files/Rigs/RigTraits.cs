using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Collects what a calibration depends on. Values are those in force, so writing out a default changes nothing.
/// </summary>
internal sealed class RigTraits
{
    // The rig reads these itself, and records what they come to.
    private static readonly string[] CommonKeys =
    [
        "driver",
        "elements",
        "min_deg",
        "max_deg",
        "gear_ratio",
        "direction",
        "zero_deg",
        "step_deg",
        "turntable",
        "bits",
        "step_db",
        "table",
        "phase_sign",
        "isotropic_dbm",
    ];

    // How a device is reached, and how fast it is driven, does not change what it does to the signal.
    private static readonly string[] HarmlessKeys =
    [
        "link",
        "address",
        "port",
        "host",
        "baud",
        "retries",
        "tolerance_deg",
        "approach_deg",
        "i2c_bus",
        "i2c_address",
        "clock_hz",
        "overload_v",
        "max_v",
        "enable_pins",
        "limit_pin",
        "device_number",
        "crc",
        "terminator",
        "ok",
        "ignore",
        "stop",
    ];

    private static readonly string[] HarmlessWords =
    [
        "timeout",
        "speed",
        "settle",
        "accel",
        "acceleration",
        "heartbeat",
        "ms",
        "s",
    ];

    public SortedDictionary<string, string> Values { get; } = new(StringComparer.Ordinal);

    public void Add(string name, string value) => Values[name] = value;

    /// <summary>One number for each element or motor, written once where all are alike.</summary>
    public void Add(string name, params IEnumerable<double> values) =>
        AddEach(name, values.Select(value => (value + 0.0).ToString("G12", CultureInfo.InvariantCulture)));

    public void Add(string name, IEnumerable<ElementPattern> patterns) =>
        AddEach(
            name,
            patterns.Select(pattern =>
                pattern switch
                {
                    TabulatedPattern table => Digest(
                        table.AnglesDeg.ToArray().SelectMany(angle => new[] { angle, table.Response(angle) })
                    ),
                    _ => pattern == ElementPattern.ThreeGpp ? "3gpp" : "isotropic",
                }
            )
        );

    public void Add(string name, IEnumerable<StateTable> tables) =>
        AddEach(
            name,
            tables.Select(table =>
                $"{table.Count} states, "
                + $"{Digest(table.Transfers.Concat(table.Controls?.Select(control => (Complex)control) ?? []))}"
            )
        );

    /// <summary>The keys that the table's driver reads.</summary>
    public void AddDriverKeys(string name, RigTable table)
    {
        foreach (string key in table.Keys.Select(key => key.ToLowerInvariant()).Except(CommonKeys).Except(HarmlessKeys))
        {
            if (!key.Split('_').Intersect(HarmlessWords).Any())
                Add($"{name}.{key}", table.Show(key));
        }
    }

    /// <summary>Rounded first, so that the last bit of a sine on another processor changes nothing.</summary>
    private static string Digest(IEnumerable<Complex> values)
    {
        string text = string.Join(
            ' ',
            values.Select(value =>
                Invariant($"{Math.Round(value.Real, 6) + 0.0} {Math.Round(value.Imaginary, 6) + 0.0}")
            )
        );
        return $"digest {Convert.ToHexStringLower(SHA256.HashData(Encoding.ASCII.GetBytes(text)), 0, 6)}";
    }

    private void AddEach(string name, IEnumerable<string> values)
    {
        string[] each = [.. values];
        Add(name, each.Distinct().Count() == 1 ? each[0] : $"[{string.Join(", ", each)}]");
    }
}
