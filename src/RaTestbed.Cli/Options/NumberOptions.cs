using System.CommandLine;
using System.CommandLine.Parsing;
using RaTestbed.Core;

namespace RaTestbed.Cli;

/// <summary>
/// Options whose numbers may have a unit, spaces or a typographic minus, and read the same in every locale.
/// </summary>
internal static class NumberOptions
{
    public static Option<double?> Number(string name, string description, string unit = "") =>
        new(name)
        {
            Description = description,
            HelpName = unit.Length == 0 ? "X" : unit.ToUpperInvariant(),
            CustomParser = result => Parse(result, text => NumberText.Parse(text, name, unit)),
        };

    public static Option<double?> Angle(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "DEG",
            CustomParser = result => Parse(result, text => NumberText.ParseAngle(text, name)),
        };

    /// <summary>An option that takes every word up to the next option.</summary>
    public static Option<string[]> List(string name, string helpName, string description) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            Arity = ArgumentArity.OneOrMore,
            AllowMultipleArgumentsPerToken = true,
        };

    /// <summary>The words of a list as one text, or null where the option is not given.</summary>
    public static string? Text(ParseResult parsed, Option<string[]> option)
    {
        if (parsed.GetResult(option) is not { Implicit: false } result)
            return null;
        string[] words = [.. result.Tokens.Select(token => token.Value)];
        if (Array.Find(words, word => word.StartsWith("--", StringComparison.Ordinal)) is { } stray)
            throw new InputException($"There is no option '{stray}'. See --help.");
        return string.Join(' ', words);
    }

    private static double? Parse(ArgumentResult result, Func<string, double> parse)
    {
        try
        {
            return parse(result.Tokens[0].Value);
        }
        catch (InputException problem)
        {
            result.AddError(problem.Message);
            return null;
        }
    }
}
