using System.Collections.ObjectModel;

namespace RaTestbed.Devices;

/// <summary>A rig's traits: the values to store, by key, and the one comparison with those that were stored.</summary>
internal sealed class TraitSet(params IReadOnlyList<Trait> traits) : ReadOnlyDictionary<string, string>(Stored(traits))
{
    /// <summary>Every device has this trait, so it tells which devices a rig had.</summary>
    public const string DriverSuffix = ".driver";

    /// <summary>
    /// The first way in which the rig differs from the one whose traits were stored, or null. Another version may have
    /// recorded other traits, so one that only the stored job has counts only where a whole device has gone.
    /// </summary>
    public string? ChangeSince(IReadOnlyDictionary<string, string> stored)
    {
        foreach (Trait trait in traits)
        {
            if ((stored.GetValueOrDefault(trait.Key) ?? trait.Earlier) is { } then && !trait.Matches(then))
                return Change(trait.Key, then, trait.Value);
        }

        return stored.Keys.FirstOrDefault(IsOfRemovedDevice) is { } gone
            ? Change(gone, stored[gone], Trait.NotSet)
            : null;
    }

    public static string Change(string what, string then, string now) => $"{what} was {then} and is now {now}";

    private static SortedDictionary<string, string> Stored(IReadOnlyList<Trait> traits) =>
        new(
            traits
                .Where(trait => trait is not { Value: Trait.NotSet, Earlier: Trait.NotSet })
                .ToDictionary(trait => trait.Key, trait => trait.Value),
            StringComparer.Ordinal
        );

    private bool IsOfRemovedDevice(string key) =>
        key.EndsWith(DriverSuffix, StringComparison.Ordinal) && !ContainsKey(key);
}
