using RaTestbed.Core;
using RaTestbed.Devices;
using RaTestbed.Simulation;
using Tomlyn.Model;

namespace RaTestbed.Files;

/// <summary>
/// Puts a text board, rotctld or a SCPI instrument in the place of each device that no port can stand for, such as
/// `sim`.
/// </summary>
internal static class StandIns
{
    private static readonly string[] Jobs =
    [
        "rotators",
        "phase_shifters",
        "attenuators",
        "probe",
        "receiver",
        "source",
    ];

    /// <summary>What a table says of the rig, as against its driver.</summary>
    private static readonly string[] KeptKeys =
    [
        "elements",
        "min_deg",
        "max_deg",
        "gear_ratio",
        "direction",
        "zero_deg",
        "step_deg",
        "turntable",
        "tolerance_deg",
        "approach_deg",
        "settle_ms",
        "bits",
        "step_db",
        "table",
        "phase_sign",
        "isotropic_dbm",
        "isotropic_uncertainty_db",
        "reading_time_ms",
    ];

    /// <summary>Gives the names of the drivers that were replaced.</summary>
    public static IReadOnlyList<string> Replace(RigDocument document, RigLayout layout, RigParts parts)
    {
        List<string> replaced = [];
        Dictionary<string, string> links = [];
        foreach (string job in Jobs)
        {
            foreach ((int index, TomlTable table) in document.Tables(job).Index())
            {
                string driver = ((string)table["driver"]).Trim().ToLowerInvariant();
                if (VirtualCatalog.All.ContainsKey(driver))
                    continue;
                replaced.Add(driver);
                foreach (
                    string key in table
                        .Keys.Except(KeptKeys)
                        .Where(key => !key.StartsWith("table_", StringComparison.Ordinal))
                        .ToArray()
                )
                {
                    table.Remove(key);
                }
                (string standIn, string link, TomlEntry[] keys) = For(job, index, layout, parts);
                if (!links.TryGetValue(link, out string? free))
                {
                    free = links[link] = Enumerable
                        .Range(1, 1000)
                        .Select(n => n == 1 ? link : $"{link}{n}")
                        .First(name => !document.HasLink(name));
                    document.Link(free)["address"] = standIn == "text" ? "/dev/stand-in" : "tcp://127.0.0.1:1";
                }

                table["driver"] = standIn;
                table["link"] = free;
                foreach ((string key, object value) in keys.Where(pair => !table.ContainsKey(pair.Key)))
                    table[key] = value;
            }
        }

        document.RemoveLinksNotInUse(Jobs.SelectMany(document.Tables).Select(table => (string)table["link"]));
        return [.. replaced.Distinct()];
    }

    private static StandIn For(string job, int index, RigLayout layout, RigParts parts) =>
        job switch
        {
            "rotators" => new(
                "text",
                "board",
                [
                    new("min_deg", parts.Rotators[index].Mounts[0].MinDeg),
                    new("max_deg", parts.Rotators[index].Mounts[0].MaxDeg),
                    new("identify", "ID?"),
                    new("move", "ROT {element} {degrees}"),
                    new("position", "ROT? {element}"),
                    new("stop", "STOP"),
                    new("ok", "OK"),
                ]
            ),
            "phase_shifters" => new(
                "text",
                "board",
                [
                    .. Size(layout.Channels[parts.PhaseShifters[index].Elements[0]].Shifter, attenuates: false),
                    new("identify", "ID?"),
                    new("set", "PHASE {element} {code}"),
                    new("ok", "OK"),
                ]
            ),
            "attenuators" => new(
                "text",
                "board",
                [
                    .. Size(layout.Channels[parts.Attenuators[index].Elements[0]].Attenuator, attenuates: true),
                    new("identify", "ID?"),
                    new("set", "ATT {element} {code}"),
                    new("ok", "OK"),
                ]
            ),
            "probe" => new("rotctld", "probe", []),
            "receiver" => new("scpi", "meter", [new("read", "READ?")]),
            _ => new("scpi", "generator", [new("power_dbm", -10L)]),
        };

    /// <summary>The bits and the step, which a chip's name may have stood for.</summary>
    private static TomlEntry[] Size(StateTable states, bool attenuates) =>
        states.Bits is not { } bits ? []
        : attenuates ? [new("bits", (long)bits), new("step_db", Math.Round(-Units.Db(states[1]), 9))]
        : [new("bits", (long)bits)];

    private sealed record StandIn(string Driver, string Link, TomlEntry[] Keys);

    private sealed record TomlEntry(string Key, object Value);
}
