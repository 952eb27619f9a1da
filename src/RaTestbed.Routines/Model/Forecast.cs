using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// How far a beam that no reading has checked may lie from the calibrated model's prediction. Its field has the errors
/// that a run would expect before its first reading.
/// </summary>
/// <param name="GainUncertaintyDb">The standard uncertainty of the weakest signal's gain.</param>
/// <param name="InterfererBoundDb">
/// The gain that each interferer stays under, 19 times in 20. Null where there is none.
/// </param>
internal sealed record Forecast(double GainUncertaintyDb, double? InterfererBoundDb)
{
    /// <summary>A circular normal error exceeds root(ln 20) times its rms size once in 20.</summary>
    private static readonly double Rayleigh95 = Math.Sqrt(Math.Log(20));

    public static Forecast Of(CalibratedArray array, Scene scene, Beam beam)
    {
        Complex[] transfers = Fields.Transfers(array.Channels, beam.PhaseCodes, beam.AttenuatorCodes);
        ExpectedField weakest = scene.SignalsDeg.Select(Toward).MinBy(field => field.Amplitude);
        double scaleDb = new GainUncertainty(array, () => 0)
            .Budget(weakest.Amplitude * weakest.Amplitude, incoherentPower: 0, noiseShare: 0)
            .ScaleDb;

        // Only the half of an error that lies along the field changes its amplitude.
        double fieldDb =
            Units.Db(Math.Pow(weakest.Amplitude + (weakest.Error / Math.Sqrt(2)), 2))
            - Units.Db(Math.Pow(weakest.Amplitude, 2));
        return new(
            double.Hypot(fieldDb, scaleDb),
            Sectors.Directions(scene, array.Model).Select(Toward).Max(field => (double?)BoundDb(field))
        );

        double BoundDb(ExpectedField field) =>
            Units.Db(
                Math.Pow(field.Amplitude + (Rayleigh95 * field.Error), 2) / array.UnitGainPower(beam.AttenuatorCodes)
            );

        ExpectedField Toward(double directionDeg)
        {
            ResponsePrior prior = ModelPrior.At(array, new Pose(directionDeg, beam.CommandedDeg), 0, _ => 0);
            Complex[] responses = [.. prior.Mean];
            return new(
                Fields.Sum(responses, transfers).Magnitude,
                Math.Sqrt(
                    (2 * prior.Slopes(transfers).Sum(Units.Power))
                        + array.Noise.Unmodelled(Fields.Incoherent(responses, transfers))
                )
            );
        }
    }

    /// <param name="Amplitude">By the model, in root milliwatts.</param>
    /// <param name="Error">The rms size of the complex field's error.</param>
    private readonly record struct ExpectedField(double Amplitude, double Error);
}
