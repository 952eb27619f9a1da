using static RaTestbed.Devices.BoardFields;

namespace RaTestbed.Devices;

/// <summary>Hobby servos. Motor angle zero is the middle pulse, and the board counts in half microseconds.</summary>
internal sealed class BoardServos : BoardMotors
{
    /// <summary>A new width reaches the pin with the next pulse or the one after.</summary>
    private static readonly TimeSpan PulseDelay = TimeSpan.FromMilliseconds(40);

    private long? stillSince;

    public BoardServos(DriverContext context)
        : base(context)
    {
        context.Declare(Trait.Of("motor", "servo") with { IgnoresCase = true });
        IReadOnlyList<double> shortest = PerChannel.Numbers(
            context,
            "min_pulse_us",
            400,
            2600,
            "the pulse at one end of travel, such as 500"
        );
        IReadOnlyList<double> longest = PerChannel.Numbers(
            context,
            "max_pulse_us",
            400,
            2600,
            "the pulse at the other end, such as 2500"
        );
        IReadOnlyList<double> travels = PerChannel.Numbers(
            context,
            "travel_deg",
            1,
            3600,
            "how far the servo turns between the two pulses"
        );
        foreach ((int n, int channel) in Channels.Index())
        {
            int min = (int)Math.Round(2 * shortest[n]);
            int max = (int)Math.Round(2 * longest[n]);
            if (max <= min)
            {
                throw context.Settings.Error(
                    "max_pulse_us",
                    "it must be longer than min_pulse_us. To turn the other way, set direction = -1."
                );
            }
            double unit = travels[n] / (max - min);
            Scales.Add(new CountScale(-unit * (min + max) / 2, unit, min, max));
            int speed = Rate(context.Settings, "speed_deg_per_s", SpeedDegPerS, Scales[n]);
            Board.Wiring.AddMotor(BoardCommand.SetupServo, [(byte)channel, .. U16(min), .. U16(max), .. U16(speed)]);
        }
    }

    public override void StartMove(IReadOnlyList<double?> targetsDeg, CancellationToken cancellation)
    {
        stillSince = null;
        base.StartMove(targetsDeg, cancellation);
    }

    public override IReadOnlyList<AxisState> Poll(CancellationToken cancellation)
    {
        AxisState[] axes = [.. Report(cancellation).Select(motor => motor.Axis)];
        stillSince = axes.Any(axis => axis.Moving) ? null : stillSince ?? Time.GetTimestamp();
        return stillSince is { } since && Time.GetElapsedTime(since) < PulseDelay
            ? [.. axes.Select(axis => axis with { Moving = true })]
            : axes;
    }
}
