namespace RaTestbed.Devices;

/// <summary>A device failed. The message is for the user: it names the device, what happened and the cure.</summary>
public sealed class DeviceException : Exception
{
    /// <summary>A fault of one device.</summary>
    /// <param name="device">Its name, from <see cref="DriverContext.Name"/>.</param>
    /// <param name="problem">What happened, and the cure.</param>
    /// <param name="cause">The failure behind it, if any.</param>
    public DeviceException(string device, string problem, Exception? cause = null)
        : base($"{device}: {problem}", cause)
    {
        Device = device;
        Problem = problem;
    }

    /// <summary>The device or link, as the rig file names it.</summary>
    public string Device { get; }

    /// <summary>The message without the device's name.</summary>
    internal string Problem { get; }

    /// <summary>The end of the problem, where that is the cause's message followed by a cure. Otherwise null.</summary>
    internal string? Cure { get; init; }

    /// <summary>
    /// The device was reset or unplugged and is back. The rig may connect again, repeat every setting and retake the
    /// reading.
    /// </summary>
    public bool StateLost { get; init; }
}
