using RaTestbed.Devices;
using static RaTestbed.Devices.BoardFields;

namespace RaTestbed.Firmware.Tests;

/// <summary>Drives a board frame by frame, with no driver.</summary>
internal static class Requests
{
    public const int SafeWord = 0xA55A;
    public const int HomeStep = 10;

    /// <summary>
    /// An armed board with long, unsafe words on every lane. The last motors are homed steppers, the others servos.
    /// </summary>
    public static AvrBoard Armed(string model, int steppers)
    {
        var board = new AvrBoard(model);
        byte[] motors = [.. Enumerable.Range(0, board.Motors).Select(motor => (byte)motor)];
        board.Must(BoardCommand.Hello);
        board.Must(BoardCommand.SetupWords, [16, 16, .. Enumerable.Repeat(SafeWord, board.Lanes).SelectMany(U16)]);
        foreach (byte motor in motors[..^steppers])
            board.Must(BoardCommand.SetupServo, [motor, .. U16(1000), .. U16(5000), .. U16(1000)]);
        foreach (byte motor in motors[^steppers..])
        {
            board.Tell($"switch {motor} -5 0");
            board.Must(
                BoardCommand.SetupStepper,
                [motor, 0, .. U32(HomeStep), .. U32(50_000), .. U16(400), .. U16(4000), .. U16(1000), .. U16(40_000)]
            );
        }

        board.Rearm(steppers);
        return board;
    }

    public static void Rearm(this AvrBoard board, int steppers)
    {
        board.Must(BoardCommand.Arm);
        board.Must(
            BoardCommand.Home,
            [.. Enumerable.Range(board.Motors - steppers, steppers).Select(motor => (byte)motor)]
        );
        board.Settle();
        board.Must(BoardCommand.Move, board.Targets(motor => motor < board.Motors - steppers ? 1000 : HomeStep));
        board.Must(BoardCommand.Latch, board.Words((bus, lane) => (0x100 * bus) + lane));
        board.Settle();
        board.TakeEvents();
    }

    public static void Settle(this AvrBoard board)
    {
        for (int polls = 0; board.Must(BoardCommand.Motors)[1..].Chunk(5).Any(motor => (motor[0] & 1) == 1); polls++)
        {
            Assert.InRange(polls, 0, 200);
            board.Run(30);
        }
    }

    public static byte[] Targets(this AvrBoard board, Func<int, int> target) =>
        [.. Enumerable.Range(0, board.Motors).SelectMany(motor => (byte[])[(byte)motor, .. U32(target(motor))])];

    public static byte[] Words(this AvrBoard board, Func<int, int, int> word) =>
        [
            .. from bus in Enumerable.Range(0, 2)
            from lane in Enumerable.Range(0, board.Lanes)
            from field in (byte[])[(byte)bus, (byte)lane, .. U16(word(bus, lane))]
            select field,
        ];

    /// <summary>The spread of each servo's pulse widths, in microseconds.</summary>
    public static double[] PulseSpreadsUs(this IEnumerable<PinEvent> events) =>
        [
            .. events
                .Where(seen => seen.Kind == "pulse")
                .GroupBy(seen => seen.Values[0], seen => (double)seen.Values[1] / AvrBoard.CyclesPerUs)
                .Select(widths => widths.Max() - widths.Min()),
        ];
}
