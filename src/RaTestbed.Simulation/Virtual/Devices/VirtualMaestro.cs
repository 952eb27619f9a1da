namespace RaTestbed.Simulation;

/// <summary>
/// A Pololu Maestro with hobby servos. It ramps each pulse at the speed that is set, and knows nothing of the shafts.
/// </summary>
internal sealed class VirtualMaestro : VirtualDevice
{
    private const int CrcError = 1 << 3;
    private const int ProtocolError = 1 << 4;

    private readonly Dictionary<int, Output> outputs = [];
    private readonly List<byte> input = [];
    private readonly VirtualLink link;
    private readonly int deviceNumber;
    private readonly bool crc;
    private int errors;

    public VirtualMaestro(VirtualLink link)
    {
        this.link = link;
        deviceNumber = link.Settings.Whole("device_number") ?? 12;
        crc = link.Settings.Flag("crc") ?? false;
        foreach (VirtualJob job in link.Jobs)
        {
            foreach ((int i, VirtualMotor motor) in job.Motors.Index())
            {
                double Key(string key) =>
                    job.Settings.Numbers(key) is [double only] ? only : job.Settings.Numbers(key)![i];
                outputs.Add(
                    job.Settings.Wholes("channels")?[i] ?? i,
                    new Output(motor, 4 * Key("min_pulse_us"), 4 * Key("max_pulse_us"), Key("travel_deg"))
                );
            }
        }
    }

    /// <summary>Targets are held within these, in silence.</summary>
    public (int Min, int Max) LimitsUs { get; set; } = (64, 4080);

    public override void Reset()
    {
        foreach (Output output in outputs.Values)
        {
            output.From = 0;
            output.Target = 0;
            output.Speed = 0;
            output.Motor.Axis.Stop();
        }
    }

    public override void Receive(byte next)
    {
        if (next >= 0x80 && input.Count > 0)
            Fail(ProtocolError);
        input.Add(next);
        byte[] command = input is [0xAA, _, byte bare, ..] ? [(byte)(bare + 0x80), .. input[3..]] : [.. input];
        int length = command[0] switch
        {
            0x84 or 0x87 or 0x89 => 4,
            0x90 => 2,
            0x93 or 0xA1 => 1,
            0xAA => 3,
            _ => 0,
        };
        if (length == 0)
        {
            Fail(ProtocolError);
        }
        else if (command.Length == length + (crc ? 1 : 0) && command[0] != 0xAA)
        {
            if (crc && Remainder(input) != 0)
                Fail(CrcError);
            else if (input[0] != 0xAA || input[1] == deviceNumber)
                Obey(command);
            input.Clear();
        }
    }

    /// <summary>
    /// Long division of the bits, lowest first, by x^7 + x^3 + 1. A message with its CRC leaves nothing.
    /// </summary>
    private static int Remainder(List<byte> bytes) =>
        bytes
            .SelectMany(value => Enumerable.Range(0, 8).Select(bit => (value >> bit) & 1))
            .Aggregate(0, (rest, bit) => (rest << 1) + bit is >= 0x80 and int full ? full ^ 0x89 : (rest << 1) + bit);

    private void Obey(byte[] command)
    {
        switch (command)
        {
            case [0xA1, ..]:
                Send(BitConverter.GetBytes((ushort)errors));
                errors = 0;
                break;
            case [0x93, ..]:
                Send((byte)(outputs.Values.Any(one => PulseOf(one) != one.Target) ? 1 : 0));
                break;
            case [0x90, byte channel, ..]:
                Send(
                    BitConverter.GetBytes(
                        (ushort)(outputs.TryGetValue(channel, out Output? asked) ? PulseOf(asked) : 0)
                    )
                );
                break;
            case [byte kind, byte channel, byte low, byte high, ..]
                when outputs.TryGetValue(channel, out Output? output):
                int value = low + (128 * high);
                output.From = PulseOf(output);
                output.Since = link.Array.Time.GetTimestamp();
                output.Speed = kind == 0x87 ? value : output.Speed;
                if (kind == 0x84)
                    Aim(output, value);
                break;
            default:
                Fail(ProtocolError);
                break;
        }
    }

    private void Aim(Output output, int target)
    {
        output.Target = target == 0 ? 0 : Math.Clamp(target, 4 * LimitsUs.Min, 4 * LimitsUs.Max);
        double degPerCount = output.TravelDeg / (output.Longest - output.Shortest);
        if (target != 0)
        {
            output.Motor.MoveTo(
                ((output.Target - output.Shortest) * degPerCount) - (output.TravelDeg / 2),
                link.Pace * (output.Ramps ? output.Speed * 100 * degPerCount : 400)
            );
        }
    }

    private int PulseOf(Output output)
    {
        double reach = link.Pace * output.Speed * 100 * link.Array.Time.GetElapsedTime(output.Since).TotalSeconds;
        return output.Ramps
            ? (int)Math.Clamp(output.Target, Math.Ceiling(output.From - reach), Math.Floor(output.From + reach))
            : output.Target;
    }

    private void Fail(int error)
    {
        errors |= error;
        Refused++;
        input.Clear();
    }

    private sealed record Output(VirtualMotor Motor, double Shortest, double Longest, double TravelDeg)
    {
        public int From { get; set; }

        public int Target { get; set; }

        public int Speed { get; set; }

        public long Since { get; set; }

        /// <summary>A channel that was off starts at its target.</summary>
        public bool Ramps => Speed > 0 && From > 0 && Target > 0;
    }
}
