using System.Numerics;
using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>
/// FEKO's far field: a block for each request and frequency, under lines of "#Key: value" and one of quoted titles.
/// Gains and directivities are in dB.
/// </summary>
internal sealed partial class FfeFormat(TextFile file, PatternOptions options)
{
    private const int MaxKeys = 100;

    private static readonly string[] FieldTitles = ["Theta", "Phi", "Re(Etheta)", "Im(Etheta)", "Re(Ephi)", "Im(Ephi)"];

    private readonly SampleStore store = new(file);
    private readonly Dictionary<string, string> keys = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<Request> requests = [];
    private Heading[] titles = [];

    public static bool Recognises(TextFile file) => file.Lines.Take(20).Any(line => FileType().IsMatch(line.Text));

    public PatternFile Read(Findings findings)
    {
        bool inRows = false;
        foreach ((int number, string whole) in file.Lines)
        {
            string line = whole.Trim();
            if (line.Length == 0 || line.StartsWith("**", StringComparison.Ordinal))
                continue;
            if (line[0] == '#')
            {
                Header(line.TrimStart('#'));
                inRows = false;
            }
            else if (inRows || titles.Length > 0 || Numerals.Row(line) is not null)
            {
                // The first versions of the format have no titles, and do not say what their last three columns are.
                if (titles.Length == 0)
                {
                    titles =
                    [
                        .. Numerals
                            .Fields(line)
                            .Take(MaxKeys)
                            .Select((_, index) => new Heading(index, FieldTitles.ElementAtOrDefault(index) ?? "")),
                    ];
                }
                if (!inRows)
                    requests.Add(Begin(number));
                inRows = true;
                Row(number, line, requests[^1]);
            }
        }

        if (requests.Count == 0)
            throw file.Error("this FEKO file has no rows of a far field. Export it again.");
        foreach (Request request in requests)
            store.Expect(request.Block, request.Rows);

        // Configurations and characteristic modes repeat a request's name and frequency.
        Dictionary<string, int> seen = [];
        ILookup<string, Request> sets = requests.ToLookup(request =>
        {
            string key = Invariant($"{request.Name} {request.Block.Hertz}");
            return (seen[key] = seen.GetValueOrDefault(key) + 1) == 1 ? request.Name : $"{request.Name} {seen[key]}";
        });
        string[] names = [.. sets.Select(set => set.Key)];
        return new(
            "FEKO far field (.ffe)",
            [
                .. sets[names[findings.ChooseSheet(file, names, options.Sheet, options.Name("sheet"))]]
                    .Select(request =>
                        request.Block.Sheet(
                            request.Level?.Text ?? "field strength",
                            request.Level is null ? LevelBasis.Relative : LevelBasis.Dbi
                        )
                    ),
            ]
        );
    }

    private static bool IsTotal(Heading title) => title.IsGain() && title.Has("total");

    [GeneratedRegex(@"^\s*##\s*File Type:\s*Far ?field", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex FileType();

    [GeneratedRegex("\"([^\"]{1,100})\"")]
    private static partial Regex QuotedTitle();

    private void Header(string line)
    {
        if (line.TrimStart().StartsWith("\"Theta", StringComparison.OrdinalIgnoreCase))
        {
            titles =
            [
                .. QuotedTitle()
                    .Matches(line)
                    .Take(MaxKeys)
                    .Select((match, index) => new Heading(index, match.Groups[1].Value)),
            ];
        }
        else if (
            line.Split(':', 2, StringSplitOptions.TrimEntries) is [string key, string value]
            && keys.Count < MaxKeys
        )
        {
            keys[key] = value[..Math.Min(value.Length, 100)];
        }
    }

    private Request Begin(int line)
    {
        if (
            titles.Length < FieldTitles.Length
            || !FieldTitles
                .Zip(titles)
                .All(pair =>
                    pair.Second.Text.Replace("'", "", StringComparison.Ordinal)
                        .Equals(pair.First, StringComparison.OrdinalIgnoreCase)
                )
        )
        {
            throw file.Error(
                line,
                "this FEKO far field has no columns of theta, phi, Etheta and Ephi. "
                    + "Request it in spherical coordinates."
            );
        }
        if (titles.Any(title => title.Has("rcs")))
        {
            throw file.Error(
                line,
                "this is a radar cross section, and no antenna pattern. "
                    + "Request the far field of the antenna's own source."
            );
        }
        Heading? level = options.Column is { } wanted
            ? titles.FirstOrDefault(title =>
                title.IsGain() && (title.IsCalled(wanted) || Numerals.Parse(wanted) == title.Index + 1)
            )
                ?? throw file.Error(
                    $"it has no column of gains {TextFile.Quote(wanted)}. Leave out {options.Name("column")}."
                )
            : titles.FirstOrDefault(IsTotal);
        double? hertz = keys.TryGetValue("Frequency", out string? text)
            ? Numerals.Frequency(text)
                ?? throw file.Error(line, $"{TextFile.Quote(text)}, above, is no frequency. Export the file again.")
            : null;
        string name = (
            $"{keys.GetValueOrDefault("Configuration Name")} "
            + $"{keys.GetValueOrDefault("Request Name", "far field")}"
        ).Trim();
        return new(name, store.Begin(line, hertz), level, Count("No. of Theta Samples") * Count("No. of Phi Samples"));

        double? Count(string key) => Numerals.Parse(keys.GetValueOrDefault(key, ""));
    }

    private void Row(int number, string line, Request request)
    {
        double[] row =
        [
            .. Numerals
                .Fields(line)
                .Select(cell =>
                    Numerals.Parse(cell)
                    ?? (cell.StartsWith("-inf", StringComparison.OrdinalIgnoreCase) ? Units.NoPowerDb : double.NaN)
                ),
        ];
        if (row.Length != titles.Length || !row.All(double.IsFinite))
        {
            throw file.Error(
                number,
                $"{TextFile.Quote(line)} is not a row of {titles.Length} numbers. Export the file again."
            );
        }
        var field = new FarField(new Complex(row[2], row[3]), new Complex(row[4], row[5]));

        // A column that the user picks is read alone, without the phase of the whole field.
        store.Add(
            request.Block,
            new(
                number,
                row[0],
                row[1],
                request.Level is { } level ? row[level.Index] : Units.Db(field.Power),
                options.Column is null ? field : default
            )
        );
    }

    private sealed record Request(string Name, SampleBlock Block, Heading? Level, double? Rows);
}
