namespace RaTestbed.Devices;

/// <summary>
/// Holds back a position that the motor cannot have reached in the time. Such a report is believed only once it has
/// lasted, or once further ones continue from it, as when the motor is faster than was thought.
/// </summary>
internal sealed class JumpFilter(MotorProfile motor, double? startDeg)
{
    /// <summary>A motor gathers speed, and the times of polls are uneven.</summary>
    private const double SpeedMargin = 3;

    /// <summary>
    /// More than a potentiometer's jitter, and than the step of a rotator that reports whole degrees.
    /// </summary>
    private const double SlackDeg = 2;

    /// <summary>Stands in for an unknown speed: an unloaded hobby servo's.</summary>
    public const double FastDegPerS = 360;

    /// <summary>Three reports in a line are motion. A dropout is constant, and noise has no direction.</summary>
    private const int ReportsInLine = 3;

    /// <summary>Where nothing shows a jump to be impossible. It passes within the default settling time.</summary>
    private static readonly TimeSpan ShortDoubt = TimeSpan.FromMilliseconds(40);

    private readonly List<Sighting> doubted = [];
    private Sighting? believed = startDeg is { } start ? new(start, false, default, default) : null;

    /// <summary>A report that has lasted this long is true, however it came about.</summary>
    public static TimeSpan LongestDoubt { get; } = TimeSpan.FromSeconds(2);

    /// <summary>The top speed in this move, once it has been seen.</summary>
    public double? SpeedDegPerS { get; private set; }

    /// <summary>
    /// The reports that are believed now. None while one is in doubt, and several once a doubt has been lifted.
    /// </summary>
    public IReadOnlyList<Sighting> Pass(Sighting seen)
    {
        if (doubted.Count > 0 && Math.Abs(seen.AngleDeg - doubted[^1].AngleDeg) <= SlackDeg)
            return Doubt(seen);
        if (believed is { } last && !CanReach(last, seen))
            return Doubt(seen);

        doubted.Clear();
        if (believed?.AngleDeg != seen.AngleDeg)
        {
            if (believed is { } from)
                SpeedDegPerS = Math.Max(SpeedDegPerS ?? 0, Speed(from, seen));
            believed = seen;
        }

        return [seen];
    }

    private static double Speed(Sighting from, Sighting to) =>
        Math.Abs(to.AngleDeg - from.AngleDeg) / Math.Max((to.Answered - from.Asked).TotalSeconds, 1e-3);

    /// <summary>
    /// Timed from when the earlier position first appeared, since some devices renew theirs only now and then.
    /// </summary>
    private bool CanReach(Sighting from, Sighting to)
    {
        double known = Math.Max(SpeedDegPerS ?? 0, motor.SpeedDegPerS ?? 0);
        double fastest = known > 0 ? SpeedMargin * known : FastDegPerS;
        return Math.Abs(to.AngleDeg - from.AngleDeg)
            <= (fastest * (to.Answered - from.Asked).TotalSeconds) + motor.StepDeg + SlackDeg;
    }

    private Sighting[] Doubt(Sighting seen)
    {
        doubted.Add(seen);
        Sighting[] lasting =
        [
            .. Enumerable
                .Reverse(doubted)
                .TakeWhile(other => Math.Abs(other.AngleDeg - seen.AngleDeg) <= SlackDeg)
                .Reverse(),
        ];
        Sighting[] line = [.. doubted.TakeLast(ReportsInLine)];
        bool inLine = line is [var a, var b, var c] && (b.AngleDeg - a.AngleDeg) * (c.AngleDeg - b.AngleDeg) > 0;
        bool speedIsKnown = (SpeedDegPerS ?? motor.SpeedDegPerS) is not null;
        TimeSpan needed =
            motor.TellsMotion || CanReach(believed!.Value, seen) ? TimeSpan.Zero
            : speedIsKnown ? LongestDoubt
            : ShortDoubt;
        if (!inLine && !(lasting.Length > 1 && seen.Asked - lasting[0].Answered >= needed))
            return [];

        SpeedDegPerS = inLine ? Speed(line[0], seen) : null;
        believed = seen;
        doubted.Clear();
        return inLine ? line : lasting;
    }
}
