namespace RaTestbed.Simulation;

/// <summary>
/// A motor that takes time to move, and a load that follows it through backlash. Safe to use from any thread.
/// </summary>
internal sealed class SimulatedAxis(TimeProvider time, double startDeg, double speedDegPerS)
{
    private readonly Lock gate = new();
    private double motorDeg = startDeg;
    private double targetDeg = startDeg;
    private double loadDeg = startDeg;
    private long updatedAt = time.GetTimestamp();

    public double ZeroDeg { get; init; }

    public double Scale { get; init; } = 1;

    public double BacklashDeg { get; init; }

    public double ResolutionDeg { get; init; }

    public double SpeedDegPerS { get; set; } = speedDegPerS;

    /// <summary>A stalled motor stays where it is, and its sensor says so.</summary>
    public bool Stalled
    {
        get;
        set => field = Now(() => value);
    }

    /// <summary>How often it has been sent somewhere new.</summary>
    public int Moves { get; private set; }

    /// <summary>What a sensor on the motor reports.</summary>
    public double MotorDeg => Now(() => motorDeg);

    public bool Moving => Now(() => motorDeg != targetDeg && !Stalled);

    /// <summary>Where the load really points. After a move from below that is zero + scale x motor angle.</summary>
    public double TrueDeg => Now(() => ZeroDeg + (Scale * loadDeg));

    public void MoveTo(double degrees) =>
        Now(() => Aim(ResolutionDeg > 0 ? ResolutionDeg * Math.Round(degrees / ResolutionDeg) : degrees));

    /// <summary>Puts the motor there at once, for a caller that models the motion itself.</summary>
    public void JumpTo(double degrees) => Now(() => Stalled ? motorDeg : Drag(Aim(degrees)));

    public void Stop() => Now(() => targetDeg = motorDeg);

    private T Now<T>(Func<T> work)
    {
        lock (gate)
        {
            long now = time.GetTimestamp();
            double reach = Stalled ? 0 : SpeedDegPerS * time.GetElapsedTime(updatedAt, now).TotalSeconds;
            updatedAt = now;
            Drag(
                Math.Abs(targetDeg - motorDeg) <= reach
                    ? targetDeg
                    : motorDeg + Math.CopySign(reach, targetDeg - motorDeg)
            );
            return work();
        }
    }

    private double Aim(double degrees)
    {
        if (degrees != targetDeg)
            Moves++;
        return targetDeg = degrees;
    }

    private double Drag(double toDeg)
    {
        loadDeg = Math.Clamp(loadDeg, toDeg, toDeg + BacklashDeg);
        return motorDeg = toDeg;
    }
}
