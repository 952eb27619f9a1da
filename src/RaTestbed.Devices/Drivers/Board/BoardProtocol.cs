using System.Buffers.Binary;
using System.Text;

namespace RaTestbed.Devices;

internal enum BoardCommand : byte
{
    Hello = 0x01,
    Describe = 0x02,
    Ping = 0x03,
    Arm = 0x04,
    Goodbye = 0x05,
    SetupServo = 0x10,
    SetupStepper = 0x11,
    Move = 0x12,
    Home = 0x13,
    Stop = 0x14,
    Motors = 0x15,
    SetupWords = 0x20,
    Latch = 0x21,
    Sample = 0x30,
}

internal enum BoardResult : byte
{
    Ok,
    UnknownCommand,
    BadLength,
    BadValue,
    NoSession,
    Stale,
    NotArmed,
    StopPressed,
    NotSetUp,
    NotHomed,
    BeyondLimit,
}

[Flags]
internal enum BoardState : byte
{
    Armed = 0x01,
    Reset = 0x02,
    StopPressed = 0x04,
    StopTripped = 0x08,
    HeartbeatLost = 0x10,
}

[Flags]
internal enum BoardMotorState : byte
{
    Moving = 0x01,
    Known = 0x02,
    SwitchMissed = 0x04,
    SwitchStuck = 0x08,
    SwitchHit = 0x10,
}

internal sealed record BoardReply(BoardResult Result, BoardState State, byte[] Data);

/// <summary>
/// The answer to DESCRIBE. <paramref name="Steppers"/> has a bit for each motor that can be a stepper.
/// </summary>
internal sealed record BoardAbilities(
    string Name,
    Version Firmware,
    int Motors,
    int Steppers,
    int StepsPerS,
    int Lanes,
    int Inputs,
    int AdcBits
)
{
    public const int FixedBytes = 10;

    public static BoardAbilities Parse(ReadOnlySpan<byte> data) =>
        new(
            string.Concat(Encoding.ASCII.GetString(data[FixedBytes..]).Where(letter => !char.IsControl(letter))),
            new Version(data[0], data[1]),
            data[2],
            BinaryPrimitives.ReadUInt16LittleEndian(data[3..]),
            BinaryPrimitives.ReadUInt16LittleEndian(data[5..]),
            data[7],
            data[8],
            data[9]
        );
}

/// <summary>A payload's little-endian fields. A value that does not fit is a bug, and throws.</summary>
internal static class BoardFields
{
    public static byte[] U16(int value) => [(byte)value, checked((byte)(value >> 8))];

    public static byte[] U32(int value) => [.. U16(value & 0xFFFF), .. U16(value >> 16)];
}
