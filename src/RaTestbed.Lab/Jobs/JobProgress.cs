namespace RaTestbed.Lab;

/// <summary>How far a job has come.</summary>
public sealed class JobProgress
{
    internal JobProgress() { }

    /// <summary>The job, as <see cref="Testbed.Resume"/> takes it.</summary>
    public string Id { get; internal init; } = "";

    /// <summary>Such as "calibration" or "run". A simulated rig is calibrated before its first run.</summary>
    public string Kind { get; internal init; } = "";

    /// <summary>What it is doing, for people to read. The words may change.</summary>
    public string Stage { get; internal init; } = "";

    /// <summary>Those taken or played back so far.</summary>
    public int Readings { get; internal init; }

    /// <summary>An estimate for the whole job.</summary>
    public int ExpectedReadings { get; internal init; }

    /// <summary>An estimate of the seconds left. Null until there is one.</summary>
    public double? RemainingS { get; internal init; }
}
