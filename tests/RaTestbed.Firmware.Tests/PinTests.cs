using RaTestbed.Core;
using RaTestbed.Devices;

namespace RaTestbed.Firmware.Tests;

/// <summary>
/// The AVR binary's signals. The harness also checks every step and clock edge against its set-up time.
/// </summary>
public sealed class PinTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("uno", 2)]
    [InlineData("mega", 4)]
    [InlineData("mega", 0)]
    public void Servo_pulses_hold_steady_under_serial_traffic_and_stepping(string model, int steppers)
    {
        using AvrBoard board = Requests.Armed(model, steppers);
        int servos = board.Motors - steppers;
        int Target(int motor) => motor < servos ? 1000 + (101 * motor) : 50_000;
        board.Must(BoardCommand.Move, board.Targets(Target));
        for (int round = 0; round < 100; round++)
        {
            if (round == 40)
                board.TakeEvents();
            board.Feed([
                .. board.NextFrame(BoardCommand.Latch, board.Words((_, _) => round)),
                .. board.NextFrame(BoardCommand.Motors),
            ]);
            board.Feed([.. board.NextFrame(BoardCommand.Sample, 0, 16), .. new byte[100]]);
            board.Run(22);
        }

        PinEvent[] pulses = [.. board.TakeEvents().Where(seen => seen.Kind == "pulse")];
        double worstUs = pulses.Max(pulse =>
            Math.Abs(((double)pulse.Values[1] / AvrBoard.CyclesPerUs) - (Target(pulse.Values[0]) / 2.0))
        );
        output.WriteLine(
            Invariant(
                $"{model}, {servos} servos and {steppers} steppers under traffic: "
                    + $"{pulses.Length} pulses within {worstUs:0.00} us of their widths"
            )
        );
        Assert.InRange(worstUs, 0, 1);
        Assert.Equal(servos, pulses.DistinctBy(pulse => pulse.Values[0]).Count());
        double[] times = [.. pulses.Where(pulse => pulse.Values[0] == 0).Select(pulse => pulse.AtMs)];
        Assert.All(times.Zip(times[1..]), pair => Assert.Equal(20, pair.Second - pair.First, tolerance: 0.002));
    }

    /// <summary>The harness objects if a conversion that sleep began is still under way.</summary>
    [Theory]
    [InlineData("uno")]
    [InlineData("mega")]
    public void A_sample_never_takes_a_conversion_that_sleep_began(string model)
    {
        using var board = new AvrBoard(model) { DetectorMv = () => 1650 };
        board.Must(BoardCommand.Hello);
        for (int lateUs = 0; lateUs < 200; lateUs += 7)
        {
            board.Tell($"run {lateUs}");
            Assert.InRange(BitConverter.ToInt32(board.Must(BoardCommand.Sample, 0, 1), 1), 510, 514);
        }

        // Must allows the 20 ms of the protocol.
        Assert.InRange(BitConverter.ToInt32(board.Must(BoardCommand.Sample, 0, 64), 1), 64 * 510, 64 * 514);
    }

    [Fact]
    public void Nine_steppers_ramp_together_and_make_every_step()
    {
        const int Distance = 2000;
        using AvrBoard board = Requests.Armed("mega", 9);
        board.Must(BoardCommand.Move, board.Targets(_ => Requests.HomeStep + Distance));
        board.Settle();

        // From 400 to 4000 steps/s at 40,000 steps/s^2 takes 90 ms and 198 steps. The first step comes after 2.2 ms of
        // that.
        PinEvent[] events = board.TakeEvents();
        foreach (int motor in Enumerable.Range(0, 9))
        {
            PinEvent[] steps = [.. events.Where(seen => seen.Values[0] == motor)];
            Assert.Equal((Distance, Distance), (steps.Length, steps.Sum(step => step.Values[1])));
            Assert.Equal(90 - 2.2, steps[197].AtMs - steps[0].AtMs, tolerance: 1);
            Assert.Equal(90 + ((Distance - (2 * 198)) / 4.0) + 90 - 2.2, steps[^1].AtMs - steps[0].AtMs, tolerance: 3);
        }
    }

    [Theory]
    [InlineData("uno")]
    [InlineData("mega")]
    public void One_frame_sets_every_chip_with_one_latch_and_its_repeat_with_none(string model)
    {
        var rng = new Rng(2);
        using AvrBoard board = Requests.Armed(model, 0);
        int[] words = [.. Enumerable.Range(0, 2 * board.Lanes).Select(_ => rng.Below(65_536))];
        byte[] frame = board.NextFrame(
            BoardCommand.Latch,
            board.Words((bus, lane) => words[(bus * board.Lanes) + lane])
        );
        board.Feed([.. frame, .. frame]);
        board.Run(40);
        Assert.Equal(words, Assert.Single(board.TakeEvents(), seen => seen.Kind == "latch").Values);
        Assert.Equal(2, board.TakeSent().Select(new BoardFrame.Parser().Take).Count(reply => reply is not null));
    }
}
