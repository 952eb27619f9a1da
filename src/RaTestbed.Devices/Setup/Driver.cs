namespace RaTestbed.Devices;

/// <summary>A driver's registration: its name in rig files, and how to build it for each job that it can do.</summary>
internal sealed record Driver(string Name)
{
    /// <summary>Also serves as the probe positioner or turntable.</summary>
    public Func<DriverContext, IRotators>? Rotators { get; init; }

    public Func<DriverContext, IPhaseShifters>? PhaseShifters { get; init; }

    public Func<DriverContext, IAttenuators>? Attenuators { get; init; }

    public Func<DriverContext, IReceiver>? Receiver { get; init; }

    public Func<DriverContext, ISource>? Source { get; init; }

    /// <summary>
    /// The bits and step of the part that a shifter or attenuator table names, so that users need not repeat them.
    /// </summary>
    public Func<ISettings, (int Bits, double? StepDb)?>? Part { get; init; }
}
