namespace RaTestbed.Devices;

/// <summary>
/// Lines of ASCII to a device on the serial port or socket that its table's `link` key names, with that link's timeout,
/// retries, reconnection and lock. A late reply is not taken for the next one. Any thread may use it, and the rig
/// closes it. Every fault is a <see cref="DeviceException"/>.
/// </summary>
public sealed class LineLink
{
    private readonly string device;
    private readonly Dialogue dialogue;

    /// <summary>Takes the link while the driver is being built, and does no I/O. Tables may share one link.</summary>
    /// <param name="context">The device's table.</param>
    /// <param name="baud">The serial speed, unless the link's table gives one.</param>
    /// <param name="timeoutMs">How long a reply may take, unless the link's table says.</param>
    public LineLink(DriverContext context, int baud = 115_200, int timeoutMs = 1000)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(baud);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(timeoutMs);
        device = context.Name;

        // Nothing is known of what stray bytes would make this device do.
        dialogue = Dialogue.For(
            context,
            new LinkDefaults("line-based", baud, timeoutMs) { ToleratesNoise = false, MayBeArduino = true }
        );
    }

    /// <summary>Opens the link, or waits for it to come back. Call it from <see cref="IDevice.Connect"/>.</summary>
    /// <param name="identify">
    /// A harmless query whose answer never changes, such as "*IDN?". Null if there is none.
    /// </param>
    /// <param name="cancellation">Ends the wait.</param>
    /// <returns>That answer, or an empty text.</returns>
    public string Connect(string? identify, CancellationToken cancellation)
    {
        dialogue.Link.Connect(cancellation);
        using Link.Held held = dialogue.Link.Hold(cancellation);
        string identity = identify is null ? "" : dialogue.Identify(device, OneLine(identify), cancellation);
        dialogue.StartAfresh();
        return identity;
    }

    /// <summary>Sends a line and gives the one that answers it. It is sent again if none fits in time.</summary>
    /// <param name="request">The line, without its end. It must be safe to repeat.</param>
    /// <param name="fits">Whether a line could be the answer. Be strict: this is what catches a garbled one.</param>
    /// <param name="cancellation">Ends the wait.</param>
    public string Ask(string request, Func<string, bool> fits, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(fits);
        var line = new Request(OneLine(request), "reply", fits)
        {
            Cure = "Check the driver against the device's manual.",
        };
        return dialogue.Ask(device, line, cancellation);
    }

    /// <summary>Sends a line that the device does not answer.</summary>
    public void Send(string command, CancellationToken cancellation) =>
        dialogue.Ask(device, new Request(OneLine(command)), cancellation);

    /// <summary>
    /// Throws if there has been a sign of a reset, such as a banner. Call it from <see cref="IDevice.Confirm"/>.
    /// </summary>
    public void Confirm(CancellationToken cancellation) => dialogue.CheckForReset(device, cancellation);

    private string OneLine(string text) =>
        text.All(LineReader.IsPrintable)
            ? text
            : throw new DeviceException(
                device,
                $"{LineReader.Quote(text)} is not one line of plain ASCII, so it was not sent. "
                    + "The link adds the line's end."
            );
}
