namespace RaTestbed.Files;

/// <summary>
/// What the user says about a table, be it a pattern or a part's states. A column is given by its title or its number.
/// </summary>
internal record TableOptions
{
    /// <summary>In the place of a column: the table has none of that role.</summary>
    public const string None = "none";

    /// <summary>The one rig key about a table that does not begin with the key which names the file.</summary>
    public const string PhaseSign = "phase_sign";

    /// <summary>The column of levels.</summary>
    public string? Column { get; init; }

    public string? AngleColumn { get; init; }

    public string? ThetaColumn { get; init; }

    public string? PhiColumn { get; init; }

    public string? PhaseColumn { get; init; }

    public string? RealColumn { get; init; }

    public string? ImaginaryColumn { get; init; }

    public string? FrequencyColumn { get; init; }

    public string? ControlColumn { get; init; }

    /// <summary>What the levels are, where the file does not say.</summary>
    public Scale? Scale { get; init; }

    public string? AngleUnit { get; init; }

    public string? PhaseUnit { get; init; }

    public string? FrequencyUnit { get; init; }

    public string? ControlFormat { get; init; }

    public string? ControlSign { get; init; }

    /// <summary>The rig file says whether a larger phase is a delay or an advance.</summary>
    public bool HasPhaseSign { get; init; }

    /// <summary>The rows to read, as in "Pol=V; Element=3".</summary>
    public string? Where { get; init; }

    /// <summary>The lines that hold the rows, as in "5-76".</summary>
    public string? Lines { get; init; }

    /// <summary>A workbook's sheet, or one of the curves or sets of data in a file.</summary>
    public string? Sheet { get; init; }

    public double? FrequencyHz { get; init; }

    /// <summary>The rig key that names the file. Null on the command line.</summary>
    public string? RigKey { get; init; }

    /// <summary>The key that would name such a file in a rig file.</summary>
    public string UsualRigKey { get; init; } = "pattern";

    /// <summary>Every column that the user has named.</summary>
    public IEnumerable<string> NamedColumns => Enum.GetValues<ColumnRole>().Select(ColumnFor).OfType<string>();

    /// <summary>The column that tells the rows apart, if the user has named it.</summary>
    public string? SweptColumn => AngleColumn ?? ControlColumn ?? ThetaColumn ?? PhiColumn;

    /// <summary>It has only the options that version 0.1 had.</summary>
    public virtual bool FitsFirstRelease => !HasLaterOptions && Column is null && Scale is null;

    protected bool HasLaterOptions =>
        (this with { Column = null }).NamedColumns.Any()
        || (AngleUnit ?? PhaseUnit ?? FrequencyUnit ?? ControlFormat ?? ControlSign ?? Where ?? Lines ?? Sheet)
            is not null;

    /// <summary>The option that names the column of a role.</summary>
    public static string OptionFor(ColumnRole role) =>
        role == ColumnRole.Level ? "column" : $"{role.ToString().ToLowerInvariant()}_column";

    public string? ColumnFor(ColumnRole role) =>
        role switch
        {
            ColumnRole.Level => Column,
            ColumnRole.Angle => AngleColumn,
            ColumnRole.Theta => ThetaColumn,
            ColumnRole.Phi => PhiColumn,
            ColumnRole.Phase => PhaseColumn,
            ColumnRole.Real => RealColumn,
            ColumnRole.Imaginary => ImaginaryColumn,
            ColumnRole.Frequency => FrequencyColumn,
            ColumnRole.Control => ControlColumn,
            _ => null,
        };

    /// <summary>With one option set, which is given as in a rig key.</summary>
    public virtual TableOptions With(string option, string value) =>
        option == PhaseSign
            ? this with
            {
                HasPhaseSign = true,
            }
            : TableSetting.All.First(setting => setting.Name == option).Apply(this, value);

    /// <summary>How a message names one of these options, given as "peak_gain_dbi".</summary>
    public string Name(string option) =>
        option == PhaseSign ? option
        : RigKey is not null ? $"{RigKey}_{option}"
        : $"--{option.Replace('_', '-')} (in a rig file, {UsualRigKey}_{option})";

    public string Name(ColumnRole role) => Name(OptionFor(role));
}

internal enum Scale
{
    Db,

    /// <summary>Decibels below something: a larger number is a weaker signal.</summary>
    Loss,

    /// <summary>Proportional to power, as a linear gain is.</summary>
    Power,

    /// <summary>Proportional to field strength or voltage.</summary>
    Field,
}
