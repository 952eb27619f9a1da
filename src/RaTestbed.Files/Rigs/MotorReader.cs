using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Files;

/// <summary>Reads the [[rotators]] and [probe] tables, which share the keys of a mount.</summary>
internal sealed class MotorReader(DriverHost host, RigTraits traits)
{
    private const double BroadsideDeg = 90;
    private const double SlackDeg = 1e-9;

    private readonly HashSet<int> served = [];

    /// <summary>Builds one bank, and gives its elements their limits and steps.</summary>
    public RotatorBank Rotators(DeviceTable device, Element[] elements)
    {
        IReadOnlyList<int[]> motors = device.Channels(elements.Length);
        Mount[] mounts = RotatorMounts(device, motors);
        IReadOnlyList<double>? steps = Each(device, MountKeys.StepDeg, motors.Count, 0, 180);
        RotatorBank bank = Build(device, mounts, motors);
        device.Claim(motors, served);

        foreach ((int m, Mount mount) in bank.Mounts.Index())
        {
            double step = Math.Max(steps?[m] ?? 0, bank.Device.ResolutionDeg / Math.Abs(mount.Ratio));
            if (steps?[m] is > 0 and double asked && asked < step - SlackDeg)
            {
                throw device.Table.Error(
                    MountKeys.StepDeg,
                    Invariant(
                        $"this driver cannot turn by less than {step:0.####} degrees. "
                            + $"Give at least that, or remove the key."
                    )
                );
            }

            if (
                step > 0
                && Math.Ceiling((mount.MinDeg / step) - SlackDeg) > Math.Floor((mount.MaxDeg / step) + SlackDeg)
            )
            {
                throw device.Table.Error(
                    MountKeys.StepDeg,
                    Invariant($"no multiple of {step:0.####} degrees lies within the limits. Widen them.")
                );
            }

            foreach (int n in mount.Elements)
            {
                int? shared = mount.Elements.Count > 1 ? mount.Elements[0] + 1 : null;
                elements[n] = elements[n] with
                {
                    MinDeg = mount.MinDeg,
                    MaxDeg = mount.MaxDeg,
                    StepDeg = step,
                    SharedRotator = shared,
                };
            }
        }

        traits.Add($"{device.Key}.step_deg", bank.Mounts.Select(mount => elements[mount.Elements[0]].StepDeg));
        return bank;
    }

    public RotatorBank Probe(DeviceTable device) => Build(device, [ProbeMount(device)], null);

    /// <summary>The limits of each motor of a table, as its own angles. The motors are null for the probe.</summary>
    public static MotorRange[] LimitsOf(DeviceTable device, IReadOnlyList<int[]>? motors) =>
        Array.ConvertAll(motors is null ? [ProbeMount(device)] : RotatorMounts(device, motors), mount =>
            mount.MotorLimits
        );

    private static Mount[] RotatorMounts(DeviceTable device, IReadOnlyList<int[]> motors)
    {
        IReadOnlyList<double>? min = Each(device, MountKeys.MinDeg, motors.Count, -180, 180);
        IReadOnlyList<double>? max = Each(device, MountKeys.MaxDeg, motors.Count, -180, 180);

        // Only the user knows how far an antenna can turn before it hits its neighbour or winds up its cable.
        if ((min is null || max is null) && !device.IsSimulated)
        {
            throw device.Table.Missing(
                min is null ? MountKeys.MinDeg : MountKeys.MaxDeg,
                "how far the antennas may safely turn, such as -90 and 90"
            );
        }

        Mount[] mounts =
        [
            .. motors.Select(
                (motor, m) =>
                    new Mount(
                        [.. motor.Select(number => number - 1)],
                        min?[m] ?? -ThreeGppPattern.SpanDeg,
                        max?[m] ?? ThreeGppPattern.SpanDeg
                    )
            ),
        ];
        return Geared(device, mounts);
    }

    private static Mount ProbeMount(DeviceTable device)
    {
        RigTable table = device.Table;
        Mount mount = Geared(
            device,
            [new([], table.Number(MountKeys.MinDeg, 0, 180) ?? 0, table.Number(MountKeys.MaxDeg, 0, 180) ?? 180)]
        )[0];

        // Turning the array by a puts a fixed probe at 90 - a.
        if (table.Flag(MountKeys.Turntable) == true)
            mount = mount with { Ratio = -mount.Ratio, ZeroDeg = mount.MotorDeg(BroadsideDeg) };
        return mount;
    }

    private static IReadOnlyList<double>? Each(DeviceTable device, string key, int count, double min, double max) =>
        DeviceTable.OneOrEach(device.Table, key, device.Table.Numbers(key, min, max), count);

    private static Mount[] Geared(DeviceTable device, Mount[] mounts)
    {
        IReadOnlyList<double>? ratios = Each(device, MountKeys.GearRatio, mounts.Length, 1e-3, 1e5);
        IReadOnlyList<double>? directions = Each(device, MountKeys.Direction, mounts.Length, -1, 1);
        IReadOnlyList<double>? zeros = Each(device, MountKeys.ZeroDeg, mounts.Length, -1e7, 1e7);
        if (directions?.Any(direction => Math.Abs(direction) != 1) == true)
        {
            throw device.Table.Error(
                MountKeys.Direction,
                "give 1, or -1 where a rising motor angle lowers the load's."
            );
        }
        if (mounts.FirstOrDefault(mount => mount.MinDeg > mount.MaxDeg) is { } crossed)
        {
            throw device.Table.Error(
                MountKeys.MinDeg,
                Invariant($"{crossed.MinDeg} is above max_deg, {crossed.MaxDeg}. Swap them.")
            );
        }
        return
        [
            .. mounts.Select(
                (mount, m) => mount with { Ratio = (ratios?[m] ?? 1) * (directions?[m] ?? 1), ZeroDeg = zeros?[m] ?? 0 }
            ),
        ];
    }

    private static void CheckRange(DeviceTable device, Mount mount, MotorRange range)
    {
        foreach (
            (string key, double limit) in new[] { (MountKeys.MinDeg, mount.MinDeg), (MountKeys.MaxDeg, mount.MaxDeg) }
        )
        {
            double motor = mount.MotorDeg(limit);
            if (!(motor >= range.MinDeg - SlackDeg && motor <= range.MaxDeg + SlackDeg))
            {
                throw device.Table.Error(
                    key,
                    Invariant($"{limit:0.##} degrees needs the motor at {motor:0.##}, and this driver reaches only ")
                        + Invariant(
                            $"{range.MinDeg:0.##} to {range.MaxDeg:0.##}. "
                                + $"Narrow {key}, or correct zero_deg, gear_ratio or direction."
                        )
                );
            }
        }
    }

    private RotatorBank Build(DeviceTable device, Mount[] mounts, IReadOnlyList<int[]>? motors)
    {
        double? speed = device.Table.Number("speed_deg_per_s", 1e-3, 1e5);
        double? tolerance = device.Table.Number(MountKeys.ToleranceDeg, 1e-3, 45);
        double? approach = device.Table.Number(MountKeys.ApproachDeg, 0, 45);
        TimeSpan? settling = device.Milliseconds(MountKeys.SettleMs);
        TimeSpan? startTimeout = device.Milliseconds(MountKeys.StartTimeoutMs);

        // A bank has one motor speed. The highest ratio sets it, so that no load is slower than the rig expects.
        DriverContext context = device.Context(host, motors);
        context.SpeedDegPerS = speed * mounts.Max(mount => Math.Abs(mount.Ratio));
        context.MotorLimits = [.. mounts.Select(mount => mount.MotorLimits)];
        IRotators driver = device.Driver.Rotators!(context);
        device.Finish(context, traits, motors);
        foreach (Mount mount in mounts)
            CheckRange(device, mount, driver.Range);

        traits.Add($"{device.Key}.min_deg", mounts.Select(mount => mount.MinDeg));
        traits.Add($"{device.Key}.max_deg", mounts.Select(mount => mount.MaxDeg));
        traits.Add($"{device.Key}.gear_ratio", mounts.Select(mount => Math.Abs(mount.Ratio)));
        traits.Add($"{device.Key}.direction", mounts.Select(mount => (double)Math.Sign(mount.Ratio)));
        traits.Add($"{device.Key}.zero_deg", mounts.Select(mount => mount.ZeroDeg));

        // The simulator has no gears: its axes are the loads.
        if (device.IsSimulated)
            mounts = [.. mounts.Select(mount => mount with { Ratio = 1, ZeroDeg = 0 })];
        var bank = new RotatorBank(context.Name, driver, mounts)
        {
            SpeedDegPerS = speed,
            ApproachDeg = approach,
            StartTimeout = startTimeout,
        };
        double usualMiss = driver.StopsWithinDeg / mounts.Min(mount => Math.Abs(mount.Ratio));
        return bank with
        {
            Settling = settling ?? bank.Settling,
            ToleranceDeg = tolerance ?? Math.Max(bank.ToleranceDeg, usualMiss),
        };
    }
}
