using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Simulation;
using Xunit.Sdk;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>
/// Each test reads a virtual device as a careless driver would, just after a change. It gets the state before that
/// change, and the check that every real driver passes fails.
/// </summary>
public class StaleDataTests
{
    private static readonly Setting Before = new(new Source(90), new Pose([0, 0]), new Codes([0, 0], [0, 0]));
    private static readonly Setting After = new(new Source(90), new Pose([0, 0]), new Codes([0, 20], [0, 6]));

    [Theory]
    [InlineData(new byte[] { 0x18, 0x30, 8 }, 7)]
    [InlineData(new byte[] { 0x20, 0x30, 0, 0x18, 0x30, 1 }, 0)]
    public void A_FIFO_that_is_not_emptied_or_whose_first_point_is_kept_is_caught(byte[] request, int kept)
    {
        using VirtualBench bench = new(Phases.Alone(NanoVnaTests.Analyser));
        AssertCaught(bench, () =>
        {
            Link link = LinkOf(bench);
            link.Write(request, Patience);
            byte[] records = [.. Enumerable.Range(0, 32 * (kept + 1)).Select(_ => link.ReadByte(Patience))];
            return Phases.SignalOf(FifoRecord.Parse(records[^32..]).S21);
        });
    }

    [Fact]
    public void A_shell_that_is_asked_for_its_stored_data_is_caught()
    {
        using VirtualBench bench = new(Phases.Alone(NanoVnaTests.Analyser, frequency: "915e6"));
        ((VirtualNanoVna)bench.Port.Device).IsOriginal = true;
        AssertCaught(bench, () =>
        {
            string line = new InstrumentShell(LinkOf(bench)).Run("data 1", Patience)[0];
            Complex s21 = NanoVnaShell.Point($"1 {line}", 1);
            return Phases.SignalOf(s21);
        });
    }

    [Theory]
    [InlineData("keysight-pna", "CALC1:DATA? SDATA")]
    [InlineData("keysight-pna", "SENS1:SWE:MODE SING;CALC1:DATA? SDATA")]
    [InlineData("keysight-ena", "INIT1;*WAI;CALC1:DATA:SDAT?")]
    [InlineData("rs-znb", "INIT1:IMM;CALC1:DATA? SDAT")]
    public void A_trace_that_is_not_triggered_or_not_waited_for_is_caught(string profile, string request)
    {
        using VirtualBench bench = new(ScpiAnalyserTests.RigWith(profile));
        AssertCaught(bench, () =>
        {
            Link link = LinkOf(bench);
            link.Write(System.Text.Encoding.ASCII.GetBytes($"{request}\n"), Patience);
            return Phases.SignalOf(AnalyserTrace.Parse(new LineReader(link).Read(Patience), points: 4)![0]);
        });
    }

    [Fact]
    public void A_LibreVNA_that_is_triggered_before_it_has_stopped_is_caught()
    {
        using VirtualBench bench = new(ScpiAnalyserTests.RigWith("librevna", "trigger = 'VNA:ACQ:SINGLE TRUE'"));
        AssertCaught(bench, () => bench.Rig.Read(Patience).Signal);
    }

    [Fact]
    public void A_text_receiver_whose_buffer_is_not_discarded_is_caught()
    {
        using VirtualBench bench = new(
            Phases.Alone($"{TextReceiverTests.Detector}\nreply = '{{re}},{{im}}'\nanalyser = true")
        );
        ((VirtualTextBoard)bench.Port.Device).Receiver!.Lag = 1;
        AssertCaught(bench, () => bench.Rig.Read(Patience).Signal);
    }

    private static Link LinkOf(VirtualBench bench) => Link.AllOf(bench.Rig.Host).Single(link => link.Spec.Name == "a");

    private static void AssertCaught(VirtualBench bench, Func<ReceivedSignal> readCarelessly)
    {
        ReceivedSignal earlier = bench.Connected().Rig.Measure(Before, Patience).Signal;
        Phases.AssertTrue(bench.Array, earlier);
        bench.Rig.Apply(After, Patience);

        ReceivedSignal stale = readCarelessly();
        Assert.Equal(earlier.LevelDbm, stale.LevelDbm, 0.01);
        Assert.ThrowsAny<XunitException>(() => Phases.AssertTrue(bench.Array, stale));
    }
}
