namespace RaTestbed.Simulation;

/// <summary>How a working motor and its sensor fall short of the ideal. Angles are the motor's.</summary>
internal sealed record MotorHabits
{
    /// <summary>How long it takes to set off, as when a brake must first be released.</summary>
    public TimeSpan StartDelay { get; init; }

    /// <summary>Its position is rounded to this, such as whole degrees. Zero is exact.</summary>
    public double ReportStepDeg { get; init; }

    /// <summary>Its position is renewed only this often, as by a daemon that keeps a copy.</summary>
    public TimeSpan ReportPeriod { get; init; }

    /// <summary>It gives -30 as 330.</summary>
    public bool Wraps { get; init; }

    /// <summary>Given the position, gives what is reported instead, such as a dropout to zero or noise.</summary>
    public Func<double, double> Spoil { get; init; } = degrees => degrees;
}
