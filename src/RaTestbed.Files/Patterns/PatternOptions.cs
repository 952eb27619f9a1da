namespace RaTestbed.Files;

/// <summary>What the user says about a pattern file. Each is a flag of `inspect`, and a key of a rig file.</summary>
internal sealed record PatternOptions
{
    public const double MinGainDbi = -100;
    public const double MaxGainDbi = 70;

    /// <summary>"horizontal", "vertical", "phi=90" or "theta=90": the plane in which the antenna turns.</summary>
    public string? Cut { get; init; }

    /// <summary>The title or number of the column to read.</summary>
    public string? Column { get; init; }

    /// <summary>The angle in the cut, as the file counts it, that faces broadside at zero rotation.</summary>
    public double? BoresightDeg { get; init; }

    /// <summary>The highest gain anywhere in the pattern. All levels are shifted to meet it.</summary>
    public double? PeakGainDbi { get; init; }

    /// <summary>The gain to assume where a partial cut has no samples.</summary>
    public double? BeyondDbi { get; init; }

    /// <summary>What the values are, where the file does not say.</summary>
    public Scale? Scale { get; init; }

    /// <summary>The antenna is mounted, or was measured, the other way round.</summary>
    public bool Mirror { get; init; }

    public bool IgnorePhase { get; init; }

    public double? FrequencyHz { get; init; }

    /// <summary>The rig key that names the file. Null on the command line.</summary>
    public string? RigKey { get; init; }

    /// <summary>How a message names one of these options, given as "peak_gain_dbi".</summary>
    public string Name(string option) =>
        RigKey is not null ? $"{RigKey}_{option}" : $"--{option.Replace('_', '-')} (in a rig file, pattern_{option})";
}

internal enum Scale
{
    Db,

    /// <summary>Proportional to power, as a linear gain is.</summary>
    Power,

    /// <summary>Proportional to field strength or voltage.</summary>
    Field,
}
