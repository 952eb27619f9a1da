using System.Numerics;
using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>One stay of the rotators at a pose, and what is known of the responses there in every direction.</summary>
internal sealed class Visit
{
    /// <summary>
    /// Midway between the samples of a sector, an interpolated response errs by about this share of the calibration's
    /// misfit. `KernelChecks` measures it.
    /// </summary>
    private const double InterpolationShare = 0.1;

    private readonly RunSetup setup;
    private readonly OrderedDictionary<Source, SourceVisit> sources = [];

    public Visit(RunSetup setup, RunPosterior posterior, string name, Pose pose)
    {
        this.setup = setup;
        Name = name;
        Pose = pose;

        foreach (Source direction in setup.Directions.Identified)
        {
            sources[direction] = new(
                setup,
                new(direction, pose),
                posterior.Toward(direction).Visit(pose, setup.Array.Channels)
            );
        }
    }

    /// <summary>How reports name it.</summary>
    public string Name { get; }

    public Pose Pose { get; }

    public double[] RotationsDeg => setup.Array.Rotations(Pose);

    /// <summary>The fewest in any identified direction.</summary>
    public int Samples => setup.Directions.Identified.Min(direction => sources[direction].Samples);

    /// <summary>A direction between a sector's samples starts from what is known at those.</summary>
    public SourceVisit Toward(Source source)
    {
        if (sources.TryGetValue(source, out SourceVisit? known))
            return known;

        double uncertainty = double.Hypot(
            InterpolationShare * setup.Array.Calibration.Misfit,
            sources[setup.Directions.Interferers.MinBy(sample => sample.ApartDeg(source))].RelativeUncertainty
        );
        var between = VisitPosterior.Around(
            Responses()(source),
            uncertainty,
            setup.NewPosterior(),
            setup.Array.Channels
        );
        return sources[source] = new(setup, new(source, Pose), between);
    }

    /// <summary>The best guess in any direction: the model, plus its errors where they were read.</summary>
    public ResponsesToward Responses() => Joined(one => one.Known.Responses);

    /// <inheritdoc cref="VisitPosterior.ResponsesThrough"/>
    public ResponsesToward ResponsesThrough(Codes codes) => Joined(one => one.Known.ResponsesThrough(codes));

    private ResponsesToward Joined(Func<SourceVisit, Complex[]> responsesOf) =>
        ResponseMap.Through(
            direction => setup.Array.Responses(direction, Pose),
            sources
                .Where(pair => pair.Value.Samples > 0)
                .ToDictionary(pair => pair.Key, pair => responsesOf(pair.Value)),
            setup.Array.Layout.Array
        );
}
