using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>Array gain at one point of a pattern.</summary>
public sealed class PatternGain
{
    private readonly PatternPoint point;

    internal PatternGain(PatternPoint point) => this.point = point;

    /// <summary>From the array axis; 90 is broadside.</summary>
    public double AngleDeg => point.AngleDeg;

    /// <summary>Fixed before any reading of it.</summary>
    public double PredictedDb => point.PredictedDb;

    /// <summary>Null where it was not read.</summary>
    public double? MeasuredDb => point.MeasuredDb;
}
