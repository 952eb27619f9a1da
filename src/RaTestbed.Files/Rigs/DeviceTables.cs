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

    public static DeviceTables Find(RigTable root, IReadOnlyList<Driver> drivers)
    {
        return new(
            Many("rotators", driver => driver.Rotators),
            Many("phase_shifters", driver => driver.PhaseShifters),
            Many("attenuators", driver => driver.Attenuators),
            One("probe", driver => driver.Rotators),
            One("receiver", driver => driver.Receiver),
            One("source", driver => driver.Source)
        );

        DeviceTable[] Many(string job, Func<Driver, object?> builder) =>
            [
                .. root.Tables(job)
                    .Select(
                        (table, index) =>
                            new DeviceTable(job, RigDevice.KeyOf(job, index), table, Named(table, job, builder))
                    ),
            ];

        DeviceTable[] One(string job, Func<Driver, object?> builder) =>
            root.Table(job) is { } table ? [new(job, job, table, Named(table, job, builder))] : [];

        Driver Named(RigTable table, string job, Func<Driver, object?> builder)
        {
            Driver[] able = [.. drivers.Where(driver => builder(driver) is not null)];
            string choices = string.Join(", ", able.Select(driver => driver.Name).Order(StringComparer.Ordinal));
            string name = table.Text("driver")?.Trim() ?? throw table.Missing("driver", $"one of {choices}");
            return able.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw table.Error(
                    "driver",
                    $"there is no driver {TextFile.Quote(name)} for [{job}]. Choose one of: {choices}."
                );
        }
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
