using System.Text;
using System.Text.RegularExpressions;
using RaTestbed.Core;
using RaTestbed.Files;
using RaTestbed.Routines;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>
/// An example rig is calibrated and run through its real drivers, and judged by the simulator's true state.
/// </summary>
public abstract class LongEndToEndTests(string file) : IJournal
{
    IReadOnlyList<Reading> IJournal.Earlier => [];

    [Fact(Explicit = true)]
    [Trait("Category", "Long")]
    public void It_calibrates_and_passes_a_run_over_its_serial_ports() => CalibrateAndRun(toml => toml);

    void IJournal.Append(Reading reading) { }

    protected void CalibrateAndRun(Func<string, string> change)
    {
        using VirtualBench bench = new VirtualBench(
            change(Encoding.UTF8.GetString(RigExamples.Get(Path.GetFileNameWithoutExtension(file)).Toml))
        ).Connected();
        CalibrationResult calibrated = Calibrator.Calibrate(
            new Experiment(bench.Rig, this, _ => { }, 1, Patience),
            new CalibrateOptions(),
            null
        );
        Assert.True(calibrated.Verdict == Verdict.Pass, string.Join(' ', calibrated.Reasons));
        RunOptions options = new(new Scene([60], [Sector.At(120)]));
        RunResult run = BeamRun.Run(
            new Experiment(bench.Rig, this, _ => { }, 1, Patience),
            calibrated.Calibration!,
            options
        );
        double signal = bench.Array.TrueGainDb(60);
        double leak = bench.Array.TrueGainDb(120);
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{file}: {run.Verdict}, true gains {signal:0.00} and {leak:0.00} dB\n{bench.Incidents}"
        );

        Assert.Equal(Verdict.Pass, run.Verdict);
        Assert.InRange(signal, 8 + (10 * Math.Log10(bench.Rig.Layout.Count)) - 2, 30);
        Assert.InRange(leak, -300, -10);
        Assert.Equal(0, bench.Array.ReadingsWhileMoving);

        // Our own board also refuses when a busy machine has let its heartbeat lapse, and the rig recovers from that.
        Assert.All(bench.Served.Ports.Values.Where(port => port.Device is not VirtualBoard), port =>
            Assert.Equal(0, port.Device.Refused)
        );
    }
}

/// <summary>The same among the ordinary tests too.</summary>
public abstract partial class EndToEndTests(string file) : LongEndToEndTests(file)
{
    /// <summary>
    /// A serial round trip takes a millisecond, so the ordinary test carries the same bytes over sockets.
    /// </summary>
    [Fact]
    public void It_calibrates_and_passes_a_run() =>
        CalibrateAndRun(toml => SerialPort().Replace(toml, "address = \"tcp://127.0.0.1:1\""));

    [GeneratedRegex("address = \"/dev/[^\"]*\"")]
    private static partial Regex SerialPort();
}

public sealed class DynamixelLabEndToEndTests() : EndToEndTests("dynamixel-lab.toml");

public sealed class TextBoardEndToEndTests() : EndToEndTests("text-board.toml");

public sealed class MaestroTinySaEndToEndTests() : EndToEndTests("maestro-tinysa.toml");
