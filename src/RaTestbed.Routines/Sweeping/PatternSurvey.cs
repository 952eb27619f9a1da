using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Routines;

/// <summary>
/// Measures every element's embedded pattern: with the elements held still, the probe goes across, and all responses
/// are identified at each stop. A pattern includes its channel's gain and phase, since with coupling no reading can
/// part the two.
/// </summary>
internal static class PatternSurvey
{
    /// <summary>Each stop is read until its responses are known to this share: 0.1 dB and 0.6 degrees, rms.</summary>
    private const double WantedUncertainty = 0.015;

    /// <summary>A stop gets at most this many times its first readings.</summary>
    private const int MostEffort = 3;

    /// <summary>Stops this many times less sure than wanted are mentioned.</summary>
    private const double Notable = 2;

    /// <summary>Throws, before anything moves, for what this rig cannot try.</summary>
    public static void CheckInput(RigLayout layout, PatternSurveyOptions options)
    {
        if (
            ProbeSteps.Of(layout, options.FromDeg, options.ToDeg, options.StepDeg).Length
            is < 2
                or > PatternSurveyOptions.MostStops
        )
        {
            throw new InputException(
                $"Element patterns take from 2 to {PatternSurveyOptions.MostStops} directions. "
                    + "Change the step or the range."
            );
        }
        if (Rotations(layout, options).Count != layout.Count)
        {
            throw new InputException(
                $"{options.RotationsDeg.Count} rotations are given, and the rig has {layout.Count} elements. "
                    + "Give one for all, or one for each."
            );
        }
        new UserDesign(Rotations(layout, options), null).Check(layout, "The rotation given");
    }

    public static PatternSurveyResult Measure(
        Experiment experiment,
        Calibration calibration,
        PatternSurveyOptions options
    )
    {
        CheckInput(experiment.Layout, options);
        var array = new CalibratedArray(experiment.Layout, calibration);
        Sampler sampler = array.Sampler(experiment);
        int count = array.Layout.Count;
        int least = calibration.Receiver.Phase is null ? (4 * count) + 4 : Identification.OrthogonalReadings(count) + 2;
        Source[] sources = ProbeSteps.Of(array.Layout, options.FromDeg, options.ToDeg, options.StepDeg);
        Pose pose = array.PoseFor(Rotations(array.Layout, options));
        double[] rotationsDeg = array.Rotations(pose);
        List<ElementPoint[]> stops = [];
        List<double> unsureDeg = [];
        foreach (Source source in sources)
        {
            experiment.Begin(
                new("element_patterns", "measuring patterns"),
                (sources.Length - stops.Count) * least * sampler.Repeats
            );

            ResponsePrior prior = ModelPrior.Loose(array, array.Responses(source, pose));
            var stop = new Identification(sampler, new(source, pose), prior, array.Channels, array.Noise);
            stop.Complete(least, MostEffort * least, WantedUncertainty);
            if (!stop.Fit.Fits || stop.Fit.RelativeUncertainty > Notable * WantedUncertainty)
                unsureDeg.Add(source.AzimuthDeg);
            Complex[] gains = array.AsGains(Fields.Aligned(stop.Responses, array.Responses(source, pose)));
            stops.Add([.. gains.Select((gain, n) => Point(source, n, gain, stop.Fit.LogUncertainty(n)))]);
        }

        List<Notice> notices = [.. Caveats.OfGains(array, sampler)];
        if (unsureDeg.Count > 0)
            notices.Add(Notice.UncertainResponses(unsureDeg, sources.Length, 100 * Notable * WantedUncertainty));
        EmbeddedPattern[] patterns =
        [
            .. Enumerable
                .Range(0, count)
                .Select(n => new EmbeddedPattern(rotationsDeg[n], [.. stops.Select(stop => stop[n])])),
        ];
        return new PatternSurveyResult(patterns, experiment.Readings, notices, sampler.Outliers);

        ElementPoint Point(Source source, int n, Complex gain, LogSpread spread)
        {
            Complex own = gain / array.Layout.Array.Elements[n].Steering(source);
            double power = Units.Power(gain) * Units.PowerOfDb(array.IsotropicDbm);
            double scaleDb = new GainUncertainty(array, () => experiment.Readings).Budget(power, 0, 0).ScaleDb;
            return new ElementPoint(
                source.AzimuthDeg,
                source.OffBoresightDeg(rotationsDeg[n]),
                new Estimate(Units.Db(own), Units.DbPerNeper * spread.Level).Widened(scaleDb),
                new Estimate(Units.PhaseDeg(own), Math.Min(double.RadiansToDegrees(spread.Phase), 180))
            );
        }
    }

    /// <summary>One angle serves every element.</summary>
    private static IReadOnlyList<double> Rotations(RigLayout layout, PatternSurveyOptions options) =>
        options.RotationsDeg is [double common] && layout.Count > 1
            ? [.. Enumerable.Repeat(common, layout.Count)]
            : options.RotationsDeg;
}
