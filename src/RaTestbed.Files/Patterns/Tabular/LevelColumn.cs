using System.Numerics;
using System.Text.RegularExpressions;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>One quantity of a pattern table: each row's decibels, and its field where the table has phase.</summary>
internal sealed partial record LevelColumn(
    string Name,
    LevelBasis Level,
    Func<int, double> Db,
    Func<int, FarField>? Fields = null
)
{
    /// <summary>The frequency that the column's title gives.</summary>
    public double? Hertz { get; init; }

    /// <summary>The rows of a sweep that have a number in the place of a reading.</summary>
    public Func<IEnumerable<int>, HashSet<int>> PlaceholdersIn { get; init; } = _ => [];

    public static LevelColumn Read(ColumnRoles roles, Heading heading)
    {
        Columns table = roles.Table;
        TableOptions options = roles.Options;
        Func<int, double> values = table.Readings(heading, decibels: true);
        Scale scale = options.Scale
            ?? ScaleOf(heading, table.Rows.Any(row => values(row) < 0))
            ?? throw table.File.Ask(
                $"{heading.Quoted} has no unit and no negative values, so it may be in dB or linear. "
                    + $"Set {options.Name("scale")} to db, loss, power or field."
            );
        foreach (int row in table.Rows.Where(row => scale is Scale.Power or Scale.Field && values(row) < 0))
        {
            throw table
                .Error(
                    row,
                    heading,
                    $"is negative, which a linear level cannot be. If it is in dB, set {options.Name("scale")} to db."
                )
                .Complete();
        }

        bool normalised =
            heading.Starts("norm", "rel", "db10norm", "db20norm")
            || heading.Unit?.Contains("norm", StringComparison.Ordinal) == true;
        bool isShare = heading.IsLoss() || heading.Title.Contains('%', StringComparison.Ordinal);
        bool hasDimension =
            heading.Unit is not (null or "" or "db" or "lin" or "linear" or "dbi" or "dbic" or "dbil" or "dbd")
            && Numerals.HertzIn(heading.Unit) is null;
        LevelBasis level =
            normalised || isShare || scale == Scale.Loss || hasDimension ? LevelBasis.Relative
            : heading.Unit is "dbi" or "dbic" or "dbil" or "dbd" ? LevelBasis.Dbi
            : heading.Words.Any(word => SolverGain().IsMatch(word)) ? LevelBasis.Computed
            : heading.IsGain() ? LevelBasis.Gain
            : heading.IsReceived() || scale == Scale.Field ? LevelBasis.Relative
            : LevelBasis.Unlabelled;
        bool isTitledLoss =
            (options.Scale is null ? heading.IsLoss() : heading.SaysLoss())
            && table.Rows.Select(values).Where(value => Math.Abs(value) < Placeholders.ImpossibleDb).Sum() > 0;
        double sign = scale == Scale.Loss || isTitledLoss ? -1 : 1;
        if (isTitledLoss && !heading.SaysLoss())
            roles.Findings.Changes.Add(new($"took {heading.Quoted} as a gain, and here it is a loss", "scale"));
        bool wasTakenAsDbi = isShare && !(normalised || hasDimension || heading.SaysLoss() || heading.IsReceived());
        if (wasTakenAsDbi && options is PatternOptions { PeakGainDbi: null })
            FirstRelease.KeepPeak(roles, heading, scale);
        DoubtVolts(roles, heading);
        DoubtEmptyBrackets(roles, heading, scale);
        bool isReceived = heading.Unit is "dbm" or "dbuv" or "dbmv" or "dbfs" || heading.Has("s21", "s12", "rssi");
        double offset = heading.Unit == "dbd" ? PatternFile.DipoleDbi : 0;
        double volts = Volts(heading);
        roles.Give(heading, ColumnRole.Level);
        return new(heading.Title.Length > 0 ? Padding().Replace(heading.Title, "") : heading.Quoted, level, row =>
            scale switch
            {
                Scale.Db or Scale.Loss => (sign * values(row)) + offset,
                Scale.Power => Units.Db(values(row)),
                _ => Units.Db(Math.Pow(values(row) * volts, 2)),
            }
        )
        {
            Hertz = heading.TitleHz,
            PlaceholdersIn = sweep =>
                scale is Scale.Db or Scale.Loss ? Placeholders.Among(sweep, row => sign * values(row), isReceived) : [],
        };
    }

    public static LevelColumn Cartesian(ColumnRoles roles, string name, Heading real, Heading imaginary)
    {
        Func<int, double> x = roles.Table.Readings(real);
        Func<int, double> y = roles.Table.Readings(imaginary);
        double voltsOfX = Volts(real);
        double voltsOfY = Volts(imaginary);
        roles.Give(real, ColumnRole.Real);
        roles.Give(imaginary, ColumnRole.Imaginary);
        FarField At(int row) => new(new Complex(x(row) * voltsOfX, y(row) * voltsOfY), 0);
        return new(name, LevelBasis.Relative, row => Units.Db(At(row).Power), At) { Hertz = real.TitleHz };
    }

    public static bool IsCstFarField(Columns table) =>
        table.Headings.Any(heading => heading.Has("abs"))
        && table.Headings[0].Text.Contains("[deg.", StringComparison.OrdinalIgnoreCase);

    public LevelColumn With(Func<int, double> phasesDeg) =>
        this with
        {
            Fields = row => new(Units.Phasor(Db(row), phasesDeg(row)), 0),
        };

    public bool IsMissed(int row) => double.IsNaN(Db(row)) || (Fields is not null && double.IsNaN(Fields(row).Power));

    /// <summary>
    /// A detector's volts follow the field, the power or its logarithm, and the file cannot tell which.
    /// </summary>
    private static void DoubtVolts(ColumnRoles roles, Heading heading)
    {
        if (heading.Unit is not ("v" or "mv") || heading.IsField() || roles.Options.Scale is not null)
            return;
        string cure =
            "A log detector's volts must first be converted to dB. If they are proportional to field strength or to "
            + $"power, set {roles.Options.Name("scale")} to field or power.";
        if (heading.IsOutput() || heading.Starts("log", "vout", "vdet", "diode") || !heading.IsReceived())
        {
            roles.Findings.Questions.Add($"{heading.Quoted} may be a detector's output. {cure}");
            roles.Findings.Fallbacks.Add(new("scale", "field"));
        }
        else
        {
            roles.Findings.Warnings.Add($"{heading.Quoted} is taken as field strength. {cure}");
        }
    }

    /// <summary>CST's far-field text and HFSS say so where levels are in dB. A plot's export does not.</summary>
    private static void DoubtEmptyBrackets(ColumnRoles roles, Heading heading, Scale scale)
    {
        bool isPower =
            scale == Scale.Power
            && (IsCstFarField(roles.Table) || heading.Held.Count > 0 || heading.Words.Any(SolverGain().IsMatch));
        if (heading.Unit != "" || scale == Scale.Db || isPower || roles.Options.Scale is not null)
            return;
        roles.Findings.Questions.Add(
            $"{heading.Quoted} has no unit and no negative values, so it may be in dB or linear. "
                + $"Set {roles.Options.Name("scale")} to db, power or field."
        );
        roles.Findings.Fallbacks.Add(new("scale", "power") { UntilSecondRelease = scale == Scale.Power });
    }

    private static Scale? ScaleOf(Heading heading, bool hasNegatives) =>
        heading.Unit switch
        {
            _ when heading.IsDecibels => Scale.Db,
            "v" or "mv" or "uv" or "v/m" or "mv/m" or "uv/m" => Scale.Field,
            "w" or "mw" or "uw" or "nw" or "pw" or "w/m2" or "w/m^2" or "va/m2" => Scale.Power,
            _ when hasNegatives => Scale.Db,

            // CST marks a ratio of powers with empty brackets, and HFSS by the quantity's bare name. An S-parameter is
            // a ratio of fields.
            "" when heading.Has("s21", "s12") => Scale.Field,
            "" => Scale.Power,
            "lin" or "linear" when heading.IsGain() => Scale.Power,
            _ => heading.Words.Any(word => word.EndsWith("gaintotal", StringComparison.Ordinal) || word == "dirtotal")
                ? Scale.Power
                : null,
        };

    private static double Volts(Heading heading) =>
        heading.Unit switch
        {
            "mv" or "mv/m" => 1e-3,
            "uv" or "uv/m" => 1e-6,
            "kv" => 1e3,
            _ => 1,
        };

    [GeneratedRegex("^((reali[sz]ed)?gain|dir)(total|theta|phi|lhcp|rhcp|l3x|l3y)$")]
    private static partial Regex SolverGain();

    [GeneratedRegex(@"\s+(?=[\])])")]
    private static partial Regex Padding();
}
