using System.Numerics;
using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Devices;

/// <summary>How a text receiver writes a reading, such as "P={dbm} dBm" or "{re},{im}".</summary>
internal sealed partial class ReadingFormat
{
    private const string Number = @"[-+]?([0-9]{1,30}(\.[0-9]*)?|\.[0-9]+)(e[-+]?[0-9]{1,3})?";

    private readonly Regex pattern;

    /// <summary>The names of its places, in alphabetical order.</summary>
    private readonly string[] places;

    private ReadingFormat(Regex pattern, string[] places)
    {
        this.pattern = pattern;
        this.places = places;
    }

    public bool HasPhase => places.Length == 2;

    /// <summary>Null where its places make no reading, or two of them cannot be told apart.</summary>
    public static ReadingFormat? Parse(string format)
    {
        // Splitting gives text, name, text, ..., text.
        string[] pieces = Place().Split(format);
        string[] places = [.. pieces.Where((_, n) => n % 2 == 1).Select(name => name.ToLowerInvariant()).Order()];
        if (places is not (["dbm"] or ["watts"] or ["im", "re"] or ["dbm", "deg"]) || pieces is [_, _, "", _, _])
            return null;
        IEnumerable<string> parts = pieces.Select(
            (piece, n) => n % 2 == 1 ? $"(?<{piece.ToLowerInvariant()}>{Number}|{NoNumber.Pattern})" : Literal(piece)
        );
        const RegexOptions Options =
            RegexOptions.IgnoreCase
            | RegexOptions.CultureInvariant
            | RegexOptions.ExplicitCapture
            | RegexOptions.NonBacktracking;
        return new(new Regex($"^{string.Concat(parts)}$", Options), places);
    }

    public bool Fits(string line) => pattern.IsMatch(line);

    /// <summary>Null where a line that fits holds no likely level, as with zero watts or 9.91E37.</summary>
    public ReceivedSignal? Read(string line)
    {
        GroupCollection numbers = pattern.Match(line).Groups;
        ReceivedSignal signal = places switch
        {
            ["dbm"] => new(Value("dbm")),
            ["watts"] => new(Units.Db(Value("watts")) + 30),
            ["dbm", "deg"] => new(Value("dbm"), Units.WrapDeg(Value("deg"))),
            _ => Transmission.MeanOf([new Complex(Value("re"), Value("im"))]),
        };
        return PlausibleLevel.Includes(signal.LevelDbm) && double.IsFinite(signal.PhaseDeg ?? 0) ? signal : null;

        double Value(string name) => NoNumber.Parse(numbers[name].Value);
    }

    /// <summary>Spaces may come and go, but where they alone separate two numbers there must be one.</summary>
    private static string Literal(string text)
    {
        string[] words = [.. text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Regex.Escape)];
        return words is [] && text.Length > 0 ? @"\s+" : $@"\s*{string.Join(@"\s*", words)}\s*";
    }

    [GeneratedRegex(@"\{\s*([^{}]*?)\s*\}")]
    private static partial Regex Place();
}
