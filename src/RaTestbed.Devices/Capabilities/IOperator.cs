namespace RaTestbed.Devices;

/// <summary>
/// A person who moves the probe. A motorised positioner or turntable is an <see cref="IRotators"/> with one motor.
/// </summary>
internal interface IOperator
{
    /// <summary>Shows the request, and returns when the person says that it is done.</summary>
    void Ask(string request, CancellationToken cancellation);
}
