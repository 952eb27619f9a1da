namespace RaTestbed.Devices;

/// <summary>A device failed. The message is for the user: it names the device, what happened and the cure.</summary>
public sealed class DeviceException : Exception
{
    internal DeviceException(string device, string problem, Exception? cause = null)
        : base($"{device}: {problem}", cause)
    {
        Device = device;
        Problem = problem;
    }

    /// <summary>The device or link, as the rig file names it.</summary>
    public string Device { get; }

    /// <summary>The message without the device's name.</summary>
    internal string Problem { get; }

    /// <summary>
    /// The device was reset or unplugged and is back. The rig may connect again, repeat every setting and retake the
    /// reading.
    /// </summary>
    internal bool StateLost { get; init; }
}
