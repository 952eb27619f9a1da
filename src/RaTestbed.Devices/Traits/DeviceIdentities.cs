using System.Collections.ObjectModel;
using System.Globalization;

namespace RaTestbed.Devices;

/// <summary>What one connected device says it is.</summary>
/// <param name="Key">Its table, such as "rotators[1]".</param>
/// <param name="Name">How messages name it.</param>
/// <param name="Description">Its identity, for people.</param>
/// <param name="Fingerprint">What of that is the device's own, and is compared. Empty where nothing is.</param>
internal sealed record DeviceIdentity(string Key, string Name, string Description, string Fingerprint);

/// <summary>
/// The connected devices. As a dictionary it is for people: descriptions by name. What a later job is compared with is
/// stored among the traits instead, as "receiver.identity", so that names and descriptions may be reworded.
/// </summary>
internal sealed class DeviceIdentities(IReadOnlyList<DeviceIdentity> devices)
    : ReadOnlyDictionary<string, string>(Descriptions(devices))
{
    public const string TraitSuffix = ".identity";

    private const string Unidentified = "not given";

    /// <summary>The traits that a job stores: the rig's, and each device's fingerprint.</summary>
    public IReadOnlyDictionary<string, string> AddedTo(TraitSet traits)
    {
        SortedDictionary<string, string> all = new(traits, StringComparer.Ordinal);
        foreach (DeviceIdentity device in devices)
            all[device.Key + TraitSuffix] = FingerprintOf(device);
        return all;
    }

    /// <summary>
    /// The first device that is not the one which a job with these traits and identities had, or null.
    /// </summary>
    public string? ChangeSince(
        IReadOnlyDictionary<string, string> traits,
        IReadOnlyDictionary<string, string> identities
    )
    {
        foreach (DeviceIdentity device in devices)
        {
            if (traits.GetValueOrDefault(device.Key + TraitSuffix) is { } fingerprint)
            {
                if (fingerprint != FingerprintOf(device))
                    return TraitSet.Change(device.Name, fingerprint, FingerprintOf(device));
            }
            else if (device.Fingerprint.Length > 0)
            {
                string then = FirstFormatDescription(device.Key, traits, identities) ?? Trait.NotSet;
                if (then != device.Description)
                    return TraitSet.Change(device.Name, then, device.Description);
            }
        }

        return null;
    }

    private static string FingerprintOf(DeviceIdentity device) =>
        device.Fingerprint.Length > 0 ? device.Fingerprint : Unidentified;

    private static Dictionary<string, string> Descriptions(IReadOnlyList<DeviceIdentity> devices) =>
        devices.DistinctBy(device => device.Name).ToDictionary(device => device.Name, device => device.Description);

    /// <summary>
    /// Version 0.1.0 stored descriptions alone, under names such as "receiver (scpi)" and "phase shifters 1-4, 7
    /// (text)". No two tables of one job share an element, so the job and the lowest element find the name.
    /// </summary>
    private static string? FirstFormatDescription(
        string key,
        IReadOnlyDictionary<string, string> traits,
        IReadOnlyDictionary<string, string> identities
    )
    {
        string start = key.Split('[')[0].Replace('_', ' ');
        if (traits.GetValueOrDefault($"{key}.elements") is { } elements)
            start += $" {elements.Split(',', '+').Min(number => int.Parse(number, CultureInfo.InvariantCulture))}";
        return identities
            .FirstOrDefault(named =>
                named.Key.StartsWith(start, StringComparison.Ordinal)
                && !char.IsAsciiDigit(named.Key.ElementAtOrDefault(start.Length))
            )
            .Value;
    }
}
