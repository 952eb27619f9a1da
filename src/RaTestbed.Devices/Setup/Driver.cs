namespace RaTestbed.Devices;

/// <summary>
/// A driver's registration: its name in rig files, and how to build it for each job that it can do. Building reads the
/// settings and does no I/O.
/// </summary>
/// <param name="name">What a table's `driver` key says, in any letter case.</param>
public sealed class Driver(string name)
{
    /// <summary>What a table's `driver` key says.</summary>
    public string Name { get; } = name;

    /// <summary>For [[rotators]], and for [probe], whether that is a positioner or a turntable.</summary>
    public Func<DriverContext, IRotators>? Rotators { get; init; }

    /// <summary>For [[phase_shifters]].</summary>
    public Func<DriverContext, IPhaseShifters>? PhaseShifters { get; init; }

    /// <summary>For [[attenuators]].</summary>
    public Func<DriverContext, IAttenuators>? Attenuators { get; init; }

    /// <summary>For [receiver].</summary>
    public Func<DriverContext, IReceiver>? Receiver { get; init; }

    /// <summary>For [source].</summary>
    public Func<DriverContext, ISource>? Source { get; init; }

    /// <summary>
    /// A program's own. Its traits need not be what their keys say, such as the digest of a named file.
    /// </summary>
    internal bool IsOutside { get; init; }

    /// <summary>
    /// The size of the part that a shifter or attenuator table names, so that users need not repeat it.
    /// </summary>
    internal Func<ISettings, PartSize?>? Part { get; init; }
}

/// <summary>A chip's number of bits, an attenuator's step, and whether it counts backward.</summary>
internal sealed record PartSize(int Bits, double? StepDb, bool Inverted);
