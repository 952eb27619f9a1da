namespace RaTestbed.Devices;

/// <summary>
/// A clock that moves only when someone sleeps on it, so that simulated runs do not wait. Its dates are the real ones.
/// </summary>
/// <param name="speed">How many times faster than life it runs. Infinity never waits; less lets a person watch.</param>
internal sealed class VirtualTime(double speed = double.PositiveInfinity) : TimeProvider
{
    private long ticks;
    private double owedMs;

    public double Speed { get; set; } = speed;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Interlocked.Read(ref ticks);

    public void Advance(TimeSpan span, CancellationToken cancellation = default)
    {
        owedMs += span.TotalMilliseconds / Speed;
        if (owedMs >= 1)
        {
            int wholeMs = (int)owedMs;
            owedMs -= wholeMs;
            System.Sleep(TimeSpan.FromMilliseconds(wholeMs), cancellation);
        }

        Interlocked.Add(ref ticks, span.Ticks);
    }
}
