namespace RaTestbed.Devices;

internal static class ChannelList
{
    /// <summary>Reads a key that gives the device's own number for each motor or part of a table.</summary>
    /// <param name="context">The table.</param>
    /// <param name="key">The key.</param>
    /// <param name="max">The highest number that the device has.</param>
    /// <param name="usual">The numbers where the key is absent.</param>
    /// <param name="taken">Numbers that other tables have on the same device. These are added.</param>
    public static IReadOnlyList<int> Read(
        DriverContext context,
        string key,
        int max,
        IEnumerable<int> usual,
        HashSet<int> taken
    )
    {
        IReadOnlyList<int> numbers = PerChannel.Each(
            context,
            key,
            context.Settings.Wholes(key, 0, max) ?? [.. usual],
            ""
        );
        if (numbers.Max() > max)
        {
            throw context.Settings.Error(
                key,
                $"the device has numbers up to {max}. Share the elements among several devices."
            );
        }
        foreach (int number in numbers.Where(number => !taken.Add(number)))
        {
            throw context.Settings.Error(
                key,
                $"number {number} is used twice on this link. Give each its own, in `{key}`."
            );
        }

        context.DeclareTrait(key, numbers, usual);
        return numbers;
    }
}
