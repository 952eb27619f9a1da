namespace RaTestbed.Simulation;

/// <summary>Hamlib's rotator daemon, in its plain and its `+` form, with an azimuth axis only.</summary>
internal sealed class VirtualRotctld(VirtualLink link) : VirtualLineDevice(link)
{
    private const int Invalid = -1;
    private const int Unavailable = -11;

    private readonly VirtualMotor motor = link.Jobs[0].Motors[0];

    /// <summary>Where not zero, every command ends in this error, as when the daemon has lost its rotator.</summary>
    public int Failure { get; set; }

    public bool CanStop { get; set; } = true;

    public double HighestDeg { get; set; } = link.Jobs[0].Motors[0].HighestDeg;

    protected override void Obey(string command)
    {
        string[] words = command.TrimStart('+').Split(' ', StringSplitOptions.RemoveEmptyEntries);
        (string Name, int Status, (string Label, string Value)[] Fields)? answer = words switch
        {
            ["P" or @"\set_pos", string azimuth, string elevation] => (
                "set_pos",
                Move(NumberOf(azimuth), NumberOf(elevation)),
                []
            ),
            ["p" or @"\get_pos"] => (
                "get_pos",
                0,
                [("Azimuth", Invariant($"{motor.Degrees:F2}")), ("Elevation", "0.00")]
            ),
            ["S" or @"\stop"] => ("stop", CanStop ? Halt() : Unavailable, []),
            ["_" or @"\get_info"] => ("get_info", 0, [("Info", "RaTestbed virtual rotator")]),
            [@"\dump_state"] => (
                "dump_state",
                0,
                [
                    ("rotctld Protocol Ver", "1"),
                    ("Rotor Model", "1"),
                    ("Minimum Azimuth", Invariant($"{motor.LowestDeg:F6}")),
                    ("Maximum Azimuth", Invariant($"{HighestDeg:F6}")),
                    ("Minimum Elevation", "0.000000"),
                    ("Maximum Elevation", "90.000000"),
                ]
            ),
            _ => null,
        };
        Refused += answer is null or { Status: Invalid } ? 1 : 0;
        if (answer is not var (name, status, fields))
            return;
        if (Failure != 0)
        {
            status = Failure;
            fields = [];
        }
        string report = Invariant($"RPRT {status}");
        IEnumerable<string> lines = command.StartsWith('+')
            ?
            [
                string.Join(' ', words[1..].Prepend($"{name}:")),
                .. fields.Select(field => $"{field.Label}: {field.Value}"),
                report,
            ]
            : fields.Select(field => field.Value).DefaultIfEmpty(report);
        Send(string.Join('\n', lines) + "\n");
    }

    private int Move(double? azimuth, double? elevation)
    {
        if (!(azimuth >= motor.LowestDeg - 0.01 && azimuth <= HighestDeg + 0.01 && elevation is >= 0 and <= 90))
            return Invalid;
        motor.MoveTo(azimuth.Value);
        return 0;
    }

    private int Halt()
    {
        motor.Axis.Stop();
        return 0;
    }
}
