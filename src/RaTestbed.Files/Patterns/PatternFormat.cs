namespace RaTestbed.Files;

/// <summary>A format that only patterns have, and which fixes its own columns.</summary>
internal sealed record PatternFormat(
    Func<TextFile, bool> Recognises,
    Func<TextFile, PatternOptions, Findings, PatternFile> Read
)
{
    // NEC's banner may stand anywhere, so it is looked for last.
    private static readonly PatternFormat[] All =
    [
        new(FfsFormat.Recognises, FfsFormat.Read),
        new(FfeFormat.Recognises, (file, options, findings) => new FfeFormat(file, options).Read(findings))
        {
            HasSets = true,
            HasLevelsToChoose = true,
        },
        new(GraspFormat.Recognises, GraspFormat.Read) { HasSets = true },
        new(MsiFormat.Recognises, (file, _, _) => MsiFormat.Read(file)),
        new(FfdFormat.Recognises, (file, _, _) => FfdFormat.Read(file)),
        new(NecFormat.Recognises, (file, _, _) => NecFormat.Read(file)),
    ];

    /// <summary>One file may hold several sets of data, of which the user chooses one as a workbook's sheet.</summary>
    public bool HasSets { get; private init; }

    private bool HasLevelsToChoose { get; init; }

    /// <summary>Null for a table, or for what is not known.</summary>
    public static PatternFormat? Of(TextFile file) => All.FirstOrDefault(format => format.Recognises(file));

    /// <summary>An option that the user has set, and that means nothing for this format.</summary>
    public string? IdleOption(TableOptions options) =>
        Enum.GetValues<ColumnRole>()
            .Where(role => options.ColumnFor(role) is not null && !(role == ColumnRole.Level && HasLevelsToChoose))
            .Select(TableOptions.OptionFor)
            .FirstOrDefault()
        ?? options switch
        {
            { Scale: { } scale } when !(scale == Scale.Db && HasLevelsToChoose) => "scale",
            { AngleUnit: not null } => "angle_unit",
            { PhaseUnit: not null } => "phase_unit",
            { FrequencyUnit: not null } => "frequency_unit",
            { Where: not null } => "where",
            { Lines: not null } => "lines",
            _ => null,
        };
}
