using System.Diagnostics;

namespace RaTestbed.Devices;

/// <summary>
/// Requests and replies. Any request may be repeated, as the board knows a repeat by its number. Callers hold the link.
/// </summary>
internal sealed class BoardSession(Link link, string name)
{
    private const int Version = 1;

    /// <summary>A stop has 6 s in all, and must have time left to repeat a HELLO that was merely lost.</summary>
    private static readonly TimeSpan UrgentBootTime = TimeSpan.FromSeconds(5);

    private readonly BoardFrame.Parser parser = new();
    private byte sequence;

    /// <summary>The board has been greeted, and the link has not failed since.</summary>
    public bool IsOpen { get; private set; }

    public long LastSentAt { get; private set; }

    /// <summary>Says HELLO, after waiting for a board that the opening of its port has reset.</summary>
    public BoardState Open(bool urgent, CancellationToken cancellation)
    {
        IsOpen = false;
        link.Discard(TimeSpan.Zero, cancellation);

        // Some bootloaders stay for as long as bytes keep coming. So ask once, and then only listen for an answer or
        // for READY.
        if (link.BootTimeLeft > TimeSpan.Zero)
        {
            link.Write(Next(BoardCommand.Hello, []).Encode(), cancellation);
            TimeSpan waived = urgent && link.BootTime > UrgentBootTime ? link.BootTime - UrgentBootTime : TimeSpan.Zero;
            Listen(frame => frame.Command >= BoardFrame.ReplyBit, link.BootTimeLeft - waived, cancellation);
        }

        string cure =
            $"Check that the board at {link.Address} has the RaTestbed firmware (`make flash`), "
            + "and that `baud` is its 115200.";
        BoardFrame hello = Next(BoardCommand.Hello, []);
        BoardReply reply = link.Retry(name, () => Attempt(hello, cure, cancellation), cancellation);
        if (reply.Data is not [Version, ..])
        {
            throw new DeviceException(
                name,
                $"it speaks protocol {reply.Data.FirstOrDefault()}, and this program speaks {Version}. "
                    + "Flash this program's firmware."
            );
        }

        IsOpen = true;
        return reply.State;
    }

    public BoardReply Exchange(BoardCommand command, byte[] payload, CancellationToken cancellation)
    {
        if (!IsOpen)
            throw Lost("it stopped answering. Check its cable and power.");
        try
        {
            BoardFrame request = Next(command, payload);
            return link.Retry(name, () => Attempt(request, null, cancellation), cancellation);
        }
        catch (DeviceException fault)
        {
            // It may be starting again. A fresh opening gives it the time for that.
            IsOpen = false;
            link.Close();
            throw Lost(fault.Problem, fault);
        }
    }

    private DeviceException Lost(string problem, Exception? cause = null) =>
        new(name, problem, cause) { StateLost = true };

    private BoardFrame Next(BoardCommand command, byte[] payload) => new(++sequence, (byte)command, payload);

    private BoardReply Attempt(BoardFrame request, string? cure, CancellationToken cancellation)
    {
        link.Write(request.Encode(), cancellation);
        LastSentAt = Stopwatch.GetTimestamp();
        BoardFrame? reply = Listen(
            frame => frame.Sequence == request.Sequence && frame.Command == (request.Command | BoardFrame.ReplyBit),
            link.Timeout,
            cancellation
        );
        return reply?.Payload is [byte result, byte state, .. byte[] data]
            ? new BoardReply((BoardResult)result, (BoardState)state, data)
            : throw new ReplyException(
                $"no sound reply to {(BoardCommand)request.Command} in {(long)link.Timeout.TotalMilliseconds} ms",
                cure
            );
    }

    /// <summary>Skips all else, such as the late reply to an earlier request.</summary>
    private BoardFrame? Listen(Func<BoardFrame, bool> wanted, TimeSpan limit, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        Span<byte> bytes = stackalloc byte[256];
        for (TimeSpan left = limit; left > TimeSpan.Zero; left = limit - Stopwatch.GetElapsedTime(start))
        {
            cancellation.ThrowIfCancellationRequested();
            BoardFrame? found = null;
            foreach (byte next in bytes[..link.Read(bytes, left, cancellation)])
            {
                if (parser.Take(next) is { } frame && wanted(frame))
                    found ??= frame;
            }

            if (found is not null)
                return found;
        }

        return null;
    }
}
