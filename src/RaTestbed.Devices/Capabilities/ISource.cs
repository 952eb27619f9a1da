namespace RaTestbed.Devices;

/// <summary>What makes the RF.</summary>
public interface ISource : IDevice
{
    /// <summary>
    /// Switches the RF. Switching off may come from another thread, and before a successful
    /// <see cref="IDevice.Connect"/>.
    /// </summary>
    void SetOutput(bool enabled, CancellationToken cancellation);
}
