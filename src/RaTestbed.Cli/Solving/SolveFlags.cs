using System.CommandLine;
using RaTestbed.Core;

namespace RaTestbed.Cli;

/// <summary>The options that say how to solve.</summary>
internal static class SolveFlags
{
    // Over eleven days, so it catches a slip of the unit.
    private const double LongestTimeLimitS = 1e6;

    /// <summary>In the order of <see cref="Core.Scheme"/>.</summary>
    public static readonly string[] SchemeNames = ["ra", "foa", "ia"];

    /// <summary>In the order of <see cref="SolveMethod"/>.</summary>
    public static readonly string[] MethodNames = ["best", "paper"];

    public static readonly Option<int?> Seed = new("--seed")
    {
        Description = "Seeds the search. [default: 1]",
        HelpName = "N",
    };

    private static readonly Option<string?> Scheme = new("--scheme")
    {
        Description = "The rotatable array, or a baseline: fixed orientation or isotropic elements. [default: ra]",
        HelpName = "ra|foa|ia",
    };

    private static readonly Option<string?> Method = new("--method")
    {
        Description = "Our global search, or the paper's alternation. [default: best]",
        HelpName = "best|paper",
    };
    private static readonly Option<bool> Certify = new("--certify")
    {
        Description = "Also prove how far any design could do better.",
    };
    private static readonly Option<double?> TimeLimit = NumberOptions.Number(
        "--time-limit-s",
        "Return the best design so far after this long, for each scene.",
        "s"
    );
    private static readonly Option<double?> Effort = NumberOptions.Number(
        "--effort",
        "Search and certify this many times as long, from 0.1 to 1000. [default: 1]"
    );
    private static readonly Option<int?> Threads = new("--threads")
    {
        Description = "The most threads to use. It never changes a design. [default: all]",
        HelpName = "N",
    };

    public static Option[] All => [Scheme, Method, Certify, TimeLimit, Effort, Seed, Threads];

    public static SolveOptions Read(ParseResult parsed)
    {
        double? seconds = parsed.GetValue(TimeLimit);
        if (seconds is < 0 or > LongestTimeLimitS)
            throw new InputException("--time-limit-s must be from 0 to 1000000.");
        var usual = new SolveOptions();
        SolveOptions options = usual with
        {
            Scheme = (Scheme)Choice(parsed, Scheme, SchemeNames),
            Method = (SolveMethod)Choice(parsed, Method, MethodNames),
            Certify = parsed.GetValue(Certify),
            TimeLimit = seconds is null ? null : TimeSpan.FromSeconds(seconds.Value),
            Effort = parsed.GetValue(Effort) ?? usual.Effort,
            Seed = parsed.GetValue(Seed) ?? usual.Seed,
            Threads = parsed.GetValue(Threads) ?? usual.Threads,
        };
        SolveRules.Check(options);
        return options;
    }

    private static int Choice(ParseResult parsed, Option<string?> option, string[] names)
    {
        string word = parsed.GetValue(option) ?? names[0];
        int index = Array.FindIndex(names, name => name.Equals(word.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? index
            : throw new InputException($"{option.Name} is one of {string.Join(", ", names)}, not '{word}'.");
    }
}
