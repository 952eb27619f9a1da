namespace RaTestbed.Devices;

/// <summary>
/// The command port of a Pololu Maestro. Its replies are bare bytes, so the link is kept in step by counting them.
/// </summary>
internal sealed class MaestroPort(Link link, int? deviceNumber, bool crc)
{
    public const byte SetTarget = 0x84;
    public const byte SetSpeed = 0x87;
    public const byte GetPosition = 0x90;
    public const byte GetErrors = 0xA1;

    private const string Cure =
        "Use the Maestro's Command Port, set its serial mode to USB Dual Port, and check `crc` and `device_number`.";

    private int owedBytes;
    private bool lostCount;

    public Link Link => link;

    public HashSet<int> Channels { get; } = [];

    public static MaestroPort For(DriverContext context)
    {
        // At a wrong speed, noise could be taken for a command to move.
        var link = Link.For(
            context,
            new LinkDefaults("maestro", Baud: 9600, TimeoutMs: 500) { ToleratesNoise = false }
        );
        ISettings settings = link.Spec.Settings;
        return context.Host.Shared(link.Spec.Name, () =>
            new MaestroPort(link, settings.Whole("device_number", 0, 127), settings.Flag("crc") ?? false)
        );
    }

    /// <summary>A command, its channel and a 14-bit value, low 7 bits first.</summary>
    public static byte[] Command(byte command, int channel, int value) =>
        [command, (byte)channel, (byte)(value & 0x7F), (byte)(value >> 7)];

    /// <summary>Sets, then reads the error flags, since a setting has no reply of its own.</summary>
    public void Set(string device, IReadOnlyList<byte[]> commands, CancellationToken cancellation) =>
        link.Retry(
            device,
            () =>
            {
                int errors = Exchange([.. commands, [GetErrors]], 1, "Get Errors", cancellation)[0];
                return (errors & 0x1F) == 0
                    ? true
                    : throw new ReplyException($"it reports the serial errors 0x{errors:X2}", Cure);
            },
            cancellation
        );

    public void ClearErrors(string device, CancellationToken cancellation) =>
        link.Retry(
            device,
            () =>
                Exchange(
                    [
                        [GetErrors],
                    ],
                    1,
                    "Get Errors",
                    cancellation
                ),
            cancellation
        );

    /// <summary>The pulse being sent on each channel, in quarters of a microsecond. Zero is none.</summary>
    public int[] Pulses(string device, IReadOnlyList<int> channels, CancellationToken cancellation) =>
        link.Retry(
            device,
            () =>
            {
                int[] pulses = Exchange(
                    [.. channels.Select(channel => new[] { GetPosition, (byte)channel })],
                    channels.Count,
                    "Get Position",
                    cancellation
                );
                return pulses.All(pulse => pulse < 1 << 14)
                    ? pulses
                    : throw new ReplyException(
                        $"Get Position was answered {string.Join(", ", pulses)}, which is no pulse width",
                        Cure
                    );
            },
            cancellation
        );

    public byte[] Frame(byte[] command)
    {
        byte[] bytes = deviceNumber is { } number
            ? [0xAA, (byte)number, (byte)(command[0] & 0x7F), .. command[1..]]
            : command;
        if (!crc)
            return bytes;
        int check = 0;
        foreach (byte value in bytes)
        {
            check ^= value;
            for (int bit = 0; bit < 8; bit++)
                check = (check ^ ((check & 1) * 0x91)) >> 1;
        }

        return [.. bytes, (byte)check];
    }

    private int[] Exchange(IEnumerable<byte[]> commands, int replies, string what, CancellationToken cancellation)
    {
        BringInStep(cancellation);
        cancellation.ThrowIfCancellationRequested();
        owedBytes = 2 * replies;
        link.Write([.. commands.SelectMany(Frame)], cancellation);
        int[] values;
        try
        {
            values = link.Await(
                what,
                timed => Enumerable.Range(0, replies).Select(_ => Take(timed) | (Take(timed) << 8)).ToArray(),
                cancellation
            );
        }
        catch (ReplyException failure)
        {
            throw new ReplyException(failure.Message, Cure);
        }

        // Bytes beyond the count show that an older reply came first.
        lostCount = link.HasInput(TimeSpan.Zero, cancellation);
        return lostCount ? throw new ReplyException($"the reply to {what} was too long", Cure) : values;
    }

    private byte Take(CancellationToken cancellation)
    {
        byte next = link.ReadByte(cancellation);
        owedBytes--;
        return next;
    }

    /// <summary>Bytes that are still owed get two more timeouts to come.</summary>
    private void BringInStep(CancellationToken cancellation)
    {
        while (owedBytes > 0 && link.HasInput(2 * link.Timeout, cancellation))
            Take(cancellation);
        owedBytes = 0;
        link.Discard(lostCount ? link.Timeout : TimeSpan.Zero, cancellation);
    }
}
