using System.Buffers.Binary;
using System.Numerics;
using System.Security.Cryptography;

namespace RaTestbed.Devices;

/// <summary>
/// The binary protocol of the NanoVNA V2 and the LiteVNA. The unit sweeps without stopping into a FIFO that drops new
/// points when it is full, so the FIFO holds the past until it is emptied. Nothing is acknowledged or framed.
/// </summary>
internal sealed class NanoVnaRegisters(Link link, long frequencyHz) : INanoVnaProtocol
{
    // Commands.
    private const byte Indicate = 0x0D;
    private const byte Read1 = 0x10;
    private const byte Read4 = 0x12;
    private const byte ReadFifo = 0x18;
    private const byte Write1 = 0x20;
    private const byte Write2 = 0x21;
    private const byte Write8 = 0x23;

    // Registers.
    private const byte SweepStartHz = 0x00;
    private const byte SweepStepHz = 0x10;
    private const byte SweepPoints = 0x20;
    private const byte ValuesPerFrequency = 0x22;
    private const byte DataMode = 0x26;
    private const byte ValuesFifo = 0x30;
    private const byte DeviceVariant = 0xF0;
    private const byte HardwareRevision = 0xF2;
    private const byte FirmwareMajor = 0xF3;
    private const byte FirmwareMinor = 0xF4;

    // Their values.
    private const byte MeasuredData = 0;
    private const byte LeaveUsbMode = 2;
    private const byte V2Variant = 2;
    private const byte InBootloader = 0xFF;

    /// <summary>
    /// An ordinary sweep with no span, as other programs ask for. Few of its points are a sweep's first.
    /// </summary>
    private const byte Points = 101;

    private const int MarkerLength = 24;

    /// <summary>The last revision whose synthesizer is known to end at 4.4 GHz: the V2 Plus4.</summary>
    private const byte LastV2Revision = 4;

    /// <summary>Allowed for each point beyond the link's timeout. NanoVNA-Saver allows the same.</summary>
    private static readonly TimeSpan PointTime = TimeSpan.FromMilliseconds(35);

    private byte[] startAsSet = [];
    private bool sendsChecksums;
    private bool canLeaveUsbMode;
    private bool inStep;

    /// <summary>Zeros do nothing, and no command has more than eight bytes of value.</summary>
    public static ReadOnlySpan<byte> Resynchronise => [0, 0, 0, 0, 0, 0, 0, 0];

    public NanoVnaModel SetUp(CancellationToken cancellation)
    {
        inStep = true;
        byte[] about = Exchange(
            "the request for its version",
            [Read1, DeviceVariant, Read1, HardwareRevision, Read1, FirmwareMajor, Read1, FirmwareMinor],
            replyLength: 4,
            TimeSpan.Zero,
            cancellation
        );
        NanoVnaModel model = ModelOf(about);
        canLeaveUsbMode = about is not [_, _, 0, _] and not [_, _, 1, 0];
        byte[] hertz = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(hertz, frequencyHz);
        byte[][] commands =
        [
            [Write1, DataMode, MeasuredData],
            [Write8, SweepStartHz, .. hertz],
            [Write8, SweepStepHz, .. new byte[sizeof(long)]],
            [Write2, SweepPoints, Points, 0],
            [Write2, ValuesPerFrequency, 1, 0],
            [Read4, SweepStartHz],
        ];
        startAsSet = Exchange(
            "its settings",
            [.. commands.SelectMany(command => command)],
            sizeof(int),
            TimeSpan.Zero,
            cancellation
        );
        sendsChecksums = false;
        return model;
    }

    /// <summary>
    /// Two points more are taken than are kept. Emptying the FIFO does not restart the point that is being measured,
    /// and firmware up to 1.0.1 misreads the first point of each sweep.
    /// </summary>
    public Complex[] Measure(int points, CancellationToken cancellation)
    {
        int count = points + 2;
        int length = count * FifoRecord.Length;
        byte[] reply = Exchange(
            "the request for a reading",
            [Write1, ValuesFifo, 0, ReadFifo, ValuesFifo, (byte)count, Read4, SweepStartHz],
            length + startAsSet.Length,
            count * PointTime,
            cancellation
        );
        FifoRecord[] records = [.. reply[..length].Chunk(FifoRecord.Length).Select(FifoRecord.Parse)];
        FifoRecord[] kept = [.. records.Skip(1).Where(record => record.Index != 0).Take(points)];

        // Not every firmware is known to fill the checksum in, so it counts once most records have had one.
        sendsChecksums |= 2 * records.Count(record => record.HasChecksum) > count;
        if (sendsChecksums && !records.All(record => record.HasChecksum))
            throw OutOfStep("a reading was garbled");
        if (!reply.AsSpan(length).SequenceEqual(startAsSet))
        {
            SetUpAgain(cancellation);
            throw new ReplyException("it was no longer at the rig's frequency", "Close other programs that use it.");
        }

        return kept.Length == points && kept.All(record => record.Index < Points && record.Forward != Complex.Zero)
            ? [.. kept.Select(record => record.S21)]
            : throw OutOfStep("a reading made no sense");
    }

    /// <summary>Before 1.1, the firmware takes any mode but zero as an order to stream raw samples for good.</summary>
    public void GiveScreenBack(CancellationToken cancellation)
    {
        if (canLeaveUsbMode)
            link.Write([.. Resynchronise, Write1, DataMode, LeaveUsbMode], cancellation);
    }

    private static NanoVnaModel ModelOf(byte[] about)
    {
        string fingerprint = Convert.ToHexString(about);
        return about switch
        {
            [not V2Variant, ..] => throw new ReplyException(
                $"this is no NanoVNA V2 or LiteVNA: its variant is {about[0]}",
                "Correct `address` or `driver`."
            ),
            [_, _, InBootloader, _] => throw new ReplyException(
                "it is in its bootloader",
                "Switch it off, and on again with no button held."
            ),
            [_, 2, 2, 2] => new("LiteVNA", fingerprint, 6.3e9),
            _ => new(
                $"NanoVNA V2, hardware {about[1]}, firmware {about[2]}.{about[3]}",
                fingerprint,
                about[1] <= LastV2Revision ? 4.4e9 : double.PositiveInfinity
            ),
        };
    }

    private void SetUpAgain(CancellationToken cancellation)
    {
        BringInStep(cancellation);
        SetUp(cancellation);
    }

    private ReplyException OutOfStep(string problem)
    {
        inStep = false;
        return new(problem);
    }

    private byte[] Exchange(
        string what,
        byte[] request,
        int replyLength,
        TimeSpan extra,
        CancellationToken cancellation
    )
    {
        if (!inStep || link.HasInput(TimeSpan.Zero, cancellation))
            BringInStep(cancellation);
        inStep = false;
        link.Write(request, cancellation);
        byte[] reply = link.Await<byte[]>(
            what,
            timed => [.. Enumerable.Range(0, replyLength).Select(_ => link.ReadByte(timed))],
            cancellation,
            extra
        );
        inStep = true;
        return reply;
    }

    /// <summary>
    /// Asks two questions with known answers in a random order, and drops all that comes before those answers. No late
    /// reply can hold that order.
    /// </summary>
    private void BringInStep(CancellationToken cancellation)
    {
        inStep = false;
        byte[] answers = RandomNumberGenerator.GetItems<byte>([(byte)'2', V2Variant], MarkerLength);
        link.Write([.. Resynchronise, .. answers.SelectMany(QuestionFor)], cancellation);
        link.Await("a test of the link", ReadToAnswers, cancellation, link.Timeout);
        inStep = true;

        static byte[] QuestionFor(byte answer) => answer == V2Variant ? [Read1, DeviceVariant] : [Indicate];

        bool ReadToAnswers(CancellationToken timed)
        {
            Queue<byte> latest = [];
            while (!latest.SequenceEqual(answers))
            {
                latest.Enqueue(link.ReadByte(timed));
                if (latest.Count > MarkerLength)
                    latest.Dequeue();
            }

            return true;
        }
    }
}
