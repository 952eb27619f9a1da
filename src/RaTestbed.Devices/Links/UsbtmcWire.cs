namespace RaTestbed.Devices;

/// <summary>
/// A USB instrument as a stream of lines. It speaks only when it is read, and reading one that has nothing to say is an
/// error of its own. So it is read just after a query, on a thread that a cancelled caller can leave behind.
/// </summary>
internal sealed class UsbtmcWire(IUsbtmcFile file, TimeSpan timeout) : IWire
{
    /// <summary>Old kernels wait this long whatever the link's timeout.</summary>
    private static readonly TimeSpan KernelTimeout = TimeSpan.FromSeconds(5);

    private readonly List<byte> received = [];
    private Task<UsbtmcTransfer?>? reading;
    private bool replyIsOwed;

    public void Write(ReadOnlySpan<byte> bytes, CancellationToken cancellation)
    {
        // The kernel does one thing at a time, and cannot give a read up.
        if (reading is not null && !Collect(timeout + KernelTimeout, cancellation))
            throw new IOException("a read did not end");
        if (replyIsOwed)
            file.Clear();
        file.Write(bytes);
        replyIsOwed = bytes.Contains((byte)'?');
    }

    public ReadOnlySpan<byte> Read(TimeSpan wait, CancellationToken cancellation)
    {
        if (received.Count == 0 && replyIsOwed && wait > TimeSpan.Zero)
        {
            reading ??= Task.Factory.StartNew(
                file.Read,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        }

        if (reading is not null)
            Collect(wait, cancellation);
        else if (received.Count == 0)
            TimeProvider.System.Sleep(wait, cancellation);
        byte[] bytes = [.. received];
        received.Clear();
        return bytes;
    }

    public void Dispose() => file.Dispose();

    /// <summary>Takes what the read under way has brought. False where it has not ended in that time.</summary>
    private bool Collect(TimeSpan wait, CancellationToken cancellation)
    {
        if (Task.WaitAny([reading!], (int)wait.TotalMilliseconds, cancellation) < 0)
            return false;
        UsbtmcTransfer? transfer = reading!.GetAwaiter().GetResult();
        reading = null;
        received.AddRange(transfer?.Bytes ?? []);
        if (transfer is { EndsMessage: true })
        {
            replyIsOwed = false;

            // USB marks a message's end by itself, so an instrument may leave the line's end out.
            if (transfer.Bytes is not [.., (byte)'\n'])
                received.Add((byte)'\n');
        }

        return true;
    }
}
