using System.Numerics;
using MathNet.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Holds one beam, moves the probe across it, and sets the measured pattern beside the predicted one.
/// </summary>
internal static class Sweeper
{
    private const double LeastStepDeg = 0.001;
    private const double MainLobeDb = 10;

    /// <summary>Throws, before anything moves, for a sweep that this rig cannot try.</summary>
    public static void CheckInput(RigLayout layout, SweepOptions options)
    {
        double from = options.FromDeg ?? layout.ProbeMinDeg;
        double to = options.ToDeg ?? layout.ProbeMaxDeg;
        Directions.CheckReach(layout, [from, to]);
        if (from > to)
        {
            throw new InputException(
                Invariant($"The sweep from {from:0.##} to {to:0.##} degrees runs backward. Give the lower angle first.")
            );
        }
        if (options.StepDeg is not (>= LeastStepDeg and <= 180))
            throw new InputException(Invariant($"The sweep's step must be from {LeastStepDeg} to 180 degrees."));
        if (options.Scene is not null)
            _ = new Directions(layout, options.Scene);
    }

    public static SweepResult Sweep(Experiment experiment, Calibration calibration, SweepOptions options)
    {
        RigLayout layout = experiment.Layout;
        CheckInput(layout, options);
        var array = new CalibratedArray(layout, calibration);
        Sampler sampler = array.Sampler(experiment);
        double from = options.FromDeg ?? layout.ProbeMinDeg;
        double to = options.ToDeg ?? layout.ProbeMaxDeg;
        int steps = (int)Math.Ceiling(((to - from) / options.StepDeg) - 1e-9);
        experiment.Begin(new("design", "designing"), (steps + 1) * sampler.Repeats);

        (Beam beam, Func<double, double?> modelDb) = Choose(experiment, array, sampler, options);
        Func<double, double> predictedDb = options is { Beam: not null, Predicted: { Count: > 1 } known }
            ? Between(known, point => point.PredictedDb)
            : angle => array.GainDb(array.Responses(angle, beam.CommandedDeg), beam);
        PatternPoint[] pattern =
        [
            .. Enumerable
                .Range(0, steps + 1)
                .Select(step => Math.Min(Math.Round(from + (step * options.StepDeg), 6), to))
                .Select(angle => new PatternPoint(angle, modelDb(angle), predictedDb(angle))),
        ];
        experiment.Announce(new PredictionFixed(beam, [.. pattern]));

        experiment.Begin(new("sweep", "sweeping"), pattern.Length * sampler.Repeats);
        double unit = array.UnitGainPower(beam.AttenuatorCodes);
        for (int i = 0; i < pattern.Length; i++)
        {
            double measuredDb = Units.Db(
                sampler
                    .Read(new Pose(pattern[i].AngleDeg, beam.CommandedDeg), beam.PhaseCodes, beam.AttenuatorCodes)
                    .Power / unit
            );
            pattern[i] = pattern[i] with { MeasuredDb = measuredDb };
            experiment.Announce(new GainMeasured(pattern[i].AngleDeg, pattern[i].PredictedDb, measuredDb));
        }

        experiment.Leave(new Setting(new Pose(to, beam.CommandedDeg), beam.PhaseCodes, beam.AttenuatorCodes));
        double peakDb = pattern.Max(point => point.PredictedDb);
        double rmsErrorDb = Math.Sqrt(
            pattern
                .Where(point => point.PredictedDb >= peakDb - MainLobeDb)
                .Average(point => Math.Pow(point.MeasuredDb!.Value - point.PredictedDb, 2))
        );
        return new SweepResult(
            beam,
            options.Scene,
            pattern,
            rmsErrorDb,
            Units.Db(array.Noise.FloorPower / unit),
            experiment.Readings,
            [.. RunAccount.RigWarnings(array, experiment.Unconfirmed)]
        );
    }

    private static (Beam, Func<double, double?> ModelDb) Choose(
        Experiment experiment,
        CalibratedArray array,
        Sampler sampler,
        SweepOptions options
    )
    {
        if (options.Beam is { } given)
        {
            Func<double, double>? model = options.Predicted is [{ ModelDb: not null }, _, ..] known
                ? Between(known, point => point.ModelDb!.Value)
                : null;
            return (given, angle => model?.Invoke(angle));
        }

        if (options.Scene is { } scene)
        {
            (Beam beam, Design ideal) = BeamRun.OpenLoopBeam(experiment, array.Calibration, scene);
            return (beam, angle => ideal.GainDb(angle));
        }

        double[] commands = array.Commands(new double[array.Layout.Count]);
        Complex[] broadside = array.Responses(90, commands);
        int[] phases =
        [
            .. broadside.Select((response, n) => Shifters.Nearest(array.Channels[n].Shifter, -response.Phase)),
        ];
        return (new Beam(array.Rotations(commands), commands, phases, sampler.Open), _ => null);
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
}
