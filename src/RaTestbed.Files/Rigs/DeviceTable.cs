using RaTestbed.Devices;
using RaTestbed.Simulation;

namespace RaTestbed.Files;

/// <summary>One device's table, on its way to becoming a driver.</summary>
/// <param name="Job">The table's name, such as "rotators".</param>
/// <param name="Key">Its stable name, with which its traits begin, such as "rotators[1]".</param>
/// <param name="Table">Its keys.</param>
/// <param name="Driver">The driver that it names.</param>
internal sealed record DeviceTable(string Job, string Key, RigTable Table, Driver Driver)
{
    public bool IsSimulated => Driver.Name == SimulatedDriver.Name;

    /// <summary>Numbers as people list them, such as "1-4, 7".</summary>
    public static string Ranges(IEnumerable<int> numbers) =>
        string.Join(
            ", ",
            numbers
                .Order()
                .Select((number, index) => (number, index))
                .GroupBy(item => item.number - item.index, item => item.number)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}")
        );

    /// <summary>The elements, from 1, on each channel. Without an `elements` key, all of them in order.</summary>
    public IReadOnlyList<int[]> Channels(int count)
    {
        IReadOnlyList<int[]> channels = Table.Groups("elements", 1, count)
            ?? [.. Enumerable.Range(1, count).Select(number => new[] { number })];
        if (
            Table.Keys.Contains("elements", StringComparer.OrdinalIgnoreCase)
            && count > 1
            && !Table.Show("elements").StartsWith('[')
        )
        {
            throw Table.Error(
                "elements",
                "here this lists the elements that the device serves, not how many. Write a list, such as [1, 2, 3]."
            );
        }

        if (channels.Count == 0 || channels.Any(channel => channel.Length == 0))
            throw Table.Error("elements", "a list is empty. Name at least one element, or remove the table.");
        return channels;
    }

    /// <summary>What the driver is built from. Null channels are those of a probe, a receiver or a source.</summary>
    public DriverContext Context(DriverHost host, IReadOnlyList<int[]>? channels = null)
    {
        string served = channels is null ? "" : $" {Ranges(channels.SelectMany(channel => channel))}";
        int[] numbers = channels is null ? [1] : [.. channels.Select(channel => channel[0])];
        return new($"{Job.Replace('_', ' ')}{served} ({Driver.Name})", Table, numbers, host)
        {
            IsProbe = Job == "probe",
        };
    }

    /// <summary>Call once the driver has read its keys.</summary>
    public void Finish(DriverContext context, RigTraits traits, IReadOnlyList<int[]>? channels = null)
    {
        Table.RefuseUnknownKeys();
        traits.AddOptional(Key + TraitSet.DriverSuffix, Driver.Name);
        traits.AddDeclared(this, context.Finish());
        if (channels is not null)
            traits.Add($"{Key}.elements", string.Join(", ", channels.Select(channel => string.Join('+', channel))));
    }

    /// <summary>Marks elements as served, and refuses one that is served twice.</summary>
    public void Claim(IEnumerable<int[]> channels, HashSet<int> served)
    {
        foreach (int number in channels.SelectMany(channel => channel).Where(number => !served.Add(number)))
        {
            throw Table.Error(
                "elements",
                $"element {number} is in [[{Job}]] twice. Give each table its own list, such as elements = [1, 2, 3]."
            );
        }
    }

    public TimeSpan? Milliseconds(string key) =>
        Table.Number(key, 0, 600_000) is { } ms ? TimeSpan.FromMilliseconds(ms) : null;

    /// <summary>A key that has one value for all channels, or one for each.</summary>
    public static IReadOnlyList<T>? OneOrEach<T>(ISettings table, string key, IReadOnlyList<T>? values, int count) =>
        values is null || values.Count == count ? values
        : values.Count == 1 ? [.. Enumerable.Repeat(values[0], count)]
        : throw table.Error(
            key,
            $"there are {values.Count} values. Give one{(count > 1 ? $" for all, or a list of {count}" : "")}."
        );
}
