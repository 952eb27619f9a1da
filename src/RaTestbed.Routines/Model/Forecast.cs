using System.Numerics;
using RaTestbed.Core;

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
        Complex[] transfers = array.Channels.Transfers(beam.Codes);
        PriorTerm[] terms = ModelPrior.Terms(array);
        ExpectedField weakest = scene.SignalsDeg.Select(Source.At).Select(Toward).MinBy(field => field.Amplitude);
        double scaleDb = new GainUncertainty(array, () => 0)
            .Budget(weakest.Amplitude * weakest.Amplitude, incoherentPower: 0, noiseShare: 0)
            .ScaleDb;

        // Only the half of an error that lies along the field changes its amplitude.
        double fieldDb =
            Units.Db(Math.Pow(weakest.Amplitude + (weakest.Error / Math.Sqrt(2)), 2))
            - Units.Db(Math.Pow(weakest.Amplitude, 2));
        return new(
            double.Hypot(fieldDb, scaleDb),
            Sectors
                .Directions(scene, array.Model)
                .Select(Source.At)
                .Select(Toward)
                .Max(field => (double?)BoundDb(field))
        );

        double BoundDb(ExpectedField field) =>
            Units.Db(Math.Pow(field.Amplitude + (Rayleigh95 * field.Error), 2) / array.UnitGainPower(beam.Codes));

        ExpectedField Toward(Source source)
        {
            ResponseModel model = ModelPrior.Toward(array, source, 0, _ => 0);
            LinearField[] responses = model.At(beam.Pose);
            var field = LinearField.Sum(responses.Zip(transfers, (response, transfer) => response.Times(transfer)));
            double[] sizes = [.. model.Terms.Select(term => terms[(int)term].Size)];
            return new(
                field.Offset.Magnitude,
                Math.Sqrt(
                    field.Unknowns.Zip(field.Slopes, (unknown, slope) => Units.Power(sizes[unknown] * slope)).Sum()
                        + array.Noise.Unmodelled(Fields.Incoherent([.. responses.Select(one => one.Offset)], transfers))
                )
            );
        }
    }

    /// <param name="Amplitude">By the model, in root milliwatts.</param>
    /// <param name="Error">The rms size of the complex field's error.</param>
    private readonly record struct ExpectedField(double Amplitude, double Error);
}
