using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// Formats that are known and not read. Naming one spares the user a search for a fault that is not there.
/// </summary>
internal static partial class ForeignFormats
{
    private const int SniffedLines = 800;
    private const int SniffedLength = 200;
    private const string AsCsv = "Export one cut as CSV, headed angle_deg,gain_dbi";

    private static readonly Foreign[] Known =
    [
        new(
            @"MINI-? ?NUMERICAL ELECTROMAGNETICS|\*\s+PATTERN DATA\s+\*",
            "a MININEC listing",
            $"{AsCsv}, or run the model in NEC-2."
        )
        {
            PassesForTable = true,
            HasRows = true,
        },
        new(
            @"^(REVNUM|ANTMAN|PATCUT|NUMCUT|GUNITS):",
            "an NSMA (TIA-804) antenna file",
            $"{AsCsv}, or get the maker's MSI/Planet file."
        )
        {
            HasRows = true,
        },
        new(@"^\+\+\+\+\s*$", "a GRASP grid (.grd)", "Export spherical cuts (.cut)."),
        new(
            @"^\s*(TICRA.*SWE|SWE\b|.*Q-coefficients)",
            "a file of spherical wave coefficients (.sph)",
            "Export the far field as GRASP cuts (.cut)."
        ),
        new(@"^##File Type:", "a FEKO file, but not of a far field", "Export the far field as .ffe."),
        new(
            @"VALUES OF THE SCATTERED ELECTRIC FIELD|^\s*(Altair )?FEKO.*(Version|Solver)",
            "a FEKO listing (.out)",
            "Export the far field as .ffe."
        ),
        new(@"^\s*begin_<parameters>", "a Remcom antenna file (.uan)", $"{AsCsv}.") { HasRows = true },
        new(@"^\s*stk\.v\.", "an STK antenna pattern", $"{AsCsv}.") { HasRows = true },
        new(
            @"^""?\s*EZNEC",
            "an EZNEC table",
            "Save the far-field table of one plane, or export it as CSV headed angle_deg,gain_dbi."
        )
        {
            HasRows = true,
        },
        new(
            @"\A\s*'[^'\n]*'[ ,]+[-+.\d]+[ ,]+[12]\s*$",
            "an EDX antenna file (.pat)",
            $"{AsCsv}, or get the maker's MSI/Planet file."
        )
        {
            HasRows = true,
        },
        new(@"^CITIFILE", "a CITIfile", "Save a Touchstone file for each state, or a table as CSV."),
        new(@"^BEGIN (ACDATA|DSCRDATA)", "an MDIF file", "Save a Touchstone file for each state."),
        new(
            @"^\s*#\s*[kmg]?hz\s+s\s+(ri|ma|db)\b",
            "a Touchstone file, with S-parameters over frequency",
            "For a part, name a folder with one for each state. For a pattern, export S21 against angle as CSV."
        ),
        new(
            @"\A\s*<[?!a-z]",
            "XML or HTML",
            "Export the table as CSV or .xlsx. If it was downloaded, get the raw file."
        ),
        new(@"\A\s*(\{\s*""|\[\s*[\[{])", "JSON", "Export the table as CSV."),
        new(
            @"\Aversion https://git-lfs",
            "a Git LFS pointer in the place of the file",
            "Fetch the file with `git lfs pull`."
        ),
        new(
            @"^GW[ \t,]+\d+[ \t,]+\w+[ \t,]",
            "an input deck for NEC",
            "Run NEC on it, as in `nec2c -i model.nec -o model.out`, and name the listing."
        ),
        new(@"^\*+ ?Wires ?\*+", "an MMANA model (.maa)", "Compute it, and export the far field as CSV."),
    ];

    /// <summary>
    /// Reads a file as a table. Where that fails and the file is of another format, that is the reason given.
    /// </summary>
    public static T ReadTable<T>(TextFile file, TableOptions options, Func<T> read)
    {
        // A user who names columns takes the file for a table, and needs to hear what is wrong with it as one.
        if (options.NamedColumns.Any() || options.Lines is not null)
            return read();
        string[] lines =
        [
            .. file
                .Lines.Where(line => !string.IsNullOrWhiteSpace(line.Text))
                .Take(SniffedLines)
                .Select(line => line.Text[..Math.Min(line.Text.Length, SniffedLength)]),
        ];
        string head = string.Join('\n', lines);
        if (Known.FirstOrDefault(format => format.PassesForTable && format.Matches(head)) is { } lookalike)
            throw lookalike.Refusal(file);
        try
        {
            return read();
        }
        catch (InputException)
            when ((Known.FirstOrDefault(format => format.Matches(head)) ?? ByShape(lines)) is { } format)
        {
            throw format.Refusal(file);
        }
    }

    /// <summary>Formats without a keyword.</summary>
    private static Foreign? ByShape(string[] lines)
    {
        bool IsOneNumber(string line) => Numerals.Parse(line.Trim().TrimEnd(';')) is not null;
        if (
            lines.Length is >= 360 and <= 722
            && lines.All(IsOneNumber)
            && !lines.Any(line => line.Contains(',', StringComparison.Ordinal))
            && lines.Length % 360 <= 2
        )
        {
            return new("", "a Radio Mobile antenna file (.ant), or another list of levels without angles", $"{AsCsv}.");
        }
        return lines
            .Zip(lines.Skip(1))
            .Any(pair =>
                AnglesAcross().IsMatch(pair.First)
                && AngleWord().IsMatch(pair.Second)
                && !AnglesAcross().IsMatch(pair.Second)
            )
            ? new(
                "",
                "a chamber's matrix, with one angle across the page and the other down it",
                "Export it as a list, with a row for each direction: theta, phi and the level."
            )
            {
                HasRows = true,
            }
            : null;
    }

    [GeneratedRegex(
        @"(theta|phi|azimuth|elevation)[^,;\t\d]*([,;\t]+ *-?\d+(\.\d+)?){4}",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex AnglesAcross();

    [GeneratedRegex("theta|phi|azimuth|elevation", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex AngleWord();

    private sealed record Foreign(string Signature, string Name, string Cure)
    {
        /// <summary>Read as a table, it would give numbers under the wrong titles.</summary>
        public bool PassesForTable { get; init; }

        public bool Matches(string head) =>
            Regex.IsMatch(
                head,
                Signature,
                RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
            );

        /// <summary>It has rows of an angle and a level, which the user can point to.</summary>
        public bool HasRows { get; init; }

        public InputException Refusal(TextFile file) =>
            file.Error($"this is {Name}, which is not read. {Cure}") is var refusal && HasRows
                ? refusal
                : refusal.Complete();
    }
}
