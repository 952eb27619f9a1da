using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Holds one beam, moves the probe across it, and sets the measured pattern beside the predicted one.
/// </summary>
internal static class Sweeper
{
    /// <summary>The rms error is taken over the points predicted within this of the peak.</summary>
    private const double MainLobeDb = 10;

    /// <summary>Throws, before anything moves, for a sweep that this rig cannot try.</summary>
    public static void CheckInput(RigLayout layout, SweepOptions options)
    {
        ProbeSteps.Of(layout, options.FromDeg, options.ToDeg, options.StepDeg);
        if (options.Scheme is not (Scheme.Rotatable or Scheme.Fixed))
            throw new InputException("A rig's antennas cannot be made isotropic. Give the scheme ra or foa.");
        if (options.Scene is not null)
            _ = new ProbeDirections(layout, options.Scene);
    }

    public static SweepResult Sweep(Experiment experiment, Calibration calibration, SweepOptions options)
    {
        CheckInput(experiment.Layout, options);
        var array = new CalibratedArray(experiment.Layout, calibration);
        Sampler sampler = array.Sampler(experiment);
        Source[] stops = ProbeSteps.Of(experiment.Layout, options.FromDeg, options.ToDeg, options.StepDeg);
        experiment.Begin(new("design", "designing"), stops.Length * sampler.RepeatsAlone);

        (Beam beam, Func<double, double>? modelDb) = Choose(experiment, array, sampler, options);
        Func<double, double> predictedDb = options is { Beam: not null, Predicted: { Count: > 1 } known }
            ? Between(known, point => point.PredictedDb)
            : angle => array.GainDb(array.Responses(new(angle), beam.Pose), beam.Codes);
        PatternPoint[] pattern =
        [
            .. stops
                .Select(stop => stop.AzimuthDeg)
                .Select(angle => new PatternPoint(angle, modelDb?.Invoke(angle), predictedDb(angle))),
        ];
        experiment.Announce(new PredictionFixed(beam, [.. pattern]));

        experiment.Begin(new("sweep", "sweeping"), pattern.Length * sampler.RepeatsAlone);
        double unit = array.UnitGainPower(beam.Codes);
        Complex[] transfers = array.Channels.Transfers(beam.Codes);
        var uncertainty = new GainUncertainty(array, () => experiment.Readings);
        for (int i = 0; i < pattern.Length; i++)
        {
            RawSample[] readings = sampler.RepeatAlone(At(stops[i]));
            Sample sample = sampler.Corrected(sampler.Mean(readings));
            double incoherent = Fields.Incoherent(array.Responses(stops[i], beam.Pose), transfers);
            double measuredDb = Units.Db(sample.Power / unit);
            pattern[i] = pattern[i] with
            {
                MeasuredDb = measuredDb,
                UncertaintyDb = uncertainty
                    .Budget(
                        sample.Power,
                        incoherent,
                        uncertainty.NoiseShare([.. readings.Select(reading => reading.Power)])
                    )
                    .CombinedDb,
                MeasuredPhaseDeg = sample.Phase is { } phase ? double.RadiansToDegrees(phase.Radians) : null,
            };
            experiment.Announce(new GainMeasured(pattern[i].AngleDeg, pattern[i].PredictedDb, measuredDb));
        }

        experiment.Leave(At(stops[^1]));
        double peakDb = pattern.Max(point => point.PredictedDb);
        double rmsErrorDb = pattern
            .Where(point => point.PredictedDb >= peakDb - MainLobeDb)
            .Select(point => point.MeasuredDb!.Value - point.PredictedDb)
            .RootMeanSquare();
        return new SweepResult(
            beam,
            options.Scene,
            pattern,
            rmsErrorDb,
            Units.Db(array.Noise.FloorPower / unit),
            experiment.Readings,
            [.. Caveats.OfGains(array, sampler)]
        )
        {
            Outliers = sampler.Outliers,
        };

        Setting At(Source stop) => new(stop, beam.Pose, beam.Codes);
    }

    private static SweptBeam Choose(Experiment experiment, CalibratedArray array, Sampler sampler, SweepOptions options)
    {
        if (options.Beam is { } given)
        {
            return new(
                given,
                options.Predicted is [{ ModelDb: not null }, _, ..] known
                    ? Between(known, point => point.ModelDb!.Value)
                    : null
            );
        }
        if (options.Scene is { } scene)
        {
            ModelBeam designed = BeamRun.OpenLoopBeam(experiment, array.Calibration, scene, options.Scheme);
            return new(designed.Beam, designed.Ideal.GainDb);
        }

        int[] phases = CodePicker.Matched(array.Channels, array.Responses(Source.Broadside, array.Unrotated), _ => 0);
        return new(array.Beam(array.Unrotated, new(phases, sampler.Picker.Open)), null);
    }

    /// <summary>
    /// Joins a stored pattern's points by straight lines in amplitude, which follow a null better than lines in
    /// decibels.
    /// </summary>
    private static Func<double, double> Between(IReadOnlyList<PatternPoint> points, Func<PatternPoint, double> gainDb)
    {
        var line = Interpolate.Linear(
            points.Select(point => point.AngleDeg),
            points.Select(point => Units.AmplitudeOfDb(gainDb(point)))
        );
        return angle => Units.Db(Math.Pow(line.Interpolate(angle), 2));
    }

    /// <summary>A beam, and the ideal model's gain where it has a scene.</summary>
    private sealed record SweptBeam(Beam Beam, Func<double, double>? ModelDb);
}
