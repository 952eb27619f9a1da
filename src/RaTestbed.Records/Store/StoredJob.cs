using System.Text.Json.Serialization;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>
/// All that is kept of a job, apart from its readings and files, which <see cref="RunStore"/> gives on request.
/// </summary>
/// <param name="Summary">Its line in the list.</param>
/// <param name="Origin">What it was made with.</param>
/// <param name="Calibration">The calibration that it started from, if any.</param>
/// <param name="Incidents">Every retry, recovery, stop and resumption.</param>
/// <param name="Result">Null until it has finished.</param>
internal sealed record StoredJob(
    JobSummary Summary,
    JobOrigin Origin,
    Calibration? Calibration,
    IReadOnlyList<StoredIncident> Incidents,
    JobResult? Result
)
{
    public string Id => Summary.Id;
}

/// <summary>What a job is asked to do. At most one part is given; with none, the job checks the calibration.</summary>
internal sealed record JobOptions(
    CalibrateOptions? Calibrate = null,
    RunOptions? Run = null,
    SweepOptions? Sweep = null
)
{
    /// <summary>The run whose beam a sweep measures.</summary>
    public string? BeamOf { get; init; }

    [JsonIgnore]
    public JobKind Kind =>
        Calibrate is not null ? JobKind.Calibration
        : Run is not null ? JobKind.Run
        : Sweep is not null ? JobKind.Sweep
        : JobKind.Check;
}

/// <summary>What a job found. The one part that belongs to its kind is given.</summary>
internal sealed record JobResult(
    CalibrationResult? Calibration = null,
    CheckResult? Check = null,
    RunResult? Run = null,
    SweepResult? Sweep = null
)
{
    [JsonIgnore]
    public Verdict? Verdict => Calibration?.Verdict ?? Check?.Verdict ?? Run?.Verdict;
}

/// <summary>What a job was made with.</summary>
internal sealed record JobOrigin
{
    public required string Rig { get; init; }

    /// <summary>The rig file's full path at the time. Null for the built-in rig.</summary>
    public required string? RigPath { get; init; }

    public required bool Simulated { get; init; }

    public required double FrequencyHz { get; init; }

    public required IReadOnlyList<double> PositionsWavelengths { get; init; }

    public required IReadOnlyDictionary<string, string> Traits { get; init; }

    /// <summary>Each device's own account of what it is, by the device's name.</summary>
    public required IReadOnlyDictionary<string, string> Identities { get; init; }

    /// <summary>The job that made the calibration which this one started from.</summary>
    public required string? CalibrationId { get; init; }

    public required long Seed { get; init; }

    public required string ProgramVersion { get; init; }
}

/// <summary>Something that went wrong, after <paramref name="Readings"/> readings were stored.</summary>
internal sealed record StoredIncident(DateTimeOffset Time, int Readings, string Device, string What);

/// <summary>The rig file or a file that it names, byte for byte. The name is as the rig file gives it.</summary>
internal sealed record StoredFile(string Name, byte[] Content);
