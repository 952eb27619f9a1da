namespace RaTestbed.Simulation;

/// <summary>
/// A board that speaks firmware-protocol/PROTOCOL.md. By default it has the most channels that the protocol allows.
/// </summary>
internal sealed class VirtualBoard : VirtualDevice
{
    private const int Armed = 1;
    private const int WasReset = 2;
    private const int Pressed = 4;
    private const int Tripped = 8;
    private const int Silence = 16;
    private const byte Inputs = 8;
    private const byte AdcBits = 14;
    private const ushort StepsPerS = 4000;
    private const ushort AdcCounts = 1 << AdcBits;
    private const double DetectorFloorDbm = -64;
    private const double SaturatedMv = 400;
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(400);

    private readonly VirtualLink link;
    private readonly VirtualBoardWire wire = new();
    private readonly VirtualBoardMotor[] motors;
    private readonly VirtualBoardChips chips;
    private readonly int steppers;
    private readonly int lanes;
    private Exchange? last;
    private int flags = WasReset;
    private long heardAt;

    public VirtualBoard(VirtualLink link, int motorCount = 16, int steppers = 0xFFFF, int lanes = 12)
    {
        this.link = link;
        this.steppers = steppers;
        this.lanes = lanes;
        Baud = 115_200;
        motors = [.. Enumerable.Range(0, motorCount).Select(_ => new VirtualBoardMotor(link.Array.Time))];
        chips = new VirtualBoardChips(link, lanes);
        foreach (VirtualJob job in link.Jobs)
        {
            for (int i = 0; i < job.Motors.Count; i++)
                motors[(job.Settings.Wholes("channels")?[i] - 1) ?? i].Wire(job, i);
        }
    }

    public bool StopPressed { get; set; }

    /// <summary>A host's heartbeat follows the wall clock, whatever clock the array has.</summary>
    public TimeProvider HeartbeatClock { get; init; } = TimeProvider.System;

    private byte[] Description =>
        [
            0,
            1,
            (byte)motors.Length,
            .. BitConverter.GetBytes((ushort)steppers),
            .. BitConverter.GetBytes(StepsPerS),
            (byte)lanes,
            Inputs,
            AdcBits,
            .. "virtual board"u8,
        ];

    public override void Reset()
    {
        last = null;
        flags = WasReset;
        chips.Clear();
        foreach (VirtualBoardMotor motor in motors)
            motor.Setup = null;
    }

    public override void Boot() => Reply(0, 0, BoardAnswer.Ok, []);

    public override void Tick()
    {
        foreach (VirtualBoardMotor motor in motors)
            motor.Tick();
        if (!StopPressed)
            flags &= ~Pressed;
        else if ((flags & Pressed) == 0)
            Trip(Pressed | Tripped);
        if ((flags & Armed) != 0 && HeartbeatClock.GetElapsedTime(heardAt) > Patience)
            Trip(Silence);
    }

    public override void Receive(byte next)
    {
        if (wire.Hear(next) is not [byte sequence, < 0x80 and byte command, .. byte[] payload])
            return;
        int? ahead = (sequence - last?.Sequence) & 255;
        if ((command, payload.Length) is (0x01, 0) || ahead is >= 1 and <= 127)
        {
            (BoardAnswer answer, byte[] data) = Obey(command, payload);
            last = new(sequence, command, answer, data);
        }
        else if (ahead != 0 || command != last?.Command)
        {
            Reply(sequence, command, last is null ? BoardAnswer.NoSession : BoardAnswer.Stale, []);
            return;
        }

        heardAt = HeartbeatClock.GetTimestamp();
        Reply(sequence, command, last!.Value.Answer, last.Value.Data);
    }

    private void Reply(byte sequence, byte command, BoardAnswer answer, byte[] data)
    {
        Refused += answer == BoardAnswer.Ok ? 0 : 1;
        Send(VirtualBoardWire.Frame(sequence, command + 0x80, [(byte)answer, (byte)flags, .. data]));
    }

    private void Trip(int cause)
    {
        Halt((flags & ~Armed) | cause);
        chips.Mute();
    }

    private BoardAnswer Halt(int newFlags)
    {
        flags = newFlags;
        foreach (VirtualBoardMotor motor in motors)
            motor.Halt();
        return BoardAnswer.Ok;
    }

    private (BoardAnswer, byte[]) Obey(byte command, byte[] payload) =>
        (command, payload) switch
        {
            (0x01, []) => (BoardAnswer.Ok, [1]),
            (0x02, []) => (BoardAnswer.Ok, Description),
            (0x15, []) => (BoardAnswer.Ok, [.. motors.SelectMany(motor => motor.Report)]),
            (0x30, [< Inputs and byte input, >= 1 and <= 64 and byte samples]) => (
                BoardAnswer.Ok,
                Sample(input, samples)
            ),
            _ => (Act(command, payload), []),
        };

    private BoardAnswer Act(byte command, byte[] payload)
    {
        int Short(int at) => BitConverter.ToUInt16(payload, at);
        int Long(int at) => BitConverter.ToInt32(payload, at);
        bool armed = (flags & Armed) != 0;
        return (command, payload.Length) switch
        {
            (0x03, 0) => BoardAnswer.Ok,
            (0x04, 0) => Arm(),
            (0x05, 0) => Halt(flags & ~Armed),
            (0x14, 0) => Halt(flags),
            (0x10, 7) => SetUp(
                payload[0],
                new(false, Short(1), Short(3), link.Pace * Short(5)),
                Short(1) >= 800 && Short(3) <= 5200
            ),
            (0x11, 18) => SetUp(
                payload[0],
                new(true, Long(2), Long(6), link.Pace * Short(12)),
                payload[1] <= 3
                    && Long(2) >= 1
                    && Long(6) <= 1 << 28
                    && ((steppers >> payload[0]) & 1) == 1
                    && Short(10) >= 1
                    && Short(10) <= Short(14)
                    && Short(14) <= Short(12)
                    && Short(12) <= StepsPerS
                    && Short(16) >= 1
            ),
            (0x12, int length) when length % 5 == 0 => armed
                ? Move([.. payload.Chunk(5).Select(entry => (entry[0], BitConverter.ToInt32(entry, 1)))])
                : BoardAnswer.NotArmed,
            (0x13, _) => armed ? Home(payload) : BoardAnswer.NotArmed,
            (0x20, _) => chips.Setup(payload),
            (0x21, _) => chips.Latch(payload, armed),
            (0x30, 2) => BoardAnswer.BadValue,
            (>= 0x01 and <= 0x05 or >= 0x10 and <= 0x15 or 0x30, _) => BoardAnswer.BadLength,
            _ => BoardAnswer.UnknownCommand,
        };
    }

    private BoardAnswer Arm()
    {
        if ((flags & Pressed) != 0)
            return BoardAnswer.StopPressed;
        flags = Armed;
        return BoardAnswer.Ok;
    }

    private BoardAnswer SetUp(int motor, VirtualBoardMotor.Plan plan, bool possible)
    {
        if (!possible || motor >= motors.Length || plan.Min > plan.Max || plan.CountsPerS == 0)
            return BoardAnswer.BadValue;
        motors[motor].Setup = plan;
        return BoardAnswer.Ok;
    }

    private BoardAnswer Move((byte Motor, int Target)[] entries) =>
        AllOrNone(
            entries,
            entry =>
                motors.ElementAtOrDefault(entry.Motor) switch
                {
                    null => BoardAnswer.BadValue,
                    { Setup: null } => BoardAnswer.NotSetUp,
                    { Setup.Stepper: true, Known: false } => BoardAnswer.NotHomed,
                    { Setup: { } plan } => entry.Target < plan.Min || entry.Target > plan.Max
                        ? BoardAnswer.BeyondLimit
                        : BoardAnswer.Ok,
                },
            entry => motors[entry.Motor].MoveTo(entry.Target)
        );

    private BoardAnswer Home(byte[] entries) =>
        AllOrNone(
            entries,
            motor =>
                motor >= motors.Length ? BoardAnswer.BadValue
                : motors[motor].Setup?.Stepper == true ? BoardAnswer.Ok
                : BoardAnswer.NotSetUp,
            motor => motors[motor].Home()
        );

    private static BoardAnswer AllOrNone<T>(T[] entries, Func<T, BoardAnswer> check, Action<T> act)
    {
        BoardAnswer answer = entries.Select(check).FirstOrDefault(one => one != BoardAnswer.Ok);
        if (answer == BoardAnswer.Ok)
            Array.ForEach(entries, act);
        return answer;
    }

    private byte[] Sample(int input, int samples)
    {
        ushort counts = 0;
        if (
            link.Jobs.FirstOrDefault(job => job.Kind == "receiver")?.Settings is { } keys
            && (keys.Whole("input") ?? 0) == input
        )
        {
            (double slope, double intercept) = keys.Text("part")!.Trim().EndsWith('7') ? (-22, 16) : (-25, 20);
            double dbm = Math.Max(link.Array.ReadDbm(), DetectorFloorDbm);
            double mv = (keys.Number("slope_mv_per_db") ?? slope) * (dbm - (keys.Number("intercept_dbm") ?? intercept));
            double share = Math.Max(mv, SaturatedMv) / 1000 / keys.Number("reference_v")!.Value;
            counts = (ushort)Math.Min(AdcCounts - 1, Math.Round(AdcCounts * share));
        }

        return [.. BitConverter.GetBytes(samples * counts), .. BitConverter.GetBytes(counts)];
    }

    private readonly record struct Exchange(byte Sequence, byte Command, BoardAnswer Answer, byte[] Data);
}
