namespace RaTestbed.Devices;

/// <summary>What suits a driver's device, where the link's table is silent.</summary>
/// <param name="Protocol">Drivers may share a link only if this is the same.</param>
/// <param name="Baud">The device's factory setting.</param>
/// <param name="TimeoutMs">How long a reply may take.</param>
internal sealed record LinkDefaults(string Protocol, int Baud = 115_200, int TimeoutMs = 1000)
{
    /// <summary>Whether bytes at a wrong speed are harmless, so that the right one may be searched for.</summary>
    public bool ToleratesNoise { get; init; } = true;

    /// <summary>
    /// Whether the device may reset when DTR rises, and then wait in a bootloader that no byte must reach.
    /// </summary>
    public bool MayBeArduino { get; init; }

    /// <summary>How long the device may stay deaf after a serial port is opened.</summary>
    public int BootMs { get; init; } = 3500;
}
