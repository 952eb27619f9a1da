namespace RaTestbed.Simulation;

/// <summary>A motor as its controller shows it, with its <see cref="MotorHabits"/>.</summary>
internal sealed class SensedMotor(VirtualMotor motor, TimeProvider time, Func<MotorHabits> habits)
{
    private double? pendingDeg;
    private long orderedAt;
    private double sensedDeg;
    private long? sensedAt;

    public void MoveTo(double degrees)
    {
        pendingDeg = degrees;
        orderedAt = time.GetTimestamp();
        Tick();
    }

    public void Stop()
    {
        pendingDeg = null;
        motor.Axis.Stop();
    }

    /// <summary>Sets off, once the delay is over.</summary>
    public void Tick()
    {
        if (pendingDeg is not { } target || time.GetElapsedTime(orderedAt) < habits().StartDelay)
            return;
        pendingDeg = null;
        motor.MoveTo(target);
    }

    public double Report()
    {
        Tick();
        MotorHabits now = habits();
        if (sensedAt is not { } then || time.GetElapsedTime(then) >= now.ReportPeriod)
        {
            sensedDeg = motor.Degrees;
            sensedAt = time.GetTimestamp();
        }

        double degrees =
            now.ReportStepDeg > 0 ? now.ReportStepDeg * Math.Round(sensedDeg / now.ReportStepDeg) : sensedDeg;
        return now.Spoil(now.Wraps && degrees < 0 ? degrees + 360 : degrees);
    }
}
