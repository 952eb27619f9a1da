using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>
/// Tries each link and device of a rig, and goes on past those that fail. It moves nothing and leaves the beam as it
/// is.
/// </summary>
internal static class Doctor
{
    public static IEnumerable<Checkup> Examine(Rig rig, CancellationToken cancellation)
    {
        List<Link> links = Link.AllOf(rig.Host);
        HashSet<Link> failed = [];
        foreach (Link link in links)
        {
            link.Retries = Math.Min(link.Retries, 1);
            Checkup found = Try(link.Name, () =>
            {
                link.Connect(cancellation);
                return new(
                    link.Name,
                    CheckupStatus.Ok,
                    link.Address.IsSerial ? $"{link.Address} at {link.Format.Baud} baud" : $"{link.Address}"
                );
            });
            if (found.Status == CheckupStatus.Failed)
                failed.Add(link);
            yield return found;
        }

        foreach ((_, string name, IDevice device) in rig.Parts.All)
        {
            Link? link = links.Find(one => one.Users.Contains(name));
            if (link is not null && failed.Contains(link))
            {
                yield return new(name, CheckupStatus.Skipped, $"{link.Name} must work first.");
                continue;
            }

            Checkup found = Try(name, () => Examine(rig.Parts, name, device, cancellation));
            if (link is { Understood: false } && found.Status == CheckupStatus.Failed)
            {
                failed.Add(link);
                found = found with { Detail = LinkSearch.Cure(link, device, cancellation) ?? found.Detail };
            }
            else if (link is { Understood: false })
            {
                found = new(
                    name,
                    CheckupStatus.Warning,
                    "it has no query, so nothing was heard from it. Give `identify`."
                );
            }

            yield return found;
        }
    }

    private static Checkup Try(string name, Func<Checkup> examine)
    {
        try
        {
            return examine();
        }
        catch (DeviceException fault)
        {
            return new(name, CheckupStatus.Failed, fault.Device == name ? fault.Problem : fault.Message);
        }
    }

    private static string Reading(IReceiver receiver, CancellationToken cancellation)
    {
        try
        {
            ReceivedSignal signal = receiver.Read(cancellation);
            return signal.PhaseDeg is { } phaseDeg
                ? Invariant($"reads {signal.LevelDbm:0.00} dB at {phaseDeg:0.0} degrees")
                : Invariant($"reads {signal.LevelDbm:0.00} dBm");
        }
        catch (InputException) when (receiver is ITransceiver { Output: not null })
        {
            return "its RF is off, so no reading was taken";
        }
    }

    private static Checkup Examine(RigParts parts, string name, IDevice device, CancellationToken cancellation)
    {
        string identity = device.Connect(cancellation);
        if (name == parts.Receiver.Name)
        {
            string leftOn = parts.RfLeftOn is null ? "" : "; it cannot switch its RF off";
            return new(name, CheckupStatus.Ok, $"{identity}; {Reading(parts.Receiver.Device, cancellation)}{leftOn}");
        }
        if (parts.Rotators.Append(parts.Probe).FirstOrDefault(bank => bank.Name == name) is not { } motors)
            return new(name, CheckupStatus.Ok, identity);

        // Some devices tell their range only once connected.
        foreach (Mount mount in motors.Mounts)
        {
            if ((motors.OutOfReach(mount, mount.MinDeg) ?? motors.OutOfReach(mount, mount.MaxDeg)) is { } problem)
                return new(name, CheckupStatus.Failed, problem);
        }

        double?[] angles =
        [
            .. motors.Mounts.Zip(motors.Device.Poll(cancellation), (mount, state) =>
                state.PositionDeg is { } at ? motors.LoadDeg(mount, at) : (double?)null
            ),
        ];
        if (!motors.Device.HasFeedback || angles.Contains(null))
            return new(name, CheckupStatus.Ok, $"{identity}; no sensor confirms its moves");
        string detail =
            $"{identity}; at "
            + $"{string.Join(", ", angles.Select(angle => Invariant($"{Math.Round(angle!.Value, 1) + 0.0:0.0}")))} "
            + "degrees";
        double slack = motors.ToleranceDeg;
        return motors
            .Mounts.Zip(angles, (mount, angle) => angle < mount.MinDeg - slack || angle > mount.MaxDeg + slack)
            .Contains(true)
            ? new(
                name,
                CheckupStatus.Warning,
                $"{detail}, outside the rig's limits. Check zero_deg and direction before the first move."
            )
            : new(name, CheckupStatus.Ok, detail);
    }
}
