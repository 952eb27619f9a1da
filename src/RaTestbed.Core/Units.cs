using System.Numerics;

namespace RaTestbed.Core;

/// <summary>Conversions between decibels, degrees and linear values.</summary>
internal static class Units
{
    /// <summary>Stands for no power at all, because JSON has no infinity.</summary>
    public const double NoPowerDb = -300;

    /// <summary>20 log10 of a field is this times its natural logarithm.</summary>
    public const double DbPerNeper = 8.685889638065037;

    /// <summary>The direction that an unrotated element faces.</summary>
    public const double BroadsideDeg = 90;

    /// <summary>Added to a power, or a field, that may be zero and is divided by. It is lost in any real one.</summary>
    public const double Tiny = 1e-100;

    public static double Db(double power) => Math.Max(10 * Math.Log10(power), NoPowerDb);

    public static double Db(Complex field) => Db(Power(field));

    public static double Power(Complex field) => (field.Real * field.Real) + (field.Imaginary * field.Imaginary);

    public static double PowerOfDb(double db) => Math.Pow(10, db / 10);

    public static double AmplitudeOfDb(double db) => Math.Pow(10, db / 20);

    public static Complex Phasor(double gainDb, double phaseDeg) =>
        Complex.FromPolarCoordinates(AmplitudeOfDb(gainDb), double.DegreesToRadians(phaseDeg));

    public static double PhaseDeg(Complex field) => double.RadiansToDegrees(field.Phase);

    /// <summary>The same angle between -180 and 180.</summary>
    public static double WrapDeg(double degrees) => Math.IEEERemainder(degrees, 360);
}
