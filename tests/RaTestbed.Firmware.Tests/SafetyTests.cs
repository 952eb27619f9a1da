using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Firmware.Tests;

/// <summary>What the AVR binary does on its own, judged at its pins and in its own time.</summary>
public sealed class SafetyTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("uno", 2)]
    [InlineData("mega", 5)]
    public void A_lost_heartbeat_ends_in_the_safe_state_within_half_a_second(string model, int steppers)
    {
        using AvrBoard board = Requests.Armed(model, steppers);
        double lastWordAt = board.NowMs;
        board.Must(BoardCommand.Move, board.Targets(_ => 5000));
        board.Run(700);

        double ms = SafeAt(board, steppers, lastWordAt + 350) - lastWordAt;
        output.WriteLine(
            Invariant($"{model}: safe {ms:0.0} ms after the host's last frame began, with {board.Motors} motors moving")
        );
        Assert.InRange(ms, 400, 500);
        Assert.Equal(BoardState.HeartbeatLost, (BoardState)board.Must(BoardCommand.Ping)[0]);
    }

    [Theory]
    [InlineData("uno", 2)]
    [InlineData("mega", 5)]
    [InlineData("mega", 9)]
    public void The_emergency_stop_ends_in_the_safe_state_within_10_ms_whatever_the_board_is_doing(
        string model,
        int steppers
    )
    {
        const int Presses = 12;
        var rng = new Rng(steppers);
        using AvrBoard board = Requests.Armed(model, steppers);
        double worstMs = 0;
        for (int press = 0; press < Presses; press++)
        {
            board.Must(BoardCommand.Move, board.Targets(_ => 5000));
            board.Run(100);

            // The stop falls somewhere in the two slowest commands, with every motor at full speed.
            board.Feed([
                .. board.NextFrame(BoardCommand.Latch, board.Words((_, _) => 1)),
                .. board.NextFrame(BoardCommand.Sample, 0, 64),
            ]);
            board.Run((board.Lanes * 0.75) + (press * 0.6) + rng.Uniform(0, 0.6));
            double pressedAt = board.NowMs;
            board.Tell($"stop 1");
            board.Run(120);
            board.Tell($"stop 0");
            board.Run(80);
            worstMs = Math.Max(worstMs, SafeAt(board, steppers, pressedAt - 10) - pressedAt);
            Assert.Equal(BoardState.StopTripped, (BoardState)board.Must(BoardCommand.Ping)[0]);
            board.Rearm(steppers);
        }

        output.WriteLine(
            Invariant(
                $"{model}, {steppers} steppers at 4000 steps/s: "
                    + $"safe at most {worstMs:0.00} ms after the emergency stop, in {Presses} presses"
            )
        );
        Assert.InRange(worstMs, 0, 10);
    }

    [Fact]
    public void A_spike_on_the_stop_input_is_no_stop()
    {
        using AvrBoard board = Requests.Armed("uno", 1);
        board.Tell($"stop 1");
        board.Run(0.3);
        board.Tell($"stop 0");
        Assert.Equal(BoardState.Armed, (BoardState)board.Must(BoardCommand.Ping)[0]);
    }

    [Fact]
    public void A_goodbye_leaves_the_beam_set_and_the_emergency_stop_still_mutes_it()
    {
        using AvrBoard board = Requests.Armed("uno", 1);
        board.Must(BoardCommand.Goodbye);
        board.Run(2000);
        PinEvent[] events = board.TakeEvents();
        Assert.All(events, seen => Assert.Equal("pulse", seen.Kind));
        Assert.InRange(events.Length, 4 * 100, 4 * 102);

        board.Tell($"stop 1");
        board.Run(10);
        Assert.True(IsMuting(board, Assert.Single(board.TakeEvents(), seen => seen.Kind == "latch")));
    }

    [Fact]
    public void A_board_that_resets_mutes_from_its_own_memory()
    {
        using AvrBoard board = Requests.Armed("uno", 1);
        board.Tell($"reset 0");
        board.Run(100);
        Assert.True(IsMuting(board, Assert.Single(board.TakeEvents(), seen => seen.Kind == "latch")));
    }

    [Fact]
    public void Ten_thousand_damaged_frames_move_nothing()
    {
        const int Frames = 10_000;
        const int Batch = 50;
        var rng = new Rng(1);
        using AvrBoard board = Requests.Armed("uno", 2);
        byte[] before = board.Must(BoardCommand.Motors);
        for (int sent = 0; sent < Frames; sent += Batch)
        {
            // Whole, each would be carried out: the board is kept armed, and their numbers are the next ones.
            byte[] bytes = [.. Enumerable.Range(0, Batch).SelectMany(_ => Damaged(RandomOrder(board, rng), rng))];
            board.Feed(bytes);
            board.Run((bytes.Length * 0.094) + 5);
            Assert.Empty(board.TakeSent());
            Assert.Equal(before, board.Must(BoardCommand.Motors));
        }

        PinEvent[] events = board.TakeEvents();
        int steps = events.Count(seen => seen.Kind == "step");
        int latches = events.Count(seen => seen.Kind == "latch");
        double spread = events.PulseSpreadsUs().Max();
        output.WriteLine(
            Invariant(
                $"uno: {Frames} damaged frames gave no reply, {steps} steps and {latches} latches; "
                    + $"servo pulses stayed within {spread:0.00} us"
            )
        );
        Assert.Equal((0, 0), (steps, latches));
        Assert.InRange(spread, 0, 1);

        // The same orders, undamaged, do move things.
        for (int order = 0; order < 12; order++)
            board.Feed(RandomOrder(board, rng));
        board.Run(200);
        events = board.TakeEvents();
        Assert.Equal(["latch", "pulse", "step"], events.Select(seen => seen.Kind).Distinct().Order());
        Assert.InRange(events.PulseSpreadsUs().Max(), 10, 2000);
    }

    private static byte[] RandomOrder(AvrBoard board, Rng rng) =>
        rng.Below(4) switch
        {
            0 => board.NextFrame(BoardCommand.Move, [(byte)rng.Below(3), .. BoardFields.U32(2000 + rng.Below(3000))]),
            1 => board.NextFrame(BoardCommand.Move, [3, .. BoardFields.U32(100 + rng.Below(3000))]),
            2 => board.NextFrame(BoardCommand.Home, 4),
            _ => board.NextFrame(
                BoardCommand.Latch,
                [(byte)rng.Below(2), (byte)rng.Below(4), .. BoardFields.U16(rng.Below(65_536))]
            ),
        };

    /// <summary>
    /// Flips bits, loses bytes, adds bytes or overwrites a burst, until what is between the delimiters is no longer
    /// whole.
    /// </summary>
    private static List<byte> Damaged(byte[] frame, Rng rng)
    {
        List<byte> bytes = [.. frame];
        do
        {
            int at = rng.Below(bytes.Count);
            int span = Math.Min(1 + rng.Below(4), bytes.Count - at);
            int how = rng.Below(4);
            if (how == 0)
                bytes[at] ^= (byte)(1 << rng.Below(8));
            if (how is 1 or 2 && span < bytes.Count)
                bytes.RemoveRange(at, span);
            if (how is 2 or 3)
                bytes.InsertRange(at, Enumerable.Range(0, span).Select(_ => (byte)rng.Below(256)));
        } while (rng.Below(3) == 0 || bytes.ToArray().AsSpan().IndexOf(frame.AsSpan(1..^1)) >= 0);

        // The next frame's first byte must not be able to mend this one.
        return [.. bytes, 0xC0];
    }

    private static bool IsMuting(AvrBoard board, PinEvent latch) =>
        latch.Values[board.Lanes..].All(word => word == Requests.SafeWord);

    /// <summary>
    /// When the last step was made and the safe words were latched. Every motor must have been moving at
    /// <paramref name="movingAtMs"/>. A servo's pin has a pulse only every 20 ms, so its width must be steady from the
    /// first pulse that can show it.
    /// </summary>
    private static double SafeAt(AvrBoard board, int steppers, double movingAtMs)
    {
        PinEvent[] events = board.TakeEvents();
        PinEvent[] steps = [.. events.Where(seen => seen.Kind == "step")];
        PinEvent latch = events.Last(seen => seen.Kind == "latch");
        Assert.True(IsMuting(board, latch));
        Assert.Equal(steppers, steps.Where(step => step.AtMs > movingAtMs).DistinctBy(step => step.Values[0]).Count());
        double safeAt = Math.Max(latch.AtMs, steps[^1].AtMs);

        double[] held = events.Where(seen => seen.AtMs > safeAt + 25).PulseSpreadsUs();
        Assert.Equal(board.Motors - steppers, held.Length);
        Assert.All(held, spread => Assert.InRange(spread, 0, 1));
        Assert.All(events.PulseSpreadsUs(), spread => Assert.InRange(spread, 20, 250));
        return safeAt;
    }
}
