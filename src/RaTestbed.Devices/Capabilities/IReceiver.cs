namespace RaTestbed.Devices;

/// <summary>A power meter, detector, analyser or radio.</summary>
public interface IReceiver : IDevice
{
    /// <summary>The signal, measured wholly after this call began. Its numbers are finite.</summary>
    ReceivedSignal Read(CancellationToken cancellation);
}

/// <summary>What a receiver read.</summary>
/// <param name="LevelDbm">The power at its input.</param>
/// <param name="PhaseDeg">The phase against the receiver's own reference. Null where it reads power alone.</param>
public sealed record ReceivedSignal(double LevelDbm, double? PhaseDeg = null);
