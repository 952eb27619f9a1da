using System.Diagnostics;

namespace RaTestbed.Devices;

/// <summary>
/// One board, shared by the tables that name its link. Its flags stay set until it is armed again, and every reply
/// carries them, so a reset or a trip cannot be missed: whichever call comes next is told.
/// </summary>
internal sealed class Board : IDisposable
{
    /// <summary>Longer than a Mega's bootloader stays after a HELLO has fallen on it (docs/firmware.md).</summary>
    public const int BootMs = 12_000;

    private static readonly TimeSpan BeatTime = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan GoodbyeLimit = TimeSpan.FromSeconds(2);

    private readonly Link link;
    private readonly BoardSession session;
    private readonly CancellationTokenSource disposal = new();
    private Thread? heartbeat;
    private bool armed;

    // True from arming until a caller hears of an emergency stop. A recovery from some other fault must not undo a stop
    // unseen.
    private bool stopIsNews;

    private Board(Link link)
    {
        this.link = link;
        Name = $"the board on {link.Name}";
        session = new BoardSession(link, Name);
    }

    public string Name { get; }

    public BoardWiring Wiring { get; } = new();

    /// <summary>Known once it is connected.</summary>
    public BoardAbilities Abilities
    {
        get => field ?? throw new InvalidOperationException("The board is not connected.");
        private set;
    }

    public static Board For(DriverContext context)
    {
        // A lost frame is repeated before the board's 400 ms without a heartbeat are up.
        Link link = Link.For(
            context,
            new LinkDefaults("board", TimeoutMs: 250) { MayBeArduino = true, BootMs = BootMs }
        );
        return context.Host.Shared(link.Spec.Name, () => new Board(link));
    }

    /// <summary>
    /// Sets the board up and arms it. A set-up that it already has changes nothing, so a beam that was left set stays.
    /// </summary>
    public string Connect(CancellationToken cancellation)
    {
        if (!IsStillArmed(cancellation))
        {
            link.Connect(cancellation);
            using (link.Hold(cancellation))
                Arm(cancellation);
        }

        return $"{Abilities.Name}, RaTestbed firmware {Abilities.Firmware}";
    }

    /// <summary>
    /// Throws unless the board did as asked, has kept its state since it was armed, and gave at least that much data.
    /// </summary>
    public byte[] Ask(BoardCommand command, byte[] payload, CancellationToken cancellation, int dataBytes = 0)
    {
        using Link.Held held = link.Hold(cancellation);
        BoardReply reply = session.Exchange(command, payload, cancellation);
        return reply.State.HasFlag(BoardState.Armed) ? DataOf(command, reply, dataBytes) : throw Disarmed(reply.State);
    }

    /// <summary>
    /// For what makes the rig safe. It needs no <see cref="Connect"/>, and works after a reset or a trip.
    /// </summary>
    public void Insist(BoardCommand command, byte[] payload, CancellationToken cancellation)
    {
        using Link.Held held = link.Hold(cancellation);
        BoardReply? reply = session.IsOpen ? session.Exchange(command, payload, cancellation) : null;
        if (reply is null or { Result: BoardResult.NoSession or BoardResult.Stale })
        {
            session.Open(urgent: true, cancellation);
            reply = session.Exchange(command, payload, cancellation);
        }

        DataOf(command, reply);
    }

    public void Release()
    {
        using var limit = new CancellationTokenSource(GoodbyeLimit);
        try
        {
            using Link.Held held = link.Hold(limit.Token);
            if (!armed)
                return;
            armed = false;
            session.Exchange(BoardCommand.Goodbye, [], limit.Token);
        }
        catch (Exception failure) when (failure is DeviceException or OperationCanceledException)
        {
            link.Report(Name, "it did not answer the goodbye, and may have gone to its safe state");
        }
    }

    public void Dispose()
    {
        disposal.Cancel();
        heartbeat?.Join();
        disposal.Dispose();
    }

    private static string? CauseOfLoss(BoardState state) =>
        state.HasFlag(BoardState.Reset) ? "it has reset since it was last used, which muted any attenuators"
        : state.HasFlag(BoardState.StopTripped) ? "its emergency stop was pressed, which muted any attenuators"
        : state.HasFlag(BoardState.HeartbeatLost) ? "its last controller fell silent, which muted any attenuators"
        : null;

    private bool IsStillArmed(CancellationToken cancellation)
    {
        using Link.Held held = link.Hold(cancellation);
        try
        {
            return armed
                && session.Exchange(BoardCommand.Ping, [], cancellation)
                    is { Result: BoardResult.Ok, State: BoardState.Armed };
        }
        catch (DeviceException)
        {
            return false;
        }
    }

    private void Arm(CancellationToken cancellation)
    {
        armed = false;
        BoardState state = session.Open(urgent: false, cancellation);
        link.CauseOfLoss = CauseOfLoss(state);
        Abilities = BoardAbilities.Parse(Setup(BoardCommand.Describe, [], BoardAbilities.FixedBytes));
        Wiring.CheckAgainst(Abilities);
        foreach ((BoardCommand command, byte[] payload) in Wiring.Setups)
            Setup(command, payload);
        if (stopIsNews && state.HasFlag(BoardState.StopTripped))
            throw Disarmed(state);
        Setup(BoardCommand.Arm, []);
        armed = stopIsNews = true;

        // A thread of its own, because the optimizer can keep the thread pool busy for longer than the board waits.
        if (heartbeat is null)
            (heartbeat = new Thread(KeepBeating) { IsBackground = true, Name = "board heartbeat" }).Start();

        byte[] Setup(BoardCommand command, byte[] payload, int dataBytes = 0)
        {
            BoardReply reply = session.Exchange(command, payload, cancellation);
            state = reply.State;
            return DataOf(command, reply, dataBytes);
        }
    }

    private void KeepBeating()
    {
        while (!disposal.Token.WaitHandle.WaitOne(BeatTime))
        {
            try
            {
                using Link.Held held = link.Hold(disposal.Token);
                if (armed && session.IsOpen && Stopwatch.GetElapsedTime(session.LastSentAt) >= BeatTime)
                    session.Exchange(BoardCommand.Ping, [], disposal.Token);
            }
            catch (Exception failure) when (failure is DeviceException or OperationCanceledException)
            {
                // The session is closed now, which the next call finds for itself.
            }
        }
    }

    private byte[] DataOf(BoardCommand command, BoardReply reply, int dataBytes = 0) =>
        reply.Result switch
        {
            BoardResult.Ok when reply.Data.Length >= dataBytes => reply.Data,
            BoardResult.NoSession or BoardResult.NotArmed or BoardResult.StopPressed => throw Disarmed(reply.State),
            BoardResult.Stale => throw new DeviceException(
                Name,
                "another program has spoken to it. Close that program, and start again."
            ),
            BoardResult.NotHomed => throw new DeviceException(
                Name,
                "a stepper was stopped in mid-move, and has lost its place. Start again."
            ),
            _ => throw new DeviceException(
                Name,
                $"it answered {command} with {reply.Result} and {reply.Data.Length} bytes. "
                    + "Check the rig file, and flash this program's firmware."
            ),
        };

    private DeviceException Disarmed(BoardState state)
    {
        if (state.HasFlag(BoardState.StopTripped))
        {
            stopIsNews = false;
            return new DeviceException(
                Name,
                state.HasFlag(BoardState.StopPressed)
                    ? "its emergency stop is pressed. Release it when all is clear, and start again. "
                        + "With no button fitted, wire D2 to GND."
                    : "its emergency stop was pressed, so it stopped its motors and muted its attenuators. "
                        + "Start again when all is clear."
            );
        }

        string problem =
            state.HasFlag(BoardState.Reset)
                ? "it has reset, and lost its positions and codes. "
                    + "If this recurs, give the motors a supply of their own."
            : state.HasFlag(BoardState.HeartbeatLost)
                ? "it heard nothing for 0.4 s, and went to its safe state. "
                    + "If this recurs, check its cable, and keep the computer awake."
            : "it has been disarmed.";
        return new DeviceException(Name, problem) { StateLost = true };
    }
}
