using RaTestbed.Core;

namespace RaTestbed.Simulation;

/// <summary>
/// The AD8318's output: a falling line that flattens into the chip's own noise at one end, and into saturation at the
/// other.
/// </summary>
internal static class Ad8318Model
{
    private const double SlopeVPerDb = -0.025;
    private const double InterceptDbm = 20;
    private const double NoiseDbm = -64;
    private const double SaturatedV = 0.5;

    public static double Volts(double dbm) =>
        Math.Max(SaturatedV, SlopeVPerDb * (Units.Db(Units.PowerOfDb(dbm) + Units.PowerOfDb(NoiseDbm)) - InterceptDbm));
}
