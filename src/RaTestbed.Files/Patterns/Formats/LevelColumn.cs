using System.Numerics;
using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>One quantity of a pattern table, in decibels, with its field where the table has phase.</summary>
internal sealed partial record LevelColumn(string Name, Level Level, double[] Db, Field[]? Fields = null)
{
    private static readonly string[] Forms =
    [
        "abs",
        "mag",
        "magnitude",
        "amplitude",
        "phase",
        "ph",
        "arg",
        "ang",
        "cang",
        "re",
        "real",
        "im",
        "imag",
    ];

    private static readonly (string One, string Other)[] Bases =
    [
        ("theta", "phi"),
        ("copol", "cross"),
        ("left", "right"),
        ("lhcp", "rhcp"),
        ("hor", "ver"),
        ("azim", "elev"),
        ("alpha", "epsil"),
    ];

    public static bool IsLevel(Heading heading) =>
        !heading.IsPhase
        && !heading.IsAngular
        && !heading.IsFrequency
        && !heading.Starts("ax", "ratio", "vswr", "return", "err", "uncert", "std", "angle")
        && !heading.Has("s11", "s22", "ar")
        && (
            heading.IsDecibels
            || heading.IsLoss
            || IsGain(heading)
            || IsReceived(heading)
            || heading.Has(
                "abs",
                "mag",
                "magnitude",
                "pattern",
                "plane",
                "value",
                "measured",
                "simulated",
                "horizontal",
                "vertical"
            )
        );

    public static bool IsPart(Heading heading) =>
        IsLevel(heading) || heading.IsPhase || heading.IsReal || heading.IsImaginary;

    /// <summary>
    /// The quantities that these columns hold. A total goes before its components, which then give only the phase.
    /// </summary>
    public static LevelColumn[] Find(Columns table, IReadOnlyList<Heading> headings, PatternOptions options)
    {
        Heading[] levels = [.. headings.Where(heading => IsLevel(heading) && !heading.IsReal && !heading.IsImaginary)];
        Heading[] phases = [.. headings.Where(heading => heading.IsPhase)];
        if (options.Column is { } wanted)
            levels = [.. headings.Where(heading => Matches(heading, wanted))];

        Heading? PhaseOf(Heading level) =>
            phases.FirstOrDefault(phase => phase.Without(Forms) == level.Without(Forms))
            ?? (phases.Length == 1 && headings.Count(IsLevel) <= 1 ? phases[0] : null);
        LevelColumn[] plain =
        [
            .. levels.Where(level => PhaseOf(level) is null).Select(level => Read(table, level, options)),
        ];
        IEnumerable<LevelColumn> cartesian =
            from real in headings
            where real.IsReal && options.Column is null
            join imaginary in headings.Where(heading => heading.IsImaginary)
                on real.Without(Forms) equals imaginary.Without(Forms)
            select Cartesian(table, real, imaginary);
        LevelColumn[] phased =
        [
            .. levels
                .Where(level => PhaseOf(level) is not null)
                .Select(level => Read(table, level, options).With(table, PhaseOf(level)!)),
            .. cartesian,
        ];

        Field[]? fields =
            phased is [LevelColumn a, LevelColumn b] && AreOrthogonal(a.Name, b.Name)
                ? [.. a.Fields!.Zip(b.Fields!, (first, second) => new Field(first.First, second.First))]
                : null;
        LevelColumn[] totals =
        [
            .. plain.Where(level => level.Name.Contains("total", StringComparison.OrdinalIgnoreCase)),
        ];
        if (fields is not null && plain.Length == 0)
        {
            return
            [
                new(
                    $"{phased[0].Name} and {phased[1].Name}",
                    phased[0].Level,
                    [.. fields.Select(field => Units.Db(field.Power))],
                    fields
                ),
            ];
        }

        if (fields is null && totals.Length == 0)
            return [.. phased, .. plain];
        return [.. (totals.Length > 0 ? totals : plain).Select(level => level with { Fields = fields })];
    }

    public static bool Matches(Heading heading, string wanted) =>
        Numerals.Parse(wanted) is { } number
            ? heading.Index + 1 == number
            : new[] { heading.Text, heading.Title, heading.Title.Split('[')[0] }.Any(title =>
                Compact(title) == Compact(wanted)
            );

    public static LevelColumn Read(Columns table, Heading heading, PatternOptions options)
    {
        double[] values = table.Numbers(heading, decibels: true);
        Scale scale = options.Scale
            ?? ScaleOf(heading, values)
            ?? throw table.File.Error(
                $"{TextFile.Quote(heading.Text)} has no unit and no negative values, so it may be in dB or linear. "
                    + $"Set {options.Name("scale")} to db, power or field."
            );
        if (scale != Scale.Db && Array.FindIndex(values, value => value < 0) is >= 0 and int negative)
        {
            throw table.Error(
                table.Rows[negative],
                heading,
                $"is negative, which a linear level cannot be. If it is in dB, set {options.Name("scale")} to db."
            );
        }

        bool normalised =
            heading.Starts("norm", "rel", "db10norm", "db20norm")
            || heading.Unit?.Contains("norm", StringComparison.Ordinal) == true;
        bool hasDimension =
            heading.Unit is not (null or "" or "db" or "lin" or "linear" or "dbi" or "dbic" or "dbil" or "dbd");
        Level level =
            normalised || heading.IsLoss || hasDimension ? Level.Relative
            : heading.Unit is "dbi" or "dbic" or "dbil" or "dbd" ? Level.Dbi
            : IsGain(heading) ? Level.Gain
            : IsReceived(heading) || scale == Scale.Field ? Level.Relative
            : Level.Unlabelled;
        double sign = heading.IsLoss && values.Sum() > 0 ? -1 : 1;
        double offset = heading.Unit == "dbd" ? MsiFormat.DipoleDbi : 0;
        return new(
            Padding().Replace(heading.Title, ""),
            level,
            [
                .. values.Select(value =>
                    scale switch
                    {
                        Scale.Db => (sign * value) + offset,
                        Scale.Power => Units.Db(value),
                        _ => Units.Db(Math.Pow(value * Volts(heading), 2)),
                    }
                ),
            ]
        );
    }

    private static bool IsGain(Heading heading) => heading.Words.Any(word => GainWord().IsMatch(word));

    private static bool IsReceived(Heading heading) =>
        heading.Starts(
            "level",
            "power",
            "pwr",
            "pegel",
            "rssi",
            "s21",
            "s12",
            "field",
            "signal",
            "ampl",
            "rx",
            "receiv"
        )
        || heading.Has("e", "retotal", "retheta", "rephi", "etheta", "ephi")
        || heading.Unit is "v/m" or "mw";

    private static Scale? ScaleOf(Heading heading, double[] values) =>
        heading.Unit switch
        {
            _ when heading.IsDecibels => Scale.Db,
            "v" or "mv" or "uv" or "v/m" or "mv/m" => Scale.Field,
            "w" or "mw" or "w/m2" or "w/m^2" or "va/m2" => Scale.Power,
            _ when values.Any(value => value < 0) => Scale.Db,

            // CST marks a ratio of powers with empty brackets, and HFSS by the quantity's bare name.
            "" => Scale.Power,
            "lin" or "linear" when IsGain(heading) => Scale.Power,
            _ => heading.Words.Any(word => word.EndsWith("gaintotal", StringComparison.Ordinal) || word == "dirtotal")
                ? Scale.Power
                : null,
        };

    private static double Volts(Heading heading) =>
        heading.Unit switch
        {
            "mv" or "mv/m" => 1e-3,
            "uv" => 1e-6,
            "kv" => 1e3,
            _ => 1,
        };

    private static LevelColumn Cartesian(Columns table, Heading real, Heading imaginary)
    {
        Field[] fields =
        [
            .. table
                .Numbers(real)
                .Zip(table.Numbers(imaginary), (x, y) =>
                    new Field(new Complex(x * Volts(real), y * Volts(imaginary)), 0)
                ),
        ];
        return new(real.Without(Forms), Level.Relative, [.. fields.Select(field => Units.Db(field.Power))], fields);
    }

    private static bool AreOrthogonal(string one, string other) =>
        Bases.Any(pair =>
            (Names(one, pair.One) && Names(other, pair.Other)) || (Names(one, pair.Other) && Names(other, pair.One))
        );

    private static bool Names(string title, string component) =>
        title.Contains(component, StringComparison.OrdinalIgnoreCase);

    private static string Compact(string title) => title.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant();

    [GeneratedRegex(@"gain|gewinn|^grlz$|^dir(ectivity|total|theta|phi|lhcp|rhcp|l3x|l3y)?$")]
    private static partial Regex GainWord();

    [GeneratedRegex(@"\s+(?=[\])])")]
    private static partial Regex Padding();

    private LevelColumn With(Columns table, Heading phase) =>
        this with
        {
            Fields =
            [
                .. Db.Zip(table.Numbers(phase), (db, angle) =>
                    new Field(Units.Phasor(db, angle * phase.DegreesPerUnit), 0)
                ),
            ],
        };
}
