namespace RaTestbed.Devices;

/// <summary>
/// An open port or socket, for one thread at a time. Every failure is an <see cref="IOException"/>, after which it is
/// only disposed. Its message tells the user the cause.
/// </summary>
internal interface IWire : IDisposable
{
    void Write(ReadOnlySpan<byte> bytes, CancellationToken cancellation);

    /// <summary>What has arrived, or nothing after the wait. The bytes are good until the next call.</summary>
    ReadOnlySpan<byte> Read(TimeSpan wait, CancellationToken cancellation);
}
