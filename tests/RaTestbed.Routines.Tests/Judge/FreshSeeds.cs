using System.Globalization;

namespace RaTestbed.Routines.Tests;

/// <summary>
/// Seeds that nothing can have been tuned on. RATESTBED_FIRST_SEED repeats those that a check printed.
/// </summary>
internal static class FreshSeeds
{
    public static T[] Each<T>(int count, Func<int, T> work)
    {
        int first = Environment.GetEnvironmentVariable("RATESTBED_FIRST_SEED") is { } given
            ? int.Parse(given, CultureInfo.InvariantCulture)
            : Random.Shared.Next(100_000, 1_000_000);
        Bench.Say($"seeds {first} to {first + count - 1}");
        return Bench.Seeds(count, nth => work(first + nth - 1));
    }
}
