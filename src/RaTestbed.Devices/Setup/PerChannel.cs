namespace RaTestbed.Devices;

/// <summary>Lists in a rig file that have an entry for each motor or chip of their table.</summary>
internal static class PerChannel
{
    public static IReadOnlyList<T> Each<T>(DriverContext context, string key, IReadOnlyList<T>? given, string whatItIs)
    {
        int count = context.Elements.Count;
        return given is null ? throw context.Settings.Missing(key, whatItIs)
            : given.Count == count ? given
            : throw context.Settings.Error(
                key,
                $"it lists {given.Count}, but this table drives {count}. Give one for each, in order."
            );
    }

    /// <summary>One value alone serves them all.</summary>
    public static IReadOnlyList<T> OneOrEach<T>(
        DriverContext context,
        string key,
        IReadOnlyList<T>? given,
        string whatItIs
    ) => given is [T only] ? [.. context.Elements.Select(_ => only)] : Each(context, key, given, whatItIs);

    /// <summary>Required numbers that set a motor's angle, and so are declared as a trait.</summary>
    public static IReadOnlyList<double> Numbers(
        DriverContext context,
        string key,
        double min,
        double max,
        string whatItIs
    )
    {
        IReadOnlyList<double> numbers = OneOrEach(context, key, context.Settings.Numbers(key, min, max), whatItIs);
        context.DeclareTrait(key, numbers);
        return numbers;
    }
}
