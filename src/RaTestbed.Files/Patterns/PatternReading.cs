using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>How a pattern file was understood.</summary>
internal sealed record PatternReading
{
    public required string Format { get; init; }

    public required string Column { get; init; }

    public required double? FrequencyHz { get; init; }

    /// <summary>The highest gain anywhere in the file, at this frequency. The cut may miss it.</summary>
    public required double PeakGainDbi { get; init; }

    /// <summary>Null for a file's only cut.</summary>
    public required string? Cut { get; init; }

    /// <summary>Every cut that the file has, in a few words.</summary>
    public required string? Cuts { get; init; }

    /// <summary>What the file's angle is.</summary>
    public required string Angle { get; init; }

    /// <summary>The file's angle that is taken as the boresight.</summary>
    public required double BoresightDeg { get; init; }

    /// <summary>The file's angle falls as psi rises.</summary>
    public required bool Reversed { get; init; }

    public required bool HasPhase { get; init; }

    /// <summary>The file's own samples, by rising angle off boresight.</summary>
    public required IReadOnlyList<PatternFilePoint> Points { get; init; }

    public required ElementPattern Pattern { get; init; }

    /// <summary>What became of each column of a table.</summary>
    public required IReadOnlyList<ColumnUse> Columns { get; init; }

    public required Findings Findings { get; init; }

    public IReadOnlyList<string> Questions => Findings.Questions;

    public IReadOnlyList<string> Warnings => Findings.Warnings;

    /// <summary>The cut's highest sample. Of equals, the nearest to the boresight.</summary>
    public PatternFilePoint Peak => Points.MaxBy(point => (point.GainDbi, -Math.Abs(point.AngleDeg)));

    /// <summary>
    /// The width of the main lobe at half power, or null where the samples never fall that far on both sides.
    /// </summary>
    public double? BeamwidthDeg
    {
        get
        {
            PatternFilePoint peak = Peak;
            return Edge(1) + Edge(-1);

            double? Edge(int side) =>
                Enumerable
                    .Range(1, 1800)
                    .Select(tenths => (double?)(tenths / 10.0))
                    .FirstOrDefault(off =>
                        Units.Db(Pattern.Response(peak.AngleDeg + (side * off!.Value))) <= peak.GainDbi - 3
                    );
        }
    }
}

internal readonly record struct PatternFilePoint(double AngleDeg, double GainDbi, double PhaseDeg);
