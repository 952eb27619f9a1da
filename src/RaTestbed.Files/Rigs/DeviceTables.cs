using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>The device tables of a rig file, by job. The last three have at most one each.</summary>
internal sealed record DeviceTables(
    DeviceTable[] Rotators,
    DeviceTable[] Shifters,
    DeviceTable[] Attenuators,
    DeviceTable[] Probe,
    DeviceTable[] Receiver,
    DeviceTable[] Source
)
{
    public IEnumerable<DeviceTable> All => [.. Rotators, .. Shifters, .. Attenuators, .. Probe, .. Receiver, .. Source];

    /// <summary>Each job's table, and what builds a driver's device for it.</summary>
    public static OrderedDictionary<string, Func<Driver, object?>> Jobs { get; } =
        new()
        {
            ["rotators"] = driver => driver.Rotators,
            ["phase_shifters"] = driver => driver.PhaseShifters,
            ["attenuators"] = driver => driver.Attenuators,
            ["probe"] = driver => driver.Rotators,
            ["receiver"] = driver => driver.Receiver,
            ["source"] = driver => driver.Source,
        };

    public static DeviceTables Find(RigTable root, IReadOnlyList<Driver> drivers)
    {
        return new(
            Many("rotators"),
            Many("phase_shifters"),
            Many("attenuators"),
            One("probe"),
            One("receiver"),
            One("source")
        );

        DeviceTable[] Many(string job) =>
            [.. root.Tables(job).Select((table, index) => Of(job, RigDevice.KeyOf(job, index), table, drivers))];

        DeviceTable[] One(string job) => root.Table(job) is { } table ? [Of(job, job, table, drivers)] : [];
    }

    /// <summary>A table with the driver that it names.</summary>
    public static DeviceTable Of(string job, string key, RigTable table, IReadOnlyList<Driver> drivers)
    {
        Driver[] able = [.. drivers.Where(driver => Jobs[job](driver) is not null)];
        string choices = string.Join(", ", able.Select(driver => driver.Name).Order(StringComparer.Ordinal));
        string name = table.Text("driver")?.Trim() ?? throw table.Missing("driver", $"one of {choices}");
        Driver named = able.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw table.Error(
                "driver",
                $"there is no driver {TextFile.Quote(name)} for [{job}]. Choose one of: {choices}."
            );
        return new(job, key, table, named);
    }

    public void RefuseMissing(RigTable root)
    {
        string? missing =
            Shifters.Length == 0 ? "[[phase_shifters]]"
            : Probe.Length == 0 ? "[probe]"
            : Receiver.Length == 0 ? "[receiver]"
            : null;
        if (missing is not null)
        {
            throw root.File.Error(
                $"a rig needs a {missing} table. `ratestbed init` writes a whole rig file to start from."
            );
        }
    }
}
