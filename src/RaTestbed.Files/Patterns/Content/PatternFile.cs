using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Files;

/// <summary>All that a pattern file holds, before any choice is made.</summary>
/// <param name="Format">The format's name, for users.</param>
/// <param name="Sheets">One for each column of levels and each frequency.</param>
internal sealed record PatternFile(string Format, IReadOnlyList<Sheet> Sheets)
{
    /// <summary>A half-wave dipole's gain, which is 0 dBd.</summary>
    public const double DipoleDbi = 2.15;

    /// <summary>The format puts the boresight at angle zero, and the usual plane of rotation first.</summary>
    public bool IsOriented { get; init; }

    /// <summary>It has the header of our own measured patterns, which end where the probe's travel does.</summary>
    public bool MayLackRear { get; init; }

    /// <summary>Empty where the format fixes its columns.</summary>
    public IReadOnlyList<ColumnUse> Columns { get; init; } = [];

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
    LevelBasis Level,
    double PeakDb,
    Func<IReadOnlyList<Cut>> Cuts
)
{
    /// <summary>Null where it is one cut, and not on a sphere.</summary>
    public SphereSamples? Samples { get; init; }

    /// <summary>The first line on which a number was dropped because it stands for no reading.</summary>
    public int? FirstStandIn { get; init; }

    /// <summary>What is to be said if this sheet is chosen.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Samples that are made when asked for, by their place.</summary>
internal sealed record SphereSamples(int Count, Func<int, SpherePoint> At);

internal enum LevelBasis
{
    /// <summary>The file says dBi.</summary>
    Dbi,

    /// <summary>A solver's name for a gain, such as GainTotal, without the unit.</summary>
    Computed,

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
internal sealed record Cut(string Name, string Angle, IEnumerable<CutPoint> Points)
{
    public bool Clockwise { get; init; }

    /// <summary>The highest sample. Of equals, the nearest to angle zero.</summary>
    public CutPoint Peak => Points.MaxBy(point => (point.Db, -Math.Abs(Units.WrapDeg(point.AngleDeg)), point.AngleDeg));
}

internal readonly record struct CutPoint(int Line, double AngleDeg, double Db, FarField Field = default)
{
    /// <summary>The angles as the file wrote them, which tell 360 from 0.</summary>
    public WrittenAngles Source { get; init; } = new(AngleDeg, 0);
}

internal readonly record struct WrittenAngles(double FirstDeg, double SecondDeg);

/// <summary>Two orthogonal components of a far field, on any scale. Zero where the file has no phase.</summary>
internal readonly record struct FarField(Complex First, Complex Second)
{
    public double Power => Units.Power(First) + Units.Power(Second);

    public FarField Negated => new(-First, -Second);

    /// <summary>What a probe that is matched to <paramref name="reference"/> receives of this field.</summary>
    public Complex Along(FarField reference) =>
        (First * Complex.Conjugate(reference.First)) + (Second * Complex.Conjugate(reference.Second));
}
