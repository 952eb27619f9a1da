namespace RaTestbed.Devices;

/// <summary>Where to send a motor that has no stop command, so that it stays where it is.</summary>
/// <param name="limits">The rig's limits, as motor angles.</param>
internal sealed class StopPoint(MotorRange limits)
{
    /// <summary>More than a motor overshoots.</summary>
    private const double SlackDeg = 10;

    /// <summary>
    /// The step of a rotator that reports whole degrees. The slowest turn 3 degrees in the rest time.
    /// </summary>
    private const double JitterDeg = 1;

    private static readonly TimeSpan RestTime = TimeSpan.FromSeconds(1);

    private double? targetDeg;
    private bool isWithinLimits;

    /// <summary>Null until connected: another controller may have left it on its way.</summary>
    private bool? isMoving;

    /// <summary>Where the limits are not known, any report beyond half a turn may stand for a negative angle.</summary>
    public static StopPoint Of(DriverContext context, int channel) =>
        new(channel < context.MotorLimits.Count ? context.MotorLimits[channel] : new(-180, 180));

    /// <summary>The middle one of three reports, so that a single wild one is never obeyed.</summary>
    public static double Median(Func<double> position) =>
        new[] { position(), position(), position() }.Order().ElementAt(1);

    /// <summary>For motors that have no stop point. Throws unless they stand still by themselves.</summary>
    public static void ConfirmRest(DriverContext context, Func<double>[] positions, CancellationToken cancellation)
    {
        double[] before = [.. positions.Select(Median)];
        context.Host.Environment.Time.Sleep(RestTime, cancellation);
        foreach ((double earlier, double later) in before.Zip(positions.Select(Median)))
        {
            if (Math.Abs(later - earlier) > JitterDeg)
            {
                throw new DeviceException(
                    context.Name,
                    Invariant($"it has no stop and reports {later:0.#} degrees, which may be a whole turn out, ")
                        + "so its move runs to the end. Switch it off if need be."
                );
            }
        }
    }

    /// <summary>For a motor that tells no position either. Throws unless its last move is known to be over.</summary>
    public void ConfirmBlindRest(string device)
    {
        if (isMoving != false)
        {
            throw new DeviceException(
                device,
                "it has no stop and cannot report its position, so a move runs to its end. Switch it off if need be."
            );
        }
    }

    public void NoteConnected() => isMoving ??= false;

    /// <summary>The angle is null for a move to the home switch.</summary>
    public void NoteTarget(double? angleDeg) => (targetDeg, isMoving) = (angleDeg, true);

    public void NoteArrival() => isMoving = false;

    /// <summary>A motor that has been seen within its limits, or at its target, is never sent beyond them.</summary>
    public void NotePosition(double reportedDeg) =>
        isWithinLimits |=
            limits.DistanceTo(reportedDeg) <= SlackDeg
            || (targetDeg is { } target && Math.Abs(Math.IEEERemainder(reportedDeg - target, 360)) <= JitterDeg);

    /// <summary>
    /// A report of 330 may stand for -30, and the wrong one of the two would send the motor a whole turn. Null where
    /// nothing tells which is meant.
    /// </summary>
    public double? Find(Func<double> position)
    {
        double reported = Median(position);
        double unwrapped = limits.NearestTurnOf(reported);
        return unwrapped == reported || limits.DistanceTo(unwrapped) > SlackDeg ? reported
            : isWithinLimits ? unwrapped
            : null;
    }
}
