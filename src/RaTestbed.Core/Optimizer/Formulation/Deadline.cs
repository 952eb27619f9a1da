namespace RaTestbed.Core;

/// <summary>When a search must hand over what it has: on cancellation, or after a time limit.</summary>
internal sealed class Deadline(TimeSpan? limit, TimeProvider time, CancellationToken cancellation)
{
    private readonly long started = time.GetTimestamp();

    public Deadline(CancellationToken cancellation)
        : this(null, TimeProvider.System, cancellation) { }

    /// <summary>Whether <see cref="Passed"/> has ever said so, and so has cut some work short.</summary>
    public bool Struck { get; private set; }

    public bool Passed
    {
        get
        {
            if (cancellation.IsCancellationRequested || (limit is { } span && time.GetElapsedTime(started) >= span))
                Struck = true;
            return Struck;
        }
    }
}
