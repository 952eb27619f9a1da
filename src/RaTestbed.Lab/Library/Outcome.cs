using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>What a finished job found. What its kind does not have is null or empty.</summary>
public sealed class Outcome
{
    private readonly StoredJob job;
    private readonly JobResult result;

    internal Outcome(StoredJob job)
    {
        this.job = job;
        result = job.Result ?? throw new InputException($"{job.Id} has not finished, so it has no outcome.");
    }

    /// <summary>Its name in the data folder, as `ratestbed runs show` takes it.</summary>
    public string Id => job.Id;

    /// <summary>The <see cref="Testbed.Label"/> that it was given.</summary>
    public string? Label => job.Summary.Options.Label;

    /// <summary>The <see cref="Testbed.Note"/> that it was given.</summary>
    public string? Note => job.Summary.Options.Note;

    /// <summary>Null for a job that judges nothing, such as a sweep.</summary>
    public Verdict? Verdict => result.Verdict;

    /// <summary>False where the verdict is fail or inconclusive.</summary>
    public bool Passed => Verdict is null or Routines.Verdict.Pass;

    /// <summary>Why the verdict is what it is, a sentence each.</summary>
    public IReadOnlyList<string> Reasons => result.Reasons;

    /// <summary>
    /// What else the reader must know, whatever the verdict: faults found, limits of the figures, and doubts about the
    /// calibration.
    /// </summary>
    public IReadOnlyList<Notice> Notices => job.Notices;

    /// <summary>The text of each of the <see cref="Notices"/>.</summary>
    public IReadOnlyList<string> Warnings => job.Warnings;

    /// <summary>The beam that it left set.</summary>
    public Beam? Beam => result.Beam;

    /// <summary>A run's array gain toward each signal and interferer.</summary>
    public IReadOnlyList<DirectionGain> Directions => [.. result.Directions.Select(row => new DirectionGain(row))];

    /// <summary>The beam's pattern: as a run predicted it, or as a sweep predicted and measured it.</summary>
    public IReadOnlyList<PatternGain> Pattern => [.. result.Pattern.Select(point => new PatternGain(point))];

    /// <summary>The figures of a <see cref="Routine"/>, by name.</summary>
    public IReadOnlyDictionary<string, double> Values => result.Values;

    /// <summary>
    /// Each element's response h as a run identified it at its rotations, by direction in degrees. Weights w have the
    /// gain |w^H h|^2 over the sum of cost |w|^2. Empty in open loop.
    /// </summary>
    public IReadOnlyDictionary<double, IReadOnlyList<Complex>> Responses =>
        (Identified?.Directions ?? []).ToDictionary(toward => toward.AngleDeg, toward => toward.Responses);

    /// <summary>Each element's cost in that gain: more than 1 where its channel loses more than the others.</summary>
    public IReadOnlyList<double> WeightCosts => Identified?.WeightCosts ?? [];

    /// <summary>The ids of a campaign's finished runs, in its order, for <see cref="Testbed.Recall"/>.</summary>
    public IReadOnlyList<string> Runs =>
        [.. ((result as CampaignJobResult)?.Rows ?? []).Where(row => row.Verdict is not null).Select(row => row.Id)];

    private MeasuredResponses? Identified => (result as RunJobResult)?.Run.Responses;

    /// <summary>Everything, as the command line's --json gives it, apart from a campaign's `runs`.</summary>
    public string ToJson() => Documents.Text(Documents.Job(job));
}
