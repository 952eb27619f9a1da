using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// Asks of one device all that a job will, as far as that moves nothing and leaves the beam as it is. What could not be
/// tried is named.
/// </summary>
internal static class DeviceTrial
{
    /// <summary>As in a job, a device may have been reset. One that seems so again and again has a fault.</summary>
    private const int MostRecoveries = 3;

    public static Checkup Run(Rig rig, string name, IDevice device, CancellationToken cancellation) =>
        Recovery
            .AfterLostState(MostRecoveries, fault =>
                rig.Host.Environment.Report(new Incident(name, $"{fault.Problem} It was tried again"))
            )
            .Execute(_ => Once(rig.Parts, name, device, cancellation), cancellation);

    private static Checkup Once(RigParts parts, string name, IDevice device, CancellationToken cancellation)
    {
        Checkup found = new(name, CheckupStatus.Ok, device.Connect(cancellation));
        if (name == parts.Receiver.Name)
        {
            found = found.And(Reading(parts.Receiver, cancellation));
            found = parts.RfLeftOn is null ? found : found.And("it cannot switch its RF off");
        }
        else if (parts.Rotators.Append(parts.Probe).FirstOrDefault(bank => bank.Name == name) is { } motors)
        {
            found = Positions(found, motors, cancellation);
        }

        found = device.Rehearse(found, cancellation);
        device.Confirm(cancellation);
        return found;
    }

    private static string Reading(Named<IReceiver> receiver, CancellationToken cancellation)
    {
        try
        {
            ReceivedSignal signal = receiver.Device.Read(cancellation);
            string reading = signal.PhaseDeg is { } phaseDeg
                ? Invariant($"reads {signal.LevelDbm:0.00} dB at {phaseDeg:0.0} degrees")
                : Invariant($"reads {signal.LevelDbm:0.00} dBm");
            return PlausibleLevel.Includes(signal.LevelDbm) && double.IsFinite(signal.PhaseDeg ?? 0)
                ? reading
                : throw new DeviceException(
                    receiver.Name,
                    $"it {reading}, which is no possible level. Check its sensor and range."
                );
        }
        catch (InputException) when (receiver.Device is ITransceiver { Output: not null })
        {
            return "its RF is off, so no reading was taken";
        }
    }

    private static Checkup Positions(Checkup found, RotatorBank motors, CancellationToken cancellation)
    {
        double?[] angles =
        [
            .. motors.Mounts.Zip(motors.Device.Poll(cancellation), (mount, state) =>
                state.PositionDeg is { } at ? motors.LoadDeg(mount, at) : (double?)null
            ),
        ];

        // Some devices tell their range only once connected.
        foreach ((Mount mount, double? angle) in motors.Mounts.Zip(angles))
        {
            string? obstacle = motors.Obstacle(mount, null, mount.MinDeg)
                ?? motors.Obstacle(mount, mount.MinDeg, mount.MaxDeg)
                ?? motors.Obstacle(mount, angle, mount.MinDeg);
            if (obstacle is not null)
                throw new DeviceException(motors.Name, obstacle);
        }

        if (!motors.Device.HasFeedback || angles.Contains(null))
            return found.And("no sensor confirms its moves");
        IEnumerable<string> shown = angles.Select(angle => Invariant($"{Math.Round(angle!.Value, 1) + 0.0:0.0}"));
        string place = $"at {string.Join(", ", shown)} degrees";
        double slack = motors.ToleranceDeg;
        return motors
            .Mounts.Zip(angles, (mount, angle) => angle < mount.MinDeg - slack || angle > mount.MaxDeg + slack)
            .Contains(true)
            ? found.AndWarn($"{place}, outside the rig's limits: check zero_deg and direction before the first move")
            : found.And(place);
    }
}
