namespace RaTestbed.Files;

/// <summary>One of the <see cref="TableOptions"/>, as a flag of `inspect` and as the end of a rig key.</summary>
/// <param name="Name">As a rig key ends, such as "phase_column".</param>
/// <param name="Help">What it means.</param>
/// <param name="Apply">Sets it.</param>
internal sealed record TableSetting(string Name, string Help, Func<TableOptions, string, TableOptions> Apply)
{
    public static IReadOnlyList<TableSetting> All { get; } =
    [
        new("column", "The column of levels, by title or number.", (o, text) => o with { Column = text }),
        new("angle_column", "The column of the angle along the cut.", (o, text) => o with { AngleColumn = text })
        {
            ForStates = false,
        },
        new("theta_column", "The column of theta, in a table of two angles.", (o, text) =>
            o with
            {
                ThetaColumn = text,
            }
        )
        {
            ForStates = false,
        },
        new("phi_column", "The column of phi, in a table of two angles.", (o, text) => o with { PhiColumn = text })
        {
            ForStates = false,
        },
        new("phase_column", "The column of phases, or none.", (o, text) => o with { PhaseColumn = text }),
        new("real_column", "The column of real parts.", (o, text) => o with { RealColumn = text }),
        new("imaginary_column", "The column of imaginary parts.", (o, text) => o with { ImaginaryColumn = text }),
        new("frequency_column", "The column of frequencies, or none.", (o, text) => o with { FrequencyColumn = text }),
        new("control_column", "The column of the codes or voltages that the driver is sent.", (o, text) =>
            o with
            {
                ControlColumn = text,
            }
        )
        {
            ForPatterns = false,
        },
        new("scale", "What the levels are.", (o, text) => o with { Scale = Enum.Parse<Scale>(text, ignoreCase: true) })
        {
            Words = ["db", "loss", "power", "field"],
        },
        new("angle_unit", "The unit of the angles.", (o, text) => o with { AngleUnit = text })
        {
            Words = ["deg", "rad"],
            ForStates = false,
        },
        new("phase_unit", "The unit of the phases.", (o, text) => o with { PhaseUnit = text })
        {
            Words = ["deg", "rad"],
        },
        new("frequency_unit", "The unit of the frequencies in a column or in the titles.", (o, text) =>
            o with
            {
                FrequencyUnit = text,
            }
        )
        {
            Words = ["Hz", "kHz", "MHz", "GHz"],
        },
        new("control_format", "How the control values are written.", (o, text) => o with { ControlFormat = text })
        {
            Words = ["decimal", "binary", "hex"],
            ForPatterns = false,
        },
        new("control_sign", "The sign of file names that all have the same mark, as V-1 and V-2 do.", (o, text) =>
            o with
            {
                ControlSign = text,
            }
        )
        {
            Words = ["plus", "minus"],
            ForPatterns = false,
        },
        new("where", "The rows to read, such as \"Pol=V\" or \"Pol=V; Element=3\".", (o, text) =>
            o with
            {
                Where = text,
            }
        ),
        new("lines", "The lines that hold the table's rows, such as \"2-\" or \"5-19,21-76\".", (o, text) =>
            o with
            {
                Lines = text,
            }
        ),
        new("sheet", "The workbook's sheet, or one of several curves or sets of data, by name or number.", (o, text) =>
            o with
            {
                Sheet = text,
            }
        ),
    ];

    /// <summary>The values that it can have. Empty for any text.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];

    public bool ForPatterns { get; init; } = true;

    public bool ForStates { get; init; } = true;
}
