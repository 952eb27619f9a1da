using System.Text;

namespace RaTestbed.Devices;

/// <summary>
/// A NanoVNA of either family, or a LiteVNA, reading raw S21 at one frequency. None has a command that switches its RF
/// off.
/// </summary>
internal sealed class NanoVnaReceiver : ITransceiver
{
    /// <summary>A reading takes up to two more points than it keeps, and must fit in one sweep of 101.</summary>
    private const int MostAverages = 99;

    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan GoodbyeLimit = TimeSpan.FromSeconds(2);

    private readonly string name;
    private readonly Link link;
    private readonly long frequencyHz;
    private readonly int averages;
    private readonly NanoVnaShell shell;
    private readonly NanoVnaRegisters registers;
    private INanoVnaProtocol? protocol;
    private int setUpAtOpening;

    public NanoVnaReceiver(DriverContext context)
    {
        name = context.Name;

        // It is a USB device with no baud rate to search for, and a stray byte could write a register.
        link = Link.For(context, new LinkDefaults("nanovna", TimeoutMs: 3000) { ToleratesNoise = false });
        frequencyHz = (long)Math.Round(context.FrequencyHz);
        averages = context.Tracked("averages", context.Settings.Whole("averages", 1, MostAverages), 4);
        shell = new NanoVnaShell(link, frequencyHz);
        registers = new NanoVnaRegisters(link, frequencyHz);
    }

    public static Driver Driver { get; } = new("nanovna") { Receiver = context => new NanoVnaReceiver(context) };

    public ReceiverPhase Phase => ReceiverPhase.KnownSign;

    public ISource? Output => null;

    public string? Fingerprint { get; private set; }

    public string Connect(CancellationToken cancellation)
    {
        link.Connect(cancellation);
        NanoVnaModel model = link.Retry(name, () => SetUp(cancellation), cancellation);
        Fingerprint = model.Fingerprint;
        return frequencyHz <= model.HighestHz
            ? model.Description
            : throw new DeviceException(
                name,
                Invariant(
                    $"this {model.Description} ends at {model.HighestHz / 1e6:0} MHz, and the rig works at "
                        + $"{frequencyHz / 1e6:0.###} MHz. Check frequency_hz, or use an analyser that reaches it."
                )
            );
    }

    public ReceivedSignal Read(CancellationToken cancellation) =>
        protocol is not null && setUpAtOpening == link.Openings
            ? Transmission.MeanOf(link.Retry(name, () => protocol.Measure(averages, cancellation), cancellation))
            : throw new DeviceException(name, "its connection was made anew, so it may have been reset.")
            {
                StateLost = true,
            };

    public void Release()
    {
        using var limit = new CancellationTokenSource(GoodbyeLimit);
        try
        {
            using (link.Hold(limit.Token))
                protocol?.GiveScreenBack(limit.Token);
        }
        catch (Exception gone) when (gone is DeviceException or ReplyException or OperationCanceledException)
        {
            // Its screen stays frozen until it is switched off and on.
        }
    }

    private NanoVnaModel SetUp(CancellationToken cancellation)
    {
        protocol = null;
        INanoVnaProtocol spoken = TellApart(cancellation);
        NanoVnaModel model = spoken.SetUp(cancellation);
        protocol = spoken;
        setUpAtOpening = link.Openings;
        return model;
    }

    /// <summary>
    /// CR is harmless in both languages: the shell answers with its prompt, and the binary protocol with "2". The zeros
    /// before it end a binary command that was left unfinished, and the shell ignores them.
    /// </summary>
    private INanoVnaProtocol TellApart(CancellationToken cancellation)
    {
        link.Write(NanoVnaRegisters.Resynchronise, cancellation);
        link.Discard(Quiet, cancellation);
        link.Write("\r"u8, cancellation);
        return link.Await("a carriage return", ReadAnswer, cancellation);

        INanoVnaProtocol ReadAnswer(CancellationToken timed)
        {
            var heard = new StringBuilder();
            while (true)
            {
                char next = (char)link.ReadByte(timed);
                heard.Append(next);
                if (heard.Length == 1 && next == '2')
                    return registers;
                if (next == ' ' && heard.ToString().EndsWith("ch> ", StringComparison.Ordinal))
                    return shell;
            }
        }
    }
}
