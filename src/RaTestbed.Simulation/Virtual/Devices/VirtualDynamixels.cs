namespace RaTestbed.Simulation;

/// <summary>A bus of Dynamixels that speak Protocol 2.0: ping, read, write, sync read and sync write.</summary>
internal sealed class VirtualDynamixels : VirtualDevice
{
    private static readonly byte[] Start = [0xFF, 0xFF, 0xFD, 0x00];
    private static readonly ushort[] CrcTable =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(n =>
                (ushort)
                    Enumerable.Range(0, 8).Aggregate(n << 8, (r, _) => (r & 0x8000) == 0 ? r * 2 : (r * 2) ^ 0x18005)
            ),
    ];

    private readonly List<byte> input = [];

    public VirtualDynamixels(VirtualLink link)
    {
        Baud = link.Settings.Whole("baud") ?? 57_600;
        foreach (VirtualJob job in link.Jobs)
        {
            foreach ((int i, VirtualMotor motor) in job.Motors.Index())
                Servos.Add(job.Settings.Wholes("ids")?[i] ?? job.Elements[i] + 1, new VirtualServo(motor, link.Pace));
        }
    }

    /// <summary>By ID.</summary>
    public Dictionary<int, VirtualServo> Servos { get; } = [];

    /// <summary>Some half-duplex adapters hear their own requests.</summary>
    public bool Echoes { get; set; }

    public override void Reset()
    {
        foreach (VirtualServo servo in Servos.Values)
            servo.Reset();
    }

    public override void ForgetInput() => input.Clear();

    public override void Receive(byte next)
    {
        input.Add(next);
        while (!input.Take(Start.Length).SequenceEqual(Start.Take(input.Count)))
            input.RemoveAt(0);
        if (input.Count < 7 || input.Count < 7 + input[5] + (256 * input[6]))
            return;
        byte[] packet = [.. input];
        input.Clear();
        if (Echoes)
            Send(packet);
        if (packet.Length >= 10 && Check(packet[..^2]).SequenceEqual(packet.AsSpan(^2)))
            Obey(packet[4], Restuff(packet[7..^2], "FF-FF-FD-FD", "FF-FF-FD"));
        else
            Refused++;
    }

    private static byte[] Check(byte[] bytes) =>
        BitConverter.GetBytes(
            bytes.Aggregate((ushort)0, (crc, value) => (ushort)((crc << 8) ^ CrcTable[(crc >> 8) ^ value]))
        );

    private static byte[] Restuff(byte[] bytes, string from, string to) =>
        Convert.FromHexString(
            BitConverter
                .ToString(bytes)
                .Replace(from, to, StringComparison.Ordinal)
                .Replace("-", "", StringComparison.Ordinal)
        );

    private void Obey(int id, byte[] body)
    {
        int address = body.Length > 2 ? body[1] + (256 * body[2]) : 0;
        int count = body.Length > 4 ? body[3] + (256 * body[4]) : 0;
        bool fits = body.Length > 4 && address + count <= VirtualServo.TableSize;
        switch (body[0])
        {
            case 0x01:
                Answer(id, servo => [0, servo.Table[0], servo.Table[1], servo.Table[6]]);
                break;
            case 0x02 when fits:
                Answer(id, servo => [0, .. servo.Read(address, count)]);
                break;
            case 0x03 when body.Length > 3 && address + body.Length - 3 <= VirtualServo.TableSize:
                Answer(id, servo => [(byte)(servo.Write(address, body[3..]) ? 0 : 7)]);
                break;
            case 0x82 when fits:
                // Each waits for the one before it, so a silent servo silences the rest.
                _ = body[5..].All(listed => Answer(listed, servo => [0, .. servo.Read(address, count)]));
                break;
            case 0x83 when fits:
                foreach (byte[] share in body[5..].Chunk(count + 1))
                {
                    Refused +=
                        Servos.GetValueOrDefault(share[0]) is { Dead: false } servo && !servo.Write(address, share[1..])
                            ? 1
                            : 0;
                }
                break;
            default:
                Refused++;
                Answer(id, _ => [2]);
                break;
        }
    }

    private bool Answer(int id, Func<VirtualServo, byte[]> errorAndData)
    {
        if (Servos.GetValueOrDefault(id) is not { Dead: false } servo)
            return false;
        byte[] status = errorAndData(servo);
        status[0] |= (byte)(servo.Alert ? 0x80 : 0);
        byte[] body = Restuff([0x55, .. status], "FF-FF-FD", "FF-FF-FD-FD");
        byte[] packet = [.. Start, (byte)id, .. BitConverter.GetBytes((ushort)(body.Length + 2)), .. body];
        Send([.. packet, .. Check(packet)]);
        return true;
    }
}
