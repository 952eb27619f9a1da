using System.Buffers.Binary;
using System.Numerics;

namespace RaTestbed.Devices;

/// <summary>One measured point, as a NanoVNA V2 or LiteVNA sends it.</summary>
/// <param name="Forward">The wave that leaves port 1. Some firmware scales it to a constant, and some does not.</param>
/// <param name="Through">The wave that enters port 2.</param>
/// <param name="Index">The point's place in the sweep.</param>
/// <param name="HasChecksum">Whether its last byte is the checksum of the others.</param>
internal sealed record FifoRecord(Complex Forward, Complex Through, int Index, bool HasChecksum)
{
    public const int Length = 32;

    private const int ForwardAt = 0;
    private const int ThroughAt = 16;
    private const int IndexAt = 24;
    private const byte ChecksumStart = 0x46;

    public Complex S21 => Through / Forward;

    public static FifoRecord Parse(byte[] bytes)
    {
        byte checksum = bytes[..^1].Aggregate(ChecksumStart, (sum, next) => (byte)(sum ^ ((sum << 1) | 1) ^ next));
        return new(
            Wave(ForwardAt),
            Wave(ThroughAt),
            BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(IndexAt)),
            checksum == bytes[^1]
        );

        Complex Wave(int at) =>
            new(
                BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at)),
                BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at + sizeof(int)))
            );
    }
}
