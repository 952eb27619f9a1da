namespace RaTestbed.Devices;

/// <summary>
/// A packet of Protocol 2.0: FF FF FD 00, ID, length, instruction, parameters, CRC. A status's first parameter is its
/// error.
/// </summary>
internal sealed record DynamixelPacket(byte Id, byte Instruction, byte[] Parameters)
{
    public const byte Broadcast = 0xFE;
    public const byte Ping = 0x01;
    public const byte Status = 0x55;
    public const byte SyncRead = 0x82;
    public const byte SyncWrite = 0x83;

    private const uint Header = 0xFFFFFD00;
    private const int LongestPacket = 1024;

    /// <summary>Skips to the next header. Throws <see cref="ReplyException"/> for a damaged packet.</summary>
    public static DynamixelPacket Decode(Func<byte> next)
    {
        for (uint window = 0; window != Header; )
            window = (window << 8) | next();
        List<byte> bytes = [0xFF, 0xFF, 0xFD, 0x00, next(), next(), next()];
        int length = bytes[5] | (bytes[6] << 8);
        if (length is < 3 or > LongestPacket)
            throw new ReplyException($"a reply was damaged (impossible length): {ReplyException.Quote(bytes)}");
        for (int i = 2; i < length; i++)
            bytes.Add(next());
        if ((next() | (next() << 8)) != Crc(bytes))
        {
            throw new ReplyException(
                $"a reply was damaged (wrong CRC): {ReplyException.Quote(bytes)}",
                "Check the bus cables, and that no two servos have the same ID."
            );
        }
        byte[] stuffed = [.. bytes.Skip(7)];
        return new(bytes[4], stuffed[0], [.. stuffed.Where((_, i) => !EndsLikeHeader(stuffed.AsSpan(0, i))).Skip(1)]);
    }

    /// <summary>Polynomial 0x8005, from zero, not reflected.</summary>
    public static int Crc(IEnumerable<byte> bytes)
    {
        int crc = 0;
        foreach (byte value in bytes)
        {
            crc ^= value << 8;
            for (int bit = 0; bit < 8; bit++)
                crc = ((crc << 1) ^ ((crc & 0x8000) != 0 ? 0x8005 : 0)) & 0xFFFF;
        }

        return crc;
    }

    public static IEnumerable<byte> LittleEndian(int value, int size) =>
        Enumerable.Range(0, size).Select(i => (byte)(value >> (8 * i)));

    public byte[] Encode()
    {
        byte[] plain = [Instruction, .. Parameters];
        byte[] body =
        [
            .. plain.SelectMany((value, i) => EndsLikeHeader(plain.AsSpan(0, i + 1)) ? [value, 0xFD] : new[] { value }),
        ];
        byte[] packet = [0xFF, 0xFF, 0xFD, 0x00, Id, .. LittleEndian(body.Length + 2, 2), .. body];
        return [.. packet, .. LittleEndian(Crc(packet), 2)];
    }

    private static bool EndsLikeHeader(ReadOnlySpan<byte> bytes) => bytes is [.., 0xFF, 0xFF, 0xFD];
}
