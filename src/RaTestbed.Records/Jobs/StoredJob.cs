using RaTestbed.Core;
using RaTestbed.Routines;

namespace RaTestbed.Records;

/// <summary>
/// All that is kept of a job, apart from its readings and files, which the store gives on request.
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
    /// <summary>
    /// The device of the incident that is noted when a replay asks for other readings than those stored.
    /// </summary>
    public const string ReplayDevice = "replay";

    /// <summary>The device of the incident that holds a doubt about the calibration.</summary>
    public const string CalibrationDevice = "calibration";

    /// <summary>The device of an incident that says what was not made safe after a job had finished.</summary>
    public const string SafetyDevice = "safety";

    /// <summary>The device of an incident that holds a doubt about all of a job's readings.</summary>
    public const string ReadingsDevice = "readings";

    public string Id => Summary.Id;

    /// <summary>All that the reader must know beside the verdict: faults found, and then the caveats.</summary>
    public IReadOnlyList<Notice> Notices => [.. (Result?.Findings ?? []).Select(NoticeShapes.AsNotice), .. Caveats];

    public IReadOnlyList<string> Warnings => [.. Notices.Texts()];

    /// <summary>
    /// The result's own notices, the rig file's, and the incidents that cast doubt on it or on the rig's safety. A
    /// campaign has the rig file's from its runs.
    /// </summary>
    public IReadOnlyList<Notice> Caveats =>
        [
            .. Result?.Notices ?? [],
            .. IsMadeOfJobs ? [] : Origin.Notices,
            .. Incidents.Select(incident => incident.Notice).OfType<Notice>(),
        ];

    /// <summary>Why the calibration that it names cannot be read, or null.</summary>
    public string? CalibrationProblem { get; init; }

    /// <summary>For a campaign, the ids of the calibrations that its runs rest on. Null for any other job.</summary>
    public IReadOnlyList<string>? CalibrationsOfRuns { get; init; }

    /// <summary>Such a job takes no readings itself, so its incidents have no place among them.</summary>
    public bool IsMadeOfJobs => CalibrationsOfRuns is not null;

    /// <summary>What to do with a job that is unfinished.</summary>
    public string HowToResume =>
        (
            Summary.Options.Campaign is { } campaign
                ? $"It is part of {campaign.Id}, and only that can be resumed."
                : null
        )
        ?? WhyNotReplayable(Summary.Options)
        ?? (
            Incidents is [.., { Device: ReplayDevice }]
                ? "This program cannot resume it."
                : $"`ratestbed runs resume {Id}` continues it."
        );

    public string WhoCanReplay =>
        Summary.Options.WhyNotRunnable
        ?? $"RaTestbed {Origin.ProgramVersion} can resume it, on the kind of computer that began it"
            + (
                Summary.EarlierFormat is { } format
                    ? $": copy runs.sqlite.format-{format} from the data folder to an empty one as runs.sqlite, "
                        + "and give it that folder."
                    : "."
            );

    /// <summary>Why that routine cannot take up this job's readings, or null where it can.</summary>
    public string? WhyNotReplayable(Job routine) =>
        routine.WhyNotRunnable
        ?? (
            routine.Revision == Summary.Revision
                ? null
                : $"It was begun by revision {Summary.Revision} of its routine, "
                    + $"and this program has revision {routine.Revision}. {WhoCanReplay}"
        );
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

    /// <summary>What the rig file left in doubt.</summary>
    public IReadOnlyList<Notice> Notices { get; init; } = [];
}

/// <summary>Something that went wrong, after <paramref name="Readings"/> readings were stored.</summary>
internal sealed record StoredIncident(DateTimeOffset Time, int Readings, string Device, string What)
{
    /// <summary>Null for one that leaves no doubt, such as a retry.</summary>
    public Notice? Notice =>
        Device switch
        {
            StoredJob.CalibrationDevice => Notice.CalibrationDoubt(What),
            StoredJob.SafetyDevice => Notice.LeftUnsafe(What),
            StoredJob.ReadingsDevice => Notice.RigDoubt(What),
            ReleasedWarnings.RigDevice => ReleasedWarnings.OfRig(What),
            _ => null,
        };

    public bool IsWarning => Notice is not null;
}

/// <summary>The rig file or a file that it names, byte for byte. The name is as the rig file gives it.</summary>
internal sealed record StoredFile(string Name, byte[] Content);
