namespace RaTestbed.Files;

/// <summary>What the user says about a pattern file. Each is a flag of `inspect`, and a key of a rig file.</summary>
internal sealed record PatternOptions : TableOptions
{
    public const double MinGainDbi = -100;
    public const double MaxGainDbi = 70;

    /// <summary>"horizontal", "vertical", "phi=90" or "theta=90": the plane in which the antenna turns.</summary>
    public string? Cut { get; init; }

    /// <summary>The angle in the cut, as the file counts it, that faces broadside at zero rotation.</summary>
    public double? BoresightDeg { get; init; }

    /// <summary>The highest gain anywhere in the pattern. All levels are shifted to meet it.</summary>
    public double? PeakGainDbi { get; init; }

    /// <summary>The gain to assume where a partial cut has no samples.</summary>
    public double? BeyondDbi { get; init; }

    /// <summary>The antenna is mounted, or was measured, the other way round.</summary>
    public bool Mirror { get; init; }

    public bool IgnorePhase { get; init; }

    public override bool FitsFirstRelease => !HasLaterOptions && Scale != Files.Scale.Loss;

    public override TableOptions With(string option, string value) =>
        option switch
        {
            "cut" => this with { Cut = null },
            "peak_gain_dbi" => this with { PeakGainDbi = Numerals.Parse(value) },
            "beyond_dbi" => this with { BeyondDbi = Numerals.Parse(value) },
            _ => base.With(option, value),
        };
}
