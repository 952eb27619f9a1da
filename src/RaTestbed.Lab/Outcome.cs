using RaTestbed.Records;
using RaTestbed.Routines;

namespace RaTestbed.Lab;

/// <summary>What a finished calibration or run found.</summary>
public sealed class Outcome
{
    private readonly StoredJob job;

    internal Outcome(StoredJob job) => this.job = job;

    /// <summary>Its name in the data folder, as `ratestbed runs show` takes it.</summary>
    public string Id => job.Id;

    /// <summary>False where the verdict is fail or inconclusive.</summary>
    public bool Passed => job.Summary.Verdict == Verdict.Pass;

    /// <summary>Why the verdict is what it is, a sentence each.</summary>
    public IReadOnlyList<string> Reasons => job.Result!.Run?.Reasons ?? job.Result.Calibration!.Reasons;

    /// <summary>A run's array gain toward each signal and interferer. Empty for a calibration.</summary>
    public IReadOnlyList<DirectionGain> Directions =>
        [
            .. (job.Result!.Run?.Directions ?? []).Select(row => new DirectionGain(
                row.AngleDeg,
                row.Role == Role.Signal,
                row.ModelDb,
                row.PredictedDb,
                row.MeasuredDb
            )),
        ];

    /// <summary>Everything, as the command line's --json gives it.</summary>
    public string ToJson() => Documents.Text(Documents.Job(job));
}

/// <summary>Array gain in one direction.</summary>
public sealed class DirectionGain
{
    internal DirectionGain(double angleDeg, bool isSignal, double modelDb, double predictedDb, double measuredDb)
    {
        AngleDeg = angleDeg;
        IsSignal = isSignal;
        ModelDb = modelDb;
        PredictedDb = predictedDb;
        MeasuredDb = measuredDb;
    }

    /// <summary>From the array axis; 90 is broadside.</summary>
    public double AngleDeg { get; }

    /// <summary>False for an interferer.</summary>
    public bool IsSignal { get; }

    /// <summary>The ideal model's design.</summary>
    public double ModelDb { get; }

    /// <summary>The codes that were set, on the array as it was identified.</summary>
    public double PredictedDb { get; }

    /// <summary>From fresh readings.</summary>
    public double MeasuredDb { get; }
}
