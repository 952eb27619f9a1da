using RaTestbed.Devices;

namespace RaTestbed.Lab;

/// <summary>What a <see cref="Testbed"/> is opened with.</summary>
public sealed record TestbedOptions
{
    /// <summary>Null is the built-in simulated rig.</summary>
    public string? RigFile { get; init; }

    /// <summary>Where the jobs are stored.</summary>
    public string DataFolder { get; init; } = Testbed.DefaultDataFolder;

    /// <summary>
    /// Shows a request, such as to move a hand-held probe, and returns once the person has done it. Null where nobody
    /// can be asked.
    /// </summary>
    public Action<string, CancellationToken>? AskOperator { get; init; }

    /// <summary>Your own drivers, which the rig file may name beside the built-in ones.</summary>
    public IReadOnlyList<Driver> Drivers { get; init; } = [];

    /// <summary>Told of each stage and reading, on the job's thread, which waits for it.</summary>
    public Action<JobProgress>? Progress { get; init; }

    /// <summary>Told of everything. It must be quick, and must not throw.</summary>
    internal Action<LabEvent> Listener { get; init; } = _ => { };

    /// <inheritdoc cref="RigEnvironment.Trace"/>
    internal Action<string, bool, ReadOnlyMemory<byte>>? Trace { get; init; }

    /// <summary>Ends every wait to read a store that another program has locked.</summary>
    internal CancellationToken Interruption { get; init; }

    /// <summary>The clock for a real rig's waits.</summary>
    internal TimeProvider Time { get; init; } = TimeProvider.System;
}
