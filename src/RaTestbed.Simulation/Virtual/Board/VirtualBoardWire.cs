using System.Text;

namespace RaTestbed.Simulation;

/// <summary>The framing of firmware-protocol/PROTOCOL.md, done on Latin-1 text.</summary>
internal sealed class VirtualBoardWire
{
    private const string End = "\u00C0";
    private const string Escape = "\u00DB";
    private const string StuffedEnd = "\u00DB\u00DC";
    private const string StuffedEscape = "\u00DB\u00DD";
    private const int LongestPayload = 96;
    private const int LongestStuffed = 2 * (LongestPayload + 7);

    private readonly StringBuilder heard = new();

    public static byte[] Frame(byte sequence, int command, byte[] payload)
    {
        byte[] head = [(byte)payload.Length, sequence, (byte)command, .. payload];
        return Encoding.Latin1.GetBytes(End + Stuff(Encoding.Latin1.GetString([.. head, .. Check(head)])) + End);
    }

    /// <summary>
    /// The sequence number, command and payload of the sound frame that this byte ends, or else null.
    /// </summary>
    public byte[]? Hear(byte next)
    {
        if (next != End[0])
        {
            if (heard.Length <= LongestStuffed)
                heard.Append((char)next);
            return null;
        }

        string stuffed = heard.ToString();
        string plain = stuffed
            .Replace(StuffedEnd, End, StringComparison.Ordinal)
            .Replace(StuffedEscape, Escape, StringComparison.Ordinal);
        heard.Clear();
        byte[] body = Encoding.Latin1.GetBytes(plain);
        bool sound =
            Stuff(plain) == stuffed
            && body is [<= LongestPayload and byte length, ..]
            && body.Length == length + 7
            && body.AsSpan(^4).SequenceEqual(Check(body[..^4]));
        return sound ? body[1..^4] : null;
    }

    private static string Stuff(string plain) =>
        plain
            .Replace(Escape, StuffedEscape, StringComparison.Ordinal)
            .Replace(End, StuffedEnd, StringComparison.Ordinal);

    /// <summary>
    /// Long division of the bits, each byte's lowest first, by the CRC-32 polynomial. The remainder goes highest term
    /// first.
    /// </summary>
    private static byte[] Check(byte[] bytes)
    {
        uint rest = bytes
            .SelectMany(value => Enumerable.Range(0, 8).Select(bit => (uint)(value >> bit) & 1))
            .Aggregate(uint.MaxValue, (sum, bit) => (sum << 1) ^ (sum >> 31 == bit ? 0 : 0x04C11DB7u));
        return
        [
            .. Enumerable
                .Range(0, 4)
                .Select(place =>
                    (byte)Enumerable.Range(0, 8).Sum(bit => (int)((~rest >> (31 - (8 * place) - bit)) & 1) << bit)
                ),
        ];
    }
}
