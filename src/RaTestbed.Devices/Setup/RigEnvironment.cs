namespace RaTestbed.Devices;

/// <summary>What the program gives a rig: its clock, a person to ask, and where to report.</summary>
internal sealed record RigEnvironment
{
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Null where nobody can be asked.</summary>
    public IOperator? Operator { get; init; }

    /// <summary>The program's own drivers, which rig files may name beside the built-in ones.</summary>
    public IReadOnlyList<Driver> Drivers { get; init; } = [];

    /// <summary>Told of every retry and recovery, from any thread.</summary>
    public Action<Incident> Report { get; init; } = _ => { };

    /// <summary>Given the link's name, whether the bytes were sent, and the bytes. Null turns tracing off.</summary>
    public Action<string, bool, ReadOnlyMemory<byte>>? Trace { get; init; }

    /// <summary>Stands in for the Raspberry Pi's buses. Null uses this computer's.</summary>
    public IPiHardware? Pi { get; init; }
}

/// <summary>Something went wrong and was dealt with, such as "no reply to READ? in 1500 ms; asked again".</summary>
internal sealed record Incident(string Device, string What);
