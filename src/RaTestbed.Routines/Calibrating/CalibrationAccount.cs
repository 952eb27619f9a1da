using MathNet.Numerics.Statistics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>What the user is told of a calibration that is kept, a sentence each.</summary>
internal static class CalibrationAccount
{
    /// <summary>Errors under this share of a response are not worth a sentence: they leave nulls 30 dB down.</summary>
    private const double NotableError = 0.03;

    /// <summary>A law or a drift is mentioned from this size on, which is what shows in a table of gains.</summary>
    private const double NotableDb = 0.1;

    /// <summary>
    /// Channels differ from nominal by a decibel or two. Twice the power is more likely a wrong reference.
    /// </summary>
    private const double FarFromNominalDb = 3;

    public static IEnumerable<string> Of(CalibratedArray array, Sampler sampler, Agreement agreement) =>
        [
            Invariant(
                $"The fit predicts {agreement.Residuals.Count} fresh readings within "
                    + $"{100 * agreement.Error:0.0}% rms of the field; "
                    + $"noise alone would give {100 * agreement.Expected:0.0}%."
            ),
            .. OfArray(array),
            .. Caveats.OfBacklash(array, sampler.Experiment).Texts(),
            .. OfReceiver(array.Calibration.Receiver, sampler),
        ];

    /// <summary>What can be said only when the job has taken its last reading, of a known antenna too.</summary>
    public static IEnumerable<string> OfWholeJob(CalibrationResult result, Calibration kept, Calibration? previous) =>
        [.. Caveats.OfOutliers(result.Outliers!.Count, result.Readings).Texts(), .. OfReference(kept, previous)];

    public static string Of(RangeReport range) =>
        Invariant(
            $"This rig can hold a null at about {range.DeepestNullDb:0} "
                + $"dB{(range.Limits is [var worst, ..] ? $", limited by {worst.Evidence}" : "")}, "
                + $"and measure a gain to {Estimate.Coverage95 * range.GainUncertaintyDb:0.00} dB (95%). "
                + $"{range.Advice} That would help most."
        );

    private static IEnumerable<string> OfArray(CalibratedArray array)
    {
        Calibration calibration = array.Calibration;
        if (calibration.Findings.Count > 0)
            yield return "The rig has faults. The calibration is kept, and works around them.";
        if (calibration.TableError > NotableError)
        {
            yield return Invariant(
                $"The calibration is rough: the channels do {100 * calibration.TableError:0.0}% other than "
                    + $"their tables say. Runs allow for that, and tune their nulls by measurement."
            );
        }
        if (calibration.Misfit > NotableError)
        {
            yield return Invariant(
                $"Responses lie {100 * calibration.Misfit:0}% from the model of lone elements. Coupling, "
                    + $"reflections, a near probe and cables that bend can each do that, and these readings do not "
                    + $"tell which. It blurs the estimates of each element; a run measures its way around it."
            );
        }
        bool twoAlike =
            calibration.Elements.Count(element => !element.Dead) == 2
            && array.Channels.All(channel => channel.Attenuator.Count == 1);
        if (twoAlike && calibration.Receiver.Phase is null)
        {
            yield return "Two elements without attenuators read the same whichever is the stronger, "
                + "so their gains and rotator figures may be exchanged.";
        }
        if (RotatorFaults.Unwatched(calibration) is [_, ..] unwatched)
        {
            yield return $"Turning changes the level of {Words.Elements(unwatched)} so little that later checks may "
                + "not notice a jam.";
        }
    }

    private static IEnumerable<string> OfReceiver(ReceiverCalibration receiver, Sampler sampler)
    {
        if (sampler.Repeats > 1)
        {
            yield return Invariant(
                $"The receiver's noise of {receiver.NoiseDb.Value:0.00} dB called for averaging "
                    + $"{sampler.Repeats} readings at each setting."
            );
        }
        if (sampler.ReceiverHasPhase && receiver.Phase is null)
        {
            yield return "The receiver's phase is not steady from one reading to the next, so only its power is used. "
                + "Lock it to the source.";
        }
        if (receiver.Law is { } law && WorstError(law) is { Value: > NotableDb } error)
        {
            yield return Invariant(
                $"The receiver departs from linear by {error.Value:0.00} ± "
                    + $"{Estimate.Coverage95 * error.Uncertainty:0.00} dB between {law.LowestDbm:0} and "
                    + $"{law.HighestDbm:0} dBm. Its law is taken out of every level."
            );
        }
        if (Math.Abs(receiver.DriftDb.Value) > Math.Max(NotableDb, 2 * receiver.DriftDb.Uncertainty))
        {
            yield return Invariant(
                $"The level drifted by {receiver.DriftDb.Value:+0.00;-0.00} ± "
                    + $"{Estimate.Coverage95 * receiver.DriftDb.Uncertainty:0.00} dB meanwhile. "
                    + $"The fit has taken that out, and gains count it in their uncertainty."
            );
        }

        static Estimate WorstError(DetectorLaw law) =>
            law
                .Points.Where(point =>
                    point.ShownDbm >= law.LowestDbm
                    && point.ShownDbm <= law.HighestDbm
                    && Math.Abs(point.ErrorDb) > 2 * point.UncertaintyDb
                )
                .Select(point => new Estimate(Math.Abs(point.ErrorDb), point.UncertaintyDb))
                .DefaultIfEmpty()
                .MaxBy(error => error.Value - error.Uncertainty);
    }

    private static IEnumerable<string> OfReference(Calibration calibration, Calibration? previous)
    {
        IsotropicSource source = calibration.Receiver.IsotropicSource;
        if (
            previous?.Receiver.IsotropicSource == IsotropicSource.KnownAntenna
            && source != IsotropicSource.KnownAntenna
        )
        {
            yield return "The received level has changed since the known antenna was read, "
                + "so that reference is dropped. "
                + "Read it again.";
        }
        if (source == IsotropicSource.Assumed)
            yield return Notice.RelativeGains().Text;
        double gainDb = calibration
            .Elements.Where(element => !element.Dead)
            .Select(element => element.GainDb.Value)
            .Median();
        if (source == IsotropicSource.RigFile && Math.Abs(gainDb) > FarFromNominalDb)
        {
            yield return Invariant(
                $"The elements read {Math.Abs(gainDb):0.0} dB {(gainDb > 0 ? "more" : "less")} than the rig "
                    + $"file leads to expect. {(gainDb > 0 ? Notice.CausesOfExcess : Notice.CausesOfLoss)}"
            );
        }
    }
}
