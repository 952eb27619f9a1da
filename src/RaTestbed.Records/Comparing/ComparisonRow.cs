using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>The passed repeats of one scene in one condition; or one run that did not pass; or one sweep.</summary>
/// <param name="SceneNumber">From 1. Null for a beam without a scene.</param>
/// <param name="Condition">What its jobs share.</param>
/// <param name="Name">That condition in words.</param>
/// <param name="Jobs">The oldest first.</param>
internal sealed record ComparisonRow(
    int? SceneNumber,
    Condition Condition,
    string Name,
    IReadOnlyList<ComparedJob> Jobs
)
{
    public ComparedJob First => Jobs[0];

    public Scene? Scene => First.Summary.Scene;

    /// <summary>Null for a sweep.</summary>
    public RepeatedGain? Repeats { get; } = Jobs[0].IsSweep ? null : new(Jobs);

    /// <summary>Its gain less the fixed array's in the same scene, where both passed.</summary>
    public Estimate? OverFixed { get; init; }

    /// <summary>True where that is missing because its scene has several fixed rows, and none is its match.</summary>
    public bool HasRivalBaselines { get; init; }

    /// <summary>The weakest signal's, or a sweep's highest.</summary>
    public Estimate Gain => Repeats?.Gain ?? new(Peak.MeasuredDb ?? double.NaN, Peak.UncertaintyDb ?? double.NaN);

    /// <summary>Where that gain was measured. Null where it is the weakest of several signals.</summary>
    public double? DirectionDeg =>
        First.IsSweep ? Peak.AngleDeg
        : Scene?.SignalsDeg is [double only] ? only
        : null;

    public double? ModelDb =>
        First.IsSweep ? Peak.ModelDb : Jobs.Average(run => run.Signals.Min(signal => signal.ModelDb));

    public double PredictedDb =>
        First.IsSweep ? Peak.PredictedDb : Jobs.Average(run => run.Signals.Min(signal => signal.PredictedDb));

    /// <summary>The highest that any of its runs measured toward an interferer.</summary>
    public double? InterfererDb =>
        Jobs.SelectMany(run => run.Directions)
            .Where(direction => direction.Role == Role.Interferer)
            .Max(direction => (double?)direction.MeasuredDb);

    public string? VerdictWord =>
        First.Summary.Verdict is { } verdict ? ResultShapes.VerdictShape.WordOf(verdict) : null;

    /// <summary>One of each subject.</summary>
    public IReadOnlyList<Notice> Notices { get; } =
    [.. NoticeGroup.Of([.. Jobs.Select(job => job.Noticed)]).Select(group => group.Notice)];

    /// <summary>The <see cref="ComparedJob.Doubts"/> that every job of its comparison has.</summary>
    public IReadOnlySet<string> SharedDoubts { get; init; } = new HashSet<string>();

    /// <summary>A mark on every point would tell none from another, so only doubts that are its own mark it.</summary>
    public Doubt Doubt =>
        !First.Passed ? Doubt.NotPassed
        : Jobs.SelectMany(job => job.Doubts).All(SharedDoubts.Contains) ? Doubt.None
        : Doubt.Warned;

    private PatternPoint Peak => First.Pattern.MaxBy(point => point.MeasuredDb)!;

    /// <summary>The row of its first job alone, for a picture that draws only that job.</summary>
    public ComparisonRow OfFirst() => new(SceneNumber, Condition, Name, [First]) { SharedDoubts = SharedDoubts };
}
