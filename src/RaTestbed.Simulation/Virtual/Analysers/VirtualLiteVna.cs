using System.Buffers.Binary;
using System.Numerics;

namespace RaTestbed.Simulation;

/// <summary>
/// A LiteVNA or NanoVNA V2, at its stalest. Between requests its FIFO fills with the state that it last saw, and the
/// point in progress when the FIFO is emptied has seen that state too.
/// </summary>
internal sealed class VirtualLiteVna : VirtualDevice
{
    private const int FifoLength = 127;
    private const int StartAt = 0x00;
    private const int StepAt = 0x10;
    private const int PointsAt = 0x20;
    private const int ModeAt = 0x26;
    private const int FifoAt = 0x30;
    private const int VersionAt = 0xF0;

    private readonly AnalyserPort port;
    private readonly byte[] registers = new byte[256 + sizeof(long)];
    private readonly List<byte> command = [];
    private readonly Queue<byte[]> fifo = [];
    private int pointsMeasured;

    public VirtualLiteVna(VirtualLink link)
    {
        port = new AnalyserPort(link.Array);
        Reset();
    }

    /// <summary>Its variant, protocol, hardware revision, and firmware's major and minor version.</summary>
    public byte[] Version { get; set; } = [2, 1, 2, 2, 2];

    public bool SendsChecksums { get; set; } = true;

    /// <summary>Its screen is locked.</summary>
    public bool InUsbMode { get; private set; }

    public int Emptyings { get; private set; }

    private int Points => Math.Max(1, (int)BinaryPrimitives.ReadUInt16LittleEndian(registers.AsSpan(PointsAt)));

    private double FrequencyHz =>
        BinaryPrimitives.ReadInt64LittleEndian(registers.AsSpan(StepAt)) == 0 && InUsbMode
            ? BinaryPrimitives.ReadInt64LittleEndian(registers.AsSpan(StartAt))
            : 0;

    public override void Reset()
    {
        Array.Clear(registers);
        command.Clear();
        fifo.Clear();
        InUsbMode = false;
    }

    public override void Receive(byte next)
    {
        command.Add(next);
        int length = command[0] switch
        {
            0x00 or 0x0D => 1,
            >= 0x10 and <= 0x12 => 2,
            >= 0x20 and <= 0x23 => 2 + (1 << (command[0] & 3)),
            _ => 3,
        };
        if (command.Count < length)
            return;
        byte[] whole = [.. command];
        command.Clear();
        Obey(whole);
    }

    private void Obey(byte[] whole)
    {
        Version.CopyTo(registers, VersionAt);
        switch (whole)
        {
            case [0x00]:
                break;
            case [0x0D]:
                Send("2");
                break;
            case [>= 0x10 and <= 0x12, byte address]:
                Send(registers[address..(address + (1 << (whole[0] & 3)))]);
                break;
            case [0x18, FifoAt, byte count]:
                SendRecords(count == 0 ? Points : count);
                break;
            case [>= 0x20 and <= 0x23, byte address, .. byte[] value]:
                value.CopyTo(registers, address);
                InUsbMode = address != ModeAt || value[0] != 2;
                if (address == FifoAt)
                    Empty();
                break;
            default:
                Refused++;
                break;
        }
    }

    private void Empty()
    {
        Emptyings++;
        fifo.Clear();
        Add(port.Latest);
    }

    private void SendRecords(int count)
    {
        foreach (Complex s21 in port.Sweep(FrequencyHz, Math.Max(1, count - fifo.Count)))
            Add(s21);
        Send([.. Enumerable.Range(0, count).SelectMany(_ => fifo.Dequeue())]);
        while (fifo.Count < FifoLength)
            Add(port.Latest);
    }

    private void Add(Complex s21)
    {
        int index = pointsMeasured++ % Points;

        // The forward wave has a phase of its own at each point. Early firmware misreads a sweep's first point.
        var forward = Complex.FromPolarCoordinates(1 << 29, pointsMeasured);
        bool misread = index == 0 && Version is [.., 1, <= 1];
        Complex[] waves = [forward, 0.1 * forward, (misread ? 0.5 : 1) * s21 * forward];
        byte[] record = new byte[32];
        foreach ((int place, double part) in waves.SelectMany(wave => new[] { wave.Real, wave.Imaginary }).Index())
            BinaryPrimitives.WriteInt32LittleEndian(record.AsSpan(4 * place), (int)Math.Round(part));
        BinaryPrimitives.WriteUInt16LittleEndian(record.AsSpan(24), (ushort)index);
        int check = 0x46;
        foreach (byte next in record.AsSpan(0, 31))
            check = (check ^ ((2 * check) + 1) ^ next) % 256;
        record[31] = SendsChecksums ? (byte)check : default;
        fifo.Enqueue(record);
    }
}
