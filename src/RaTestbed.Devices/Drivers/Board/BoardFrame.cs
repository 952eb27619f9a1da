using System.Buffers.Binary;

namespace RaTestbed.Devices;

/// <summary>Length, sequence number, command, payload and CRC-32, between SLIP delimiters.</summary>
internal sealed record BoardFrame(byte Sequence, byte Command, byte[] Payload)
{
    public const byte ReplyBit = 0x80;

    private const byte End = 0xC0;
    private const byte Escape = 0xDB;
    private const byte EscapedEnd = 0xDC;
    private const byte EscapedEscape = 0xDD;
    private const int Overhead = 7;
    private const int MaxBody = Overhead + 96;

    public static uint Crc(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte next in bytes)
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
        }

        return ~crc;
    }

    public byte[] Encode()
    {
        byte[] body = [(byte)Payload.Length, Sequence, Command, .. Payload, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(body.AsSpan(^4), Crc(body.AsSpan(..^4)));
        return [End, .. body.SelectMany(Escaped), End];

        static byte[] Escaped(byte next) =>
            next == End ? [Escape, EscapedEnd]
            : next == Escape ? [Escape, EscapedEscape]
            : [next];
    }

    internal sealed class Parser
    {
        private readonly byte[] body = new byte[MaxBody];
        private int count;
        private bool escaped;
        private bool damaged;

        /// <summary>The frame that this byte ends, if it ends a sound one.</summary>
        public BoardFrame? Take(byte next)
        {
            if (next == End)
                return Finish();
            damaged |= count == MaxBody || (escaped && next is not (EscapedEnd or EscapedEscape));
            if (!damaged && next != Escape)
            {
                body[count++] =
                    !escaped ? next
                    : next == EscapedEnd ? End
                    : Escape;
            }
            escaped = next == Escape;
            return null;
        }

        private BoardFrame? Finish()
        {
            ReadOnlySpan<byte> got = body.AsSpan(0, count);
            bool sound =
                !damaged
                && !escaped
                && count == body[0] + Overhead
                && Crc(got[..^4]) == BinaryPrimitives.ReadUInt32LittleEndian(got[^4..]);
            count = 0;
            escaped = false;
            damaged = false;
            return sound ? new BoardFrame(got[1], got[2], got[3..^4].ToArray()) : null;
        }
    }
}
