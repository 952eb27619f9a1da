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
        ServoTravel[] travels = ServoTravel.Read(context, leastPulseUs: 400, mostPulseUs: 2600);
        foreach ((int n, int channel) in Channels.Index())
        {
            int min = (int)Math.Round(2 * travels[n].ShortestUs);
            int max = (int)Math.Round(2 * travels[n].LongestUs);

            // Rounding may have made them equal.
            if (max <= min)
                throw ServoTravel.PulsesOutOfOrder(context);
            double unit = travels[n].TravelDeg / (max - min);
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
