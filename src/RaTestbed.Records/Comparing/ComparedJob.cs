using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>What a comparison keeps of a finished run or sweep.</summary>
internal sealed record ComparedJob
{
    public required JobSummary Summary { get; init; }

    public required JobOrigin Origin { get; init; }

    public required JobNotices Noticed { get; init; }

    /// <summary>The subjects of those of its notices that cast doubt on its figures.</summary>
    public IEnumerable<string> Doubts =>
        Noticed.Notices.Where(notice => notice.CastsDoubt).Select(NoticeGroup.SubjectOf);

    public required GainReference Reference { get; init; }

    /// <summary>The curves of its beam, with the measured points where it is a sweep.</summary>
    public required IReadOnlyList<PatternPoint> Pattern { get; init; }

    /// <summary>The same curves, at the finest steps that are stored.</summary>
    public required IReadOnlyList<PatternPoint> Curves { get; init; }

    /// <summary>Empty for a sweep.</summary>
    public required IReadOnlyList<DirectionResult> Directions { get; init; }

    /// <inheritdoc cref="RunResult.PointingUncertaintyDb"/>
    public double? PointingUncertaintyDb { get; init; }

    public string Id => Summary.Id;

    public bool IsSweep => Summary.Options is SweepJob;

    public bool Passed => Summary.Verdict is null or Verdict.Pass;

    /// <summary>The signal by which a run's beam is judged.</summary>
    public DirectionResult Weakest => Signals.MinBy(signal => signal.MeasuredDb)!;

    public IEnumerable<DirectionResult> Signals => Directions.Where(direction => direction.Role == Role.Signal);

    /// <summary>What was asked of the run that made its beam, where one did.</summary>
    public RunOptions? Asked => ((Summary.BeamRun ?? Summary.Options) as RunJob)?.Options;

    /// <summary>Null for a job that has not finished. Refuses one that measures no beam.</summary>
    public static ComparedJob? Of(StoredJob job, Func<string, StoredJob>? runNamed = null)
    {
        if (job.Summary.Options is not (RunJob or SweepJob))
            throw new InputException($"{job.Id} is no run, sweep or campaign, so it cannot be compared. Leave it out.");
        return job.Result is not { } result
            ? null
            : new()
            {
                Summary = job.Summary,
                Origin = job.Origin,
                Noticed = JobNotices.Of(job),
                Reference = GainReference.Of(job),
                Pattern = result.Pattern,
                Curves = Finest(result.Pattern, job.Summary.Options.BeamOf is { } run ? runNamed?.Invoke(run) : null),
                Directions = result.Directions,
                PointingUncertaintyDb = (result as RunJobResult)?.Run.PointingUncertaintyDb,
            };
    }

    private static IReadOnlyList<PatternPoint> Finest(IReadOnlyList<PatternPoint> own, StoredJob? sweptRun)
    {
        PatternPoint[] ofRun =
        [
            .. (sweptRun?.Result?.Pattern ?? []).Where(point =>
                point.AngleDeg >= own[0].AngleDeg && point.AngleDeg <= own[^1].AngleDeg
            ),
        ];
        return ofRun.Length > own.Count ? ofRun : own;
    }
}
