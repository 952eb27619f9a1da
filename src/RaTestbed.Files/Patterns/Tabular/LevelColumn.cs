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
    // Loggers write -999 or -9999 for no reading, and simulators for no power.
    private const double PlaceholderDb = -900;

    /// <summary>The frequency that the column's title gives.</summary>
    public double? Hertz { get; init; }

    /// <summary>The row has a number in the place of a reading.</summary>
    public Func<int, bool> IsPlaceholder { get; init; } = _ => false;

    public static LevelColumn Read(ColumnRoles roles, Heading heading)
    {
        Columns table = roles.Table;
        TableOptions options = roles.Options;
        Func<int, double> values = table.Readings(heading, decibels: true);
        Scale scale = options.Scale
            ?? ScaleOf(heading, table.Rows.Any(row => values(row) < 0))
            ?? throw table.File.Error(
                $"{heading.Quoted} has no unit and no negative values, so it may be in dB or linear. "
                    + $"Set {options.Name("scale")} to db, loss, power or field."
            );
        foreach (int row in table.Rows.Where(row => scale is Scale.Power or Scale.Field && values(row) < 0))
        {
            throw table.Error(
                row,
                heading,
                $"is negative, which a linear level cannot be. If it is in dB, set {options.Name("scale")} to db."
            );
        }

        bool normalised =
            heading.Starts("norm", "rel", "db10norm", "db20norm")
            || heading.Unit?.Contains("norm", StringComparison.Ordinal) == true
            || heading.Title.Contains('%', StringComparison.Ordinal);
        bool hasDimension =
            heading.Unit is not (null or "" or "db" or "lin" or "linear" or "dbi" or "dbic" or "dbil" or "dbd")
            && Numerals.HertzIn(heading.Unit) is null;
        LevelBasis level =
            normalised || heading.IsLoss() || scale == Scale.Loss || hasDimension ? LevelBasis.Relative
            : heading.Unit is "dbi" or "dbic" or "dbil" or "dbd" ? LevelBasis.Dbi
            : heading.Words.Any(word => SolverGain().IsMatch(word)) ? LevelBasis.Computed
            : heading.IsGain() ? LevelBasis.Gain
            : heading.IsReceived() || scale == Scale.Field ? LevelBasis.Relative
            : LevelBasis.Unlabelled;
        double sign =
            scale == Scale.Loss || (heading.IsLoss() && table.Rows.Select(values).Where(double.IsFinite).Sum() > 0)
                ? -1
                : 1;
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
            IsPlaceholder = scale == Scale.Db && sign > 0 ? Placeholders(table, heading, values) : _ => false,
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

    public LevelColumn With(Func<int, double> phasesDeg) =>
        this with
        {
            Fields = row => new(Units.Phasor(Db(row), phasesDeg(row)), 0),
        };

    public bool IsMissed(int row) =>
        double.IsNaN(Db(row)) || (Fields is not null && double.IsNaN(Fields(row).Power)) || IsPlaceholder(row);

    /// <summary>
    /// No receiver reads -999, or exactly 0 among levels far below. In a column of gains -999 is a null, unless it
    /// stands alone in the main beam.
    /// </summary>
    private static Func<int, bool> Placeholders(Columns table, Heading heading, Func<int, double> values)
    {
        const double MainBeamDb = 3;
        const double FarBelowDb = -20;
        bool isReceived = heading.Unit is "dbm" or "dbuv" || heading.Has("s21", "s12", "rssi");
        double peak = table
            .Rows.Select(values)
            .Where(value => double.IsFinite(value) && value != 0)
            .DefaultIfEmpty()
            .Max();
        bool IsStrong(int row) => row >= 0 && row < table.Count && values(row) > peak - MainBeamDb;
        return row =>
            values(row) <= PlaceholderDb
                ? isReceived || (IsStrong(row - 1) && IsStrong(row + 1) && table.Count > 20)
                : values(row) == 0 && isReceived && peak < FarBelowDb;
    }

    private static Scale? ScaleOf(Heading heading, bool hasNegatives) =>
        heading.Unit switch
        {
            _ when heading.IsDecibels => Scale.Db,
            "v" or "mv" or "uv" or "v/m" or "mv/m" => Scale.Field,
            "w" or "mw" or "w/m2" or "w/m^2" or "va/m2" => Scale.Power,
            _ when hasNegatives => Scale.Db,

            // CST marks a ratio of powers with empty brackets, and HFSS by the quantity's bare name. An S-parameter is
            // a ratio of fields.
            "" when heading.Has("s21", "s12") => null,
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
            "uv" => 1e-6,
            "kv" => 1e3,
            _ => 1,
        };

    [GeneratedRegex("^((reali[sz]ed)?gain|dir)(total|theta|phi|lhcp|rhcp|l3x|l3y)$")]
    private static partial Regex SolverGain();

    [GeneratedRegex(@"\s+(?=[\])])")]
    private static partial Regex Padding();
}
