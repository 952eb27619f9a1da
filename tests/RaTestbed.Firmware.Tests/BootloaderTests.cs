using RaTestbed.Devices;
using RaTestbed.Files;

namespace RaTestbed.Firmware.Tests;

/// <summary>The binaries behind the bootloaders that Arduinos are sold with.</summary>
public sealed class BootloaderTests(ITestOutputHelper output)
{
    private const double StepMs = 20;

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("uno")]
    [InlineData("mega")]
    public void The_driver_s_waits_outlast_the_bootloader(string model)
    {
        using var board = new AvrBoard(model, behindBootloader: true);
        double undisturbedMs = UntilReadyMs(board);

        // Optiboot hears nothing while it flashes its LED, and the Mega stays longest after a late byte.
        board.Tell($"reset 0");
        board.Run(undisturbedMs / 2);
        board.Feed(board.NextFrame(BoardCommand.Hello));
        double afterHelloMs = UntilReadyMs(board);

        output.WriteLine(
            Invariant(
                $"{model}: the firmware starts {undisturbedMs:0} ms after a reset, "
                    + $"or {afterHelloMs:0} ms after a HELLO to the bootloader"
            )
        );
        Assert.InRange(undisturbedMs, 500, Bootloader.Silence.TotalMilliseconds);
        Assert.InRange(afterHelloMs, model == "mega" ? 3500 : 0, Board.BootMs);
        board.Must(BoardCommand.Hello);
    }

    [Fact]
    public async Task A_Mega_that_its_port_resets_hears_nothing_until_its_firmware_runs()
    {
        using var board = new AvrBoard("mega", behindBootloader: true);

        // A port that has just been plugged in has HUPCL set, and a pseudo-terminal has not.
        Assert.Equal(
            0,
            Tool.Finish(Tool.Start(Outside.Require("stty", "coreutils"), ".", "-F", board.Port, "hupcl")).Status
        );
        string text = File.ReadAllText(Checkout.PathOf($"hil-configs/{AvrRig.Servos}"))
            .Replace("\"/dev/ttyACM0\"", $"\"{board.Port}\"\ntimeout_ms = 5000\nretries = 0", StringComparison.Ordinal);
        using LoadedRig loaded = RigFile.Load(RigSource.OfText(text), new());
        Link link = Link.AllOf(loaded.Rig.Host).Single();
        link.Connect(Token);
        Task<string> connecting = Task.Factory.StartNew(
            () => loaded.Parts.Receiver.Device.Connect(Token),
            Token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

        // The board's time stands still meanwhile, so an early HELLO would fall on the bootloader.
        await Task.Delay(300, Token);
        board.Run(1000);

        Assert.StartsWith("Arduino Mega", await connecting, StringComparison.Ordinal);
    }

    private static double UntilReadyMs(AvrBoard board)
    {
        double ms = 0;
        var parser = new BoardFrame.Parser();
        for (; ms < 20_000 && !board.TakeSent().Any(next => parser.Take(next) is { Command: 0x80 }); ms += StepMs)
            board.Run(StepMs);
        return ms;
    }
}
