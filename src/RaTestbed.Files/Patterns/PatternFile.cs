using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>All that a pattern file holds, before any choice is made.</summary>
/// <param name="Format">The format's name, for users.</param>
/// <param name="Sheets">One for each column of levels and each frequency.</param>
internal sealed record PatternFile(string Format, IReadOnlyList<Sheet> Sheets)
{
    /// <summary>The format puts the boresight at angle zero, and the usual plane of rotation first.</summary>
    public bool IsOriented { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>One quantity at one frequency.</summary>
/// <param name="Column">What the file calls the quantity.</param>
/// <param name="FrequencyHz">Null where the file does not say.</param>
/// <param name="Level">What its decibels refer to.</param>
/// <param name="PeakDb">Its highest level, on any cut or off them.</param>
/// <param name="Cuts">Finds its cuts, which is work that only the chosen sheet needs.</param>
internal sealed record Sheet(
    string Column,
    double? FrequencyHz,
    Level Level,
    double PeakDb,
    Func<IReadOnlyList<Cut>> Cuts
);

internal enum Level
{
    /// <summary>The file says dBi.</summary>
    Dbi,

    /// <summary>The file says gain, which may have been normalised.</summary>
    Gain,

    /// <summary>The file says nothing.</summary>
    Unlabelled,

    /// <summary>Received power or field strength, which gives the shape but not the gain.</summary>
    Relative,
}

/// <summary>The samples around one axis.</summary>
/// <param name="Name">What the user chooses it by. Empty for a file's only cut.</param>
/// <param name="Angle">What the file's angle is, for users.</param>
/// <param name="Points">In the file's order.</param>
internal sealed record Cut(string Name, string Angle, IReadOnlyList<CutPoint> Points)
{
    public bool Clockwise { get; init; }

    /// <summary>The highest sample. Of equals, the nearest to angle zero.</summary>
    public CutPoint Peak => Points.MaxBy(point => (point.Db, -Math.Abs(Units.WrapDeg(point.AngleDeg)), point.AngleDeg));
}

internal readonly record struct CutPoint(int Line, double AngleDeg, double Db, Field Field = default)
{
    /// <summary>The angles as the file wrote them, which tell 360 from 0.</summary>
    public (double, double) Source { get; init; } = (AngleDeg, 0);
}

/// <summary>Two orthogonal components of a far field, on any scale. Zero where the file has no phase.</summary>
internal readonly record struct Field(Complex First, Complex Second)
{
    public double Power => Units.Power(First) + Units.Power(Second);

    public Field Negated => new(-First, -Second);

    /// <summary>What a probe that is matched to <paramref name="reference"/> receives of this field.</summary>
    public Complex Along(Field reference) =>
        (First * Complex.Conjugate(reference.First)) + (Second * Complex.Conjugate(reference.Second));
}
