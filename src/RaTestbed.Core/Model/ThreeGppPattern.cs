using System.Numerics;

namespace RaTestbed.Core;

/// <summary>G(off) = 8 - min(12 (off / 65)^2, 30) dBi.</summary>
internal sealed class ThreeGppPattern : ElementPattern
{
    public const double BeamwidthDeg = 65;
    public const double FloorDb = 30;

    /// <summary>Where the gain reaches its floor, 102.77 degrees off boresight.</summary>
    public static readonly double SpanDeg = BeamwidthDeg * Math.Sqrt(FloorDb / 12);

    public override double PeakGainDbi => 8;

    public override Complex Response(double offBoresightDeg)
    {
        double off = Units.WrapDeg(offBoresightDeg) / BeamwidthDeg;
        return Units.AmplitudeOfDb(PeakGainDbi - Math.Min(12 * off * off, FloorDb));
    }

    // The lobe is A exp(-a off^2), so |g''| <= 2 a A, which bends a chord of width h by at most h^2 |g''| / 8.
    // Each corner at the floor adds at most its jump in slope times h / 4.
    internal override double ChordError(double fromDeg, double toDeg)
    {
        double a = 0.6 * Math.Log(10) / (BeamwidthDeg * BeamwidthDeg);
        double width = toDeg - fromDeg;
        double peak = Units.AmplitudeOfDb(PeakGainDbi);
        double Corners(double atDeg) => Math.Floor((toDeg - atDeg) / 360) - Math.Floor((fromDeg - atDeg) / 360);
        double jump = 2 * a * SpanDeg * peak * Units.AmplitudeOfDb(-FloorDb);
        return (width * width * a * peak / 4) + ((Corners(SpanDeg) + Corners(-SpanDeg)) * jump * width / 4);
    }
}
