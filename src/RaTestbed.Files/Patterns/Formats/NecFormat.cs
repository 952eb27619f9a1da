using System.Numerics;
using System.Text.RegularExpressions;

namespace RaTestbed.Files;

/// <summary>
/// The listing of NEC-2 and its ports. A row has theta, phi, two partial gains, the total, the polarisation, E_theta
/// and E_phi.
/// </summary>
internal static partial class NecFormat
{
    /// <summary>A whole listing, or rows cut out of one, which name the sense of their polarisation.</summary>
    public static bool Recognises(TextFile file) =>
        IsListing(file)
        || file.Lines.Take(20)
            .Any(line => line.Text.Length < 200 && Numerals.Fields(line.Text) is { Length: 12 } row && IsSense(row[7]));

    public static PatternFile Read(TextFile file)
    {
        var store = new SampleStore(file);
        Dictionary<double, SampleBlock> blocks = [];
        double? frequencyHz = null;
        bool inTable = !IsListing(file);
        bool hasRows = false;
        foreach ((int number, string line) in file.Lines.Where(line => !string.IsNullOrWhiteSpace(line.Text)))
        {
            // Fortran's fixed columns let a wide number touch the one before it.
            string[] fields = inTable ? Numerals.Fields(Touching().Replace(line, " -")) : [];
            if (fields.Length > 0 && Numerals.Parse(fields[0]) is not null)
            {
                if (!blocks.TryGetValue(frequencyHz ?? 0, out SampleBlock? block))
                    blocks[frequencyHz ?? 0] = block = store.Begin(number, frequencyHz);
                store.Add(block, Point(file, number, fields));
                hasRows = true;
            }
            else if (PatternTitle().IsMatch(line))
            {
                inTable = true;
                hasRows = false;
            }
            else
            {
                Match frequency = Frequency().Match(line);
                frequencyHz = frequency.Success ? Numerals.Frequency(frequency.Groups[1].Value) : frequencyHz;
                inTable &= !hasRows && !frequency.Success;
            }
        }

        if (blocks.Count == 0)
            throw file.Error("this listing has no RADIATION PATTERNS table. Run NEC-2 with an RP card.");
        string column = Mentions(file, "DIRECTIVE GAINS") ? "total directivity" : "total gain";
        return new("NEC-2 listing", [.. store.Blocks.Select(block => block.Sheet(column, LevelBasis.Dbi))]);
    }

    /// <summary>MININEC has the same banner behind "MINI-".</summary>
    private static bool IsListing(TextFile file)
    {
        const string Banner = "NUMERICAL ELECTROMAGNETICS CODE";
        string? mark = file
            .Lines.Select(line => line.Text)
            .FirstOrDefault(line =>
                line.Contains(Banner, StringComparison.OrdinalIgnoreCase) || PatternTitle().IsMatch(line)
            );
        return mark is not null
            && (
                PatternTitle().IsMatch(mark)
                    ? Mentions(file, "SENSE")
                    : !mark.Contains("MINI", StringComparison.OrdinalIgnoreCase)
            );
    }

    private static bool Mentions(TextFile file, string words) =>
        file.Lines.Any(line => line.Text.Contains(words, StringComparison.OrdinalIgnoreCase));

    private static bool IsSense(string word) => word.ToUpperInvariant() is "LINEAR" or "LEFT" or "RIGHT";

    private static SpherePoint Point(TextFile file, int line, string[] fields)
    {
        // The sense is blank at a null.
        double[] row = [.. fields.Where(field => !IsSense(field)).Select(field => Numerals.Parse(field) ?? double.NaN)];
        return row.Length == 11 && row.All(double.IsFinite)
            ? new(line, row[0], row[1], row[4], new FarField(Phasor(row[7], row[8]), Phasor(row[9], row[10])))
            : throw file.Error(
                line,
                $"{TextFile.Quote(string.Join(' ', fields))} is not a whole row of a pattern. Run NEC again."
            );

        static Complex Phasor(double volts, double phaseDeg) =>
            Complex.FromPolarCoordinates(volts, double.DegreesToRadians(phaseDeg));
    }

    [GeneratedRegex(@"- {0,3}RADIATION PATTERNS {0,3}-", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex PatternTitle();

    [GeneratedRegex(
        @"FREQUENCY {0,3}[:=] {0,9}([-+.,\dE]{1,20} {0,3}MHZ)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Frequency();

    [GeneratedRegex(@"(?<=\d)-")]
    private static partial Regex Touching();
}
