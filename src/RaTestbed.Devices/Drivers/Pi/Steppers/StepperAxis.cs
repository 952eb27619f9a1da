namespace RaTestbed.Devices;

/// <summary>
/// One step/direction axis. Steps count from its home switch, upwards away from it. Its ramp has constant acceleration:
/// on rung n the speed is sqrt(2 a n), and each step climbs or descends one rung, so n is also the distance needed to
/// stop.
/// </summary>
internal sealed class StepperAxis
{
    private int rung;

    /// <summary>How messages name it.</summary>
    public required string Name { get; init; }

    public required int StepPin { get; init; }

    public required int DirectionPin { get; init; }

    public required int HomePin { get; init; }

    /// <summary>The level of DIR that turns it away from its switch.</summary>
    public required bool AwayLevel { get; init; }

    public required double HomeDeg { get; init; }

    /// <summary>Negative where the switch is at the top of the range.</summary>
    public required double DegPerStep { get; init; }

    public required int TravelSteps { get; init; }

    public required double AccelerationDegPerS2 { get; init; }

    public bool Homed { get; set; }

    /// <summary>Up to this position the switch may rightly be pressed.</summary>
    public int SwitchReach { get; set; }

    public int Position { get; set; }

    public int Target { get; private set; }

    /// <summary>+1 or -1: the way of the next step.</summary>
    public int Heading { get; private set; } = 1;

    /// <summary>When the next step is due.</summary>
    public double DueS { get; set; }

    public bool Moving => Position != Target || rung > 0;

    public double AngleDeg => HomeDeg + (Position * DegPerStep);

    public double BrakingS => Speed(rung) / Acceleration;

    private double TopSpeed { get; set; }

    private double Acceleration => AccelerationDegPerS2 / Math.Abs(DegPerStep);

    public double StepsAt(double angleDeg) => Math.Round((angleDeg - HomeDeg) / DegPerStep);

    public void Aim(int target, double speedDegPerS)
    {
        Target = target;
        TopSpeed = speedDegPerS / Math.Abs(DegPerStep);
    }

    /// <summary>Ends the move as soon as the ramp allows.</summary>
    public void Brake() => Target = Position + (Heading * rung);

    /// <summary>Ends the move with no ramp. A motor at speed may overrun its count.</summary>
    public void Cut()
    {
        Target = Position;
        rung = 0;
    }

    /// <summary>
    /// After a gap in the steps the motor stands, and could not follow if they came back at full speed.
    /// </summary>
    public void RestartRamp() => rung = 0;

    /// <summary>Turns towards the target, where the axis stands.</summary>
    public void Face() => Heading = rung == 0 && Target != Position ? Math.Sign(Target - Position) : Heading;

    /// <summary>Counts one step, and returns the seconds to the next.</summary>
    public double Step()
    {
        Position += Heading;
        int ahead = Heading * (Target - Position);
        int top = (int)(TopSpeed * TopSpeed / (2 * Acceleration));
        rung = Math.Max(Math.Min(Math.Min(rung + 1, top), ahead), Math.Max(rung - 1, 0));
        return 1 / (rung == top ? TopSpeed : Speed(Math.Max(rung, 1)));
    }

    private double Speed(int onRung) => Math.Sqrt(2 * Acceleration * onRung);
}
