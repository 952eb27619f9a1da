namespace RaTestbed.Simulation;

/// <summary>Hamlib's rotator daemon, in its plain and its `+` form, with an azimuth axis only.</summary>
internal sealed class VirtualRotctld : VirtualLineDevice
{
    private const int Invalid = -1;
    private const int NotImplemented = -4;
    private const int InputOutput = -6;
    private const int Unavailable = -11;

    private readonly SensedMotor motor;
    private readonly TimeProvider time;
    private long? orderedAt;

    public VirtualRotctld(VirtualLink link)
        : base(link)
    {
        time = link.Array.Time;
        motor = new SensedMotor(link.Jobs[0].Motors[0], time, () => Habits);
        LowestDeg = link.Jobs[0].Motors[0].LowestDeg;
        HighestDeg = link.Jobs[0].Motors[0].HighestDeg;
    }

    /// <summary>What a server does with a command other than the plain p, P and S.</summary>
    public enum Dialect
    {
        Hamlib,
        RefusesOthers,
        IgnoresOthers,
    }

    public Dialect Speaks { get; set; }

    public MotorHabits Habits { get; set; } = new();

    /// <summary>Where not zero, every command ends in this error, as when the daemon has lost its rotator.</summary>
    public int Failure { get; set; }

    /// <summary>For this long after each P, its controller does not tell its position.</summary>
    public TimeSpan BusyTime { get; set; }

    public bool CanStop { get; set; } = true;

    public bool CanTellPosition { get; set; } = true;

    /// <summary>Hamlib's number for the rotator. A GS-232, 601 and up, adds 360 to a negative azimuth.</summary>
    public int Model { get; set; } = 1;

    public double LowestDeg { get; set; }

    public double HighestDeg { get; set; }

    public override void Tick() => motor.Tick();

    protected override void Obey(string command)
    {
        if (Speaks != Dialect.Hamlib && command[0] is not ('p' or 'P' or 'S'))
        {
            if (Speaks == Dialect.RefusesOthers)
                Send(Invariant($"RPRT {NotImplemented}\n"));
            return;
        }

        string[] words = command.TrimStart('+').Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Answer? answer = AnswerTo(words);
        Refused += answer is null or { Status: Invalid } ? 1 : 0;
        if (answer is null)
            return;
        if (Failure != 0)
            answer = new(answer.Name, Failure);
        string report = Invariant($"RPRT {answer.Status}");
        IEnumerable<string> lines = command.StartsWith('+')
            ?
            [
                string.Join(' ', words[1..].Prepend($"{answer.Name}:")),
                .. answer.Fields.Select(field => $"{field.Label}: {field.Value}"),
                report,
            ]
            : answer.Fields.Select(field => field.Value).DefaultIfEmpty(report);
        Send(string.Join('\n', lines) + "\n");
    }

    private Answer? AnswerTo(string[] words) =>
        words switch
        {
            ["P" or @"\set_pos", string azimuth, string elevation] => new(
                "set_pos",
                Move(NumberOf(azimuth), NumberOf(elevation))
            ),
            ["p" or @"\get_pos"] when !CanTellPosition => new("get_pos", Unavailable),
            ["p" or @"\get_pos"] when orderedAt is { } at && time.GetElapsedTime(at) < BusyTime => new(
                "get_pos",
                InputOutput
            ),
            ["p" or @"\get_pos"] => new(
                "get_pos",
                0,
                new Field("Azimuth", Invariant($"{motor.Report():F2}")),
                new Field("Elevation", "0.00")
            ),
            ["S" or @"\stop"] => new("stop", CanStop ? Halt() : Unavailable),
            ["_" or @"\get_info"] => new("get_info", 0, new Field("Info", "RaTestbed virtual rotator")),
            [@"\dump_state"] => new(
                "dump_state",
                0,
                new Field("rotctld Protocol Ver", "1"),
                new Field("Rotor Model", Invariant($"{Model}")),
                new Field("Minimum Azimuth", Invariant($"{LowestDeg:F6}")),
                new Field("Maximum Azimuth", Invariant($"{HighestDeg:F6}")),
                new Field("Minimum Elevation", "0.000000"),
                new Field("Maximum Elevation", "90.000000")
            ),
            _ => null,
        };

    private int Move(double? azimuth, double? elevation)
    {
        if (!(azimuth >= LowestDeg - 0.01 && azimuth <= HighestDeg + 0.01 && elevation is >= 0 and <= 90))
            return Invalid;
        orderedAt = time.GetTimestamp();
        motor.MoveTo(Model / 100 == 6 && azimuth < 0 ? azimuth.Value + 360 : azimuth.Value);
        return 0;
    }

    private int Halt()
    {
        motor.Stop();
        return 0;
    }

    private sealed record Field(string Label, string Value);

    private sealed record Answer(string Name, int Status, params Field[] Fields);
}
