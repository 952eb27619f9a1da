namespace RaTestbed.Devices;

/// <summary>A part that is set by one code for each channel.</summary>
public interface ICodedChannels : IDevice
{
    /// <summary>
    /// Sets each channel that has a code, and returns once they hold. A null leaves that channel alone.
    /// </summary>
    void SetCodes(IReadOnlyList<int?> codes, CancellationToken cancellation);
}

/// <summary>Phase shifters. The rig file says what phase each code gives.</summary>
public interface IPhaseShifters : ICodedChannels;

/// <summary>
/// Attenuators. To make the rig safe, codes may come from another thread, and before a successful
/// <see cref="IDevice.Connect"/>.
/// </summary>
public interface IAttenuators : ICodedChannels;
