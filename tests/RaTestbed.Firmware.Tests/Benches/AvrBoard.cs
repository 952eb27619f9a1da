using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using RaTestbed.Devices;

namespace RaTestbed.Firmware.Tests;

/// <summary>
/// Something seen on the pins: a pulse (motor, cycles), a step (motor, +-1) or a latch (each chip's last 16 bits).
/// </summary>
internal sealed record PinEvent(string Kind, double AtMs, int[] Values);

/// <summary>
/// The firmware's binary in simavr, through firmware-protocol/sim. As a clock, it tells the board's own time.
/// </summary>
internal sealed class AvrBoard : TimeProvider, IDisposable
{
    public const int CyclesPerUs = 16;

    private readonly Process process;
    private readonly Thread reader;
    private readonly Lock gate = new();
    private readonly BlockingCollection<string> answers = [];
    private readonly ConcurrentQueue<PinEvent> events = new();
    private readonly ConcurrentQueue<string> sent = new();
    private readonly ConcurrentQueue<string> violations = new();
    private long cycles;
    private byte sequence;

    public AvrBoard(string model, bool behindBootloader = false)
    {
        Outside.Require("avr-gcc", "gcc-avr");
        Assert.SkipUnless(
            Directory.Exists("/usr/include/simavr"),
            "simavr's library is not installed (Debian package libsimavr-dev)."
        );
        Make.Run("all", "sim");
        (Motors, Lanes) = model == "uno" ? (5, 4) : (9, 8);
        string[] bootloader = behindBootloader ? [StockBootloader(model)] : [];
        process = Tool.Start(
            Path.Combine(Make.Folder, "build/board-sim"),
            Make.Folder,
            [model, $"build/{model}.elf", .. bootloader]
        );
        (reader = new Thread(Read) { IsBackground = true }).Start();
        Port = Answer();
        Run(0);
        TakeSent();
    }

    public string Port { get; }

    public int Motors { get; }

    public int Lanes { get; }

    public Action<PinEvent> OnEvent { get; set; } = _ => { };

    public Func<double> DetectorMv { get; set; } = () => 0;

    public double NowMs => GetTimestamp() / (1000.0 * CyclesPerUs);

    public override long TimestampFrequency => CyclesPerUs * 1_000_000;

    public override long GetTimestamp() => Interlocked.Read(ref cycles);

    /// <summary>One of the commands that sim/main.c lists.</summary>
    public void Tell(FormattableString command)
    {
        lock (gate)
        {
            WriteLine(FormattableString.Invariant(command));
            Answer();
        }

        Assert.Empty(violations);
    }

    public void Run(double ms) => Tell($"run {(long)(1000 * ms)}");

    public void Feed(byte[] bytes) => Tell($"feed {Convert.ToHexString(bytes)}");

    public byte[] NextFrame(BoardCommand command, params byte[] payload) =>
        new BoardFrame(++sequence, (byte)command, payload).Encode();

    /// <summary>Has a request carried out, and returns the reply's flags and data.</summary>
    public byte[] Must(BoardCommand command, params byte[] payload)
    {
        TakeSent();
        Feed(NextFrame(command, payload));
        Run(20);
        var parser = new BoardFrame.Parser();
        BoardFrame reply = TakeSent().Select(parser.Take).OfType<BoardFrame>().Last();
        Assert.Equal((sequence, BoardResult.Ok), (reply.Sequence, (BoardResult)reply.Payload[0]));
        return reply.Payload[1..];
    }

    public byte[] TakeSent() => Convert.FromHexString(string.Concat(Drain(sent)));

    public PinEvent[] TakeEvents() => [.. Drain(events)];

    public void Dispose()
    {
        process.Kill();
        reader.Join();
        process.Dispose();
        answers.Dispose();
    }

    /// <summary>The file that Arduino's boards.txt names for the model.</summary>
    private static string StockBootloader(string model) =>
        Outside.Require(
            "/usr/share/arduino/hardware/arduino/avr/bootloaders/"
                + (model == "uno" ? "optiboot/optiboot_atmega328.hex" : "stk500v2/stk500boot_v2_mega2560.hex"),
            "arduino-core-avr"
        );

    private static IEnumerable<T> Drain<T>(ConcurrentQueue<T> queue)
    {
        while (queue.TryDequeue(out T? next))
            yield return next;
    }

    private string Answer() =>
        answers.TryTake(out string? answer, TimeSpan.FromMinutes(2))
            ? answer
            : throw new InvalidOperationException(
                $"board-sim stopped: {(process.HasExited ? process.StandardError.ReadToEnd() : "no answer")}"
            );

    private void WriteLine(string line)
    {
        lock (process)
            process.StandardInput.BaseStream.Write(Encoding.ASCII.GetBytes(line + "\n"));
    }

    private void Read()
    {
        while (process.StandardOutput.ReadLine() is { } line)
        {
            string[] words = line.Split(' ');
            if (words is ["port", string port])
                answers.Add(port);
            else if (words is [not "Loaded" and string kind, string at, .. string[] rest] && at.All(char.IsAsciiDigit))
                Handle(kind, long.Parse(at, CultureInfo.InvariantCulture), rest);
        }

        answers.CompleteAdding();
    }

    private void Handle(string kind, long now, string[] rest)
    {
        Interlocked.Exchange(ref cycles, now);
        switch (kind)
        {
            case "ok":
                answers.Add(kind);
                break;
            case "sent":
                sent.Enqueue(rest[0]);
                break;
            case "violation":
                violations.Enqueue(string.Join(' ', rest));
                break;
            case "sample":
                WriteLine(Invariant($"mv {DetectorMv()}"));
                break;
            case "pulse" or "step" or "latch":
                var seen = new PinEvent(
                    kind,
                    NowMs,
                    [.. rest.Select(word => int.Parse(word, CultureInfo.InvariantCulture))]
                );
                OnEvent(seen);
                events.Enqueue(seen);
                break;
        }
    }
}
