namespace RaTestbed.Devices;

/// <summary>
/// What every driver does. A driver is built without any I/O, so that a rig file can be checked with no hardware. It
/// speaks of its channels by their place in its own element list, from 0. Calls block, end within about 20 ms of a
/// cancellation, send nothing after one, and throw <see cref="DeviceException"/> on a fault.
/// </summary>
public interface IDevice
{
    /// <summary>
    /// Once connected, what tells this unit from another, where <see cref="Connect"/> gives words of ours that a later
    /// version may change. Empty where the device tells nothing. Null where that text is the device's own.
    /// </summary>
    internal string? Fingerprint => null;

    /// <summary>
    /// Opens the link and brings it in step, without moving anything or changing the beam. Called again after lost
    /// state.
    /// </summary>
    /// <returns>
    /// The device's own account of what it is, such as its model and serial number. Another text voids a calibration.
    /// </returns>
    string Connect(CancellationToken cancellation);

    /// <summary>
    /// Called after each reading. Throws if the device may no longer hold what it was set to, so the reading is not
    /// trusted.
    /// </summary>
    void Confirm(CancellationToken cancellation) { }

    /// <summary>
    /// For the doctor: tries the commands that only a job sends, where that moves nothing and leaves the beam as it is.
    /// Throws where one fails, and adds to the checkup what stays untried.
    /// </summary>
    internal Checkup Rehearse(Checkup found, CancellationToken cancellation) => found;

    /// <summary>
    /// Says goodbye and leaves the outputs as they are. Links are closed by their owner afterwards. Never throws.
    /// </summary>
    void Release() { }
}
