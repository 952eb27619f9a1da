namespace RaTestbed.Devices;

/// <summary>Tries each link and device of a rig, and goes on past those that fail.</summary>
internal static class Doctor
{
    /// <summary>A silent device is retried once, or as often as fits in this time.</summary>
    private static readonly TimeSpan RetryTime = TimeSpan.FromSeconds(3);

    public static IEnumerable<Checkup> Examine(Rig rig, CancellationToken cancellation)
    {
        List<Link> links = Link.AllOf(rig.Host);
        HashSet<Link> failed = [];
        foreach (Link link in links)
        {
            link.Retries = Math.Min(link.Retries, Math.Max(1, (int)(RetryTime / link.Timeout)));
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

            Checkup found = Try(name, () => DeviceTrial.Run(rig, name, device, cancellation));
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
}
