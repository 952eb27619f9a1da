namespace RaTestbed.Devices;

/// <summary>Where to send a motor that has no stop command, so that it stays where it is.</summary>
internal sealed class StopPoint
{
    /// <summary>More than a motor overshoots.</summary>
    private const double SlackDeg = 10;

    private MotorRange? visited;

    /// <summary>The middle one of three reports, so that a single wild one is never obeyed.</summary>
    public static double Median(Func<double> position) =>
        new[] { position(), position(), position() }.Order().ElementAt(1);

    public void NoteTarget(double targetDeg) =>
        visited = new(
            Math.Min(visited?.MinDeg ?? targetDeg, targetDeg),
            Math.Max(visited?.MaxDeg ?? targetDeg, targetDeg)
        );

    /// <summary>A motor that was sent to -30 and reports 330 must not be sent a whole turn on.</summary>
    public double Find(Func<double> position, double? startDeg)
    {
        double reported = Median(position);
        if (visited is not { } targets)
            return reported;
        MotorRange travelled = new(
            Math.Min(targets.MinDeg, startDeg ?? targets.MinDeg),
            Math.Max(targets.MaxDeg, startDeg ?? targets.MaxDeg)
        );
        double unwrapped = travelled.NearestTurnOf(reported);
        return travelled.DistanceTo(unwrapped) <= SlackDeg ? unwrapped : reported;
    }
}
