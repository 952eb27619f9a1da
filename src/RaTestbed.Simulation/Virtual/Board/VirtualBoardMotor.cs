namespace RaTestbed.Simulation;

/// <summary>
/// One motor output of a virtual board. It counts at a steady speed, with no ramp, and the motor that is wired to it
/// follows.
/// </summary>
internal sealed class VirtualBoardMotor(TimeProvider time)
{
    private WiredMotor? wired;
    private double count;
    private long updatedAt;
    private int target;
    private bool homing;

    /// <summary>Null until it is set up.</summary>
    public Plan? Setup
    {
        get;
        set
        {
            Halt();
            Known &= value is not null && value.Stepper == field?.Stepper;
            field = value;
        }
    }

    public bool Known { get; private set; }

    public byte[] Report =>
        [(byte)((Moving ? 1 : 0) + (Known ? 2 : 0)), .. BitConverter.GetBytes(Known ? (int)Math.Round(count) : 0)];

    private bool Moving => homing || count != target;

    /// <summary>Wires the motor that the rig file describes.</summary>
    public void Wire(VirtualJob job, int i)
    {
        double Key(string key) => job.Settings.Numbers(key) is [double only] ? only : job.Settings.Numbers(key)![i];
        if (job.Settings.Numbers("steps_per_rev") is null)
        {
            double degPerUs = Key("travel_deg") / (Key("max_pulse_us") - Key("min_pulse_us"));
            wired = new(job.Motors[i], (-Key("travel_deg") / 2) - (degPerUs * Key("min_pulse_us")), degPerUs / 2);
        }
        else
        {
            wired = new(
                job.Motors[i],
                Key("home_deg"),
                (job.Settings.Flag("home_at_max") == true ? -360 : 360) / Key("steps_per_rev")
            );
        }
    }

    public void MoveTo(int to)
    {
        count = Known ? count : to;
        target = to;
        Known = true;
        Follow();
    }

    public void Home()
    {
        count = wired is var (motor, origin, unit) ? (motor.Degrees - origin) / unit : 0;
        target = 0;
        Known = false;
        homing = true;
    }

    public void Halt()
    {
        Known &= !(Moving && Setup?.Stepper == true);
        target = (int)Math.Round(count);
        homing = false;
        count = target;
    }

    public void Tick()
    {
        long now = time.GetTimestamp();
        double reach = (Setup?.CountsPerS ?? 0) * time.GetElapsedTime(updatedAt, now).TotalSeconds;
        updatedAt = now;
        if (!Moving)
            return;
        count = Math.Clamp(target, count - reach, count + reach);
        if (homing && count == 0)
        {
            target = Setup!.Min;
            homing = false;
            Known = true;
        }
        Follow();
    }

    private void Follow()
    {
        if (wired is var (motor, origin, unit))
            motor.Axis.JumpTo(motor.Mount.LoadDeg(origin + (unit * count)));
    }

    internal sealed record Plan(bool Stepper, int Min, int Max, double CountsPerS);

    private readonly record struct WiredMotor(VirtualMotor Motor, double OriginDeg, double UnitDeg);
}
