using RaTestbed.Core;

namespace RaTestbed.Routines;

/// <summary>A pose's commands, and the weakest signal's gain there on each of an outlook's draws.</summary>
internal sealed record PoseForecast(Pose Pose, double[] GainsDb)
{
    public double MeanDb { get; } = GainsDb.Average();

    /// <summary>
    /// The expected improvement: what knowing this pose's gain would add, where the other can be had.
    /// </summary>
    public double ImprovementOverDb(PoseForecast other) =>
        GainsDb.Zip(other.GainsDb, (own, others) => Math.Max(own - others, 0)).Average();
}

/// <summary>
/// What the posterior says of every pose, with ideal weights. All poses are rated on the same draws, so that chance
/// does not rank them. Poses are sought on other draws, since each would flatter the pose that was fitted to it.
/// </summary>
internal sealed class PoseOutlook
{
    /// <summary>So many pairs give an expected improvement to about a third.</summary>
    private const int RatingPairs = 6;

    /// <summary>
    /// Bounds the work of one climb, where each trial solves for a response of every element in every direction.
    /// </summary>
    private const int TrialsTimesResponses = 150_000;

    private readonly RunSetup setup;
    private readonly RunPosterior posterior;
    private readonly Rotator[] rotators;
    private readonly PoseClimb likeliest;
    private readonly PoseClimb[] raters;
    private readonly int mostTrials;

    public PoseOutlook(RunSetup setup, RunPosterior posterior, Rotator[] rotators)
    {
        this.setup = setup;
        this.posterior = posterior;
        this.rotators = rotators;
        likeliest = On([.. Sources.Select(source => source.Likeliest)]);
        raters = Drawn(RatingPairs);
        mostTrials = TrialsTimesResponses / Sources.Count() / setup.Array.Layout.Count;
    }

    private IEnumerable<SourcePosterior> Sources =>
        setup.Directions.Signals.Concat(setup.Directions.Interferers).Select(posterior.Toward);

    public PoseForecast Forecast(Pose pose) =>
        new(pose, [.. raters.Select(rater => rater.Rate(AnglesOf(pose)).GainDb)]);

    /// <summary>The gain on the likeliest responses.</summary>
    public double LikeliestGainDb(Pose pose) => likeliest.Rate(AnglesOf(pose)).GainDb;

    /// <summary>The peak that lies uphill of a pose, on the likeliest responses.</summary>
    public (Pose Pose, double GainDb) Peak(Pose start) => Climb(likeliest, start);

    /// <summary>The same on each of some draws.</summary>
    public IEnumerable<Pose> DrawnPeaks(Pose start, int pairs) =>
        Drawn(pairs).Select(drawn => Climb(drawn, start).Pose);

    /// <summary>
    /// The mean over the draws of how far the peak that lies uphill of a start rises over the chosen pose.
    /// </summary>
    public double FurtherGainDb(Pose chosen, Pose start) =>
        raters.Average(drawn => Math.Max(Climb(drawn, start).GainDb - drawn.Rate(AnglesOf(chosen)).GainDb, 0));

    private (Pose Pose, double GainDb) Climb(PoseClimb climb, Pose start)
    {
        RatedPose peak = climb.Climb(AnglesOf(start), mostTrials, setup.Experiment.Rng);
        setup.Experiment.Cancellation.ThrowIfCancellationRequested();
        IReadOnlyList<Element> elements = setup.Array.Layout.Array.Elements;
        return (
            new([.. elements.Zip(Rotator.Spread(rotators, peak.AnglesDeg, elements.Count), CalibratedArray.Reachable)]),
            peak.GainDb
        );
    }

    private double[] AnglesOf(Pose pose) => [.. rotators.Select(rotator => pose.RotationsDeg[rotator.Members[0]])];

    private PoseClimb[] Drawn(int pairs)
    {
        ResponseSurface[][] bySource = [.. Sources.Select(source => source.Draws(pairs, setup.Experiment.Rng))];
        return [.. bySource[0].Select((_, k) => On([.. bySource.Select(draws => draws[k])]))];
    }

    private PoseClimb On(ResponseSurface[] surfaces) =>
        new(
            rotators,
            surfaces,
            Designer.ToGain(setup.Array),
            [.. setup.Directions.Interferers.Select(setup.RatingCap)],
            setup.Experiment.Cancellation
        );
}
