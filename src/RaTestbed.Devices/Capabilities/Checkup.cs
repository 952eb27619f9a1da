namespace RaTestbed.Devices;

internal enum CheckupStatus
{
    Ok,
    Warning,
    Failed,

    /// <summary>Its link has failed.</summary>
    Skipped,
}

/// <summary>What the doctor found of one link or device. Where that is not all well, the detail has the cure.</summary>
internal sealed record Checkup(string Name, CheckupStatus Status, string Detail)
{
    public Checkup And(string clause) => this with { Detail = $"{Detail}; {clause}" };

    public Checkup AndWarn(string clause) => And(clause) with { Status = CheckupStatus.Warning };
}
