namespace RaTestbed.Devices;

/// <summary>A power meter, detector, analyser or radio.</summary>
public interface IReceiver : IDevice
{
    /// <summary>What its readings say of phase.</summary>
    ReceiverPhase Phase => ReceiverPhase.None;

    /// <summary>The signal, measured wholly after this call began. Its numbers are finite.</summary>
    ReceivedSignal Read(CancellationToken cancellation);
}

/// <summary>What a receiver read.</summary>
/// <param name="LevelDbm">The power at its input.</param>
/// <param name="PhaseDeg">The phase against the receiver's own reference. Null where it reads power alone.</param>
public sealed record ReceivedSignal(double LevelDbm, double? PhaseDeg = null);

/// <summary>What a receiver's readings say of phase.</summary>
public enum ReceiverPhase
{
    /// <summary>It reads power alone.</summary>
    None,

    /// <summary>A radio, whose mixer may conjugate the phase. Calibration finds the sign.</summary>
    UnknownSign,

    /// <summary>A network analyser: a longer path reads a more negative phase.</summary>
    KnownSign,
}
