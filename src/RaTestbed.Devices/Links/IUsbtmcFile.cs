namespace RaTestbed.Devices;

/// <summary>
/// An open /dev/usbtmcN. It carries whole messages, and each call blocks. Every failure but a read's timeout is an
/// <see cref="IOException"/>.
/// </summary>
internal interface IUsbtmcFile : IDisposable
{
    void Write(ReadOnlySpan<byte> message);

    /// <summary>Asks the instrument for its reply. Null where the timeout passed first.</summary>
    UsbtmcTransfer? Read();

    /// <summary>Makes the instrument forget the query that it has not answered.</summary>
    void Clear();
}

/// <summary>A reply, or a part of one.</summary>
internal sealed record UsbtmcTransfer(byte[] Bytes, bool EndsMessage);
