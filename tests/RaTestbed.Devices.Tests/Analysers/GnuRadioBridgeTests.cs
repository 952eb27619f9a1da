using System.Diagnostics;
using RaTestbed.Core;
using RaTestbed.Files;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class GnuRadioBridgeTests
{
    /// <summary>
    /// A signal source stands for the radio. Each line of input sets the array's gain, and a change takes 100 ms to
    /// come through, as samples do from a radio's buffers.
    /// </summary>
    private const string StandIn = """
        import cmath, math, sys, threading
        from gnuradio import analog, blocks, gr
        import gnuradio_bridge

        rate = 100_000
        graph = gr.top_block()
        carrier = analog.sig_source_c(rate, analog.GR_COS_WAVE, 1234, 0.5)
        paced = blocks.throttle(gr.sizeof_gr_complex, rate)
        array = blocks.multiply_const_cc(1)
        buffers = [blocks.delay(gr.sizeof_gr_complex, rate // 10) for _ in range(2)]
        graph.connect(carrier, paced, array, buffers[0])
        graph.connect(paced, buffers[1])
        tuned = []
        settings = (graph, *buffers, tuned.append, 0, 1000, 0.5)
        threading.Thread(target=gnuradio_bridge.serve, args=settings, daemon=True).start()
        for line in sys.stdin:
            db, degrees = map(float, line.split())
            array.set_k(cmath.rect(10 ** (db / 20), math.radians(degrees)))
            print(tuned, flush=True)
        """;

    [Fact(Explicit = true, Timeout = 120_000)]
    [Trait("Category", "Long")]
    public async Task The_example_rig_reads_each_new_gain_through_the_bridge()
    {
        // Debian's GNU Radio is installed for the Python beside it.
        string python = Path.Combine(
            Path.GetDirectoryName(Outside.Require("gnuradio-config-info", "gnuradio"))!,
            "python3"
        );
        using var scratch = new Scratch();
        ProcessStartInfo start = new(python, ["-B", "-c", StandIn])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["PYTHONPATH"] = Checkout.PathOf("docs/examples"), ["HOME"] = scratch.Folder },
        };
        using Process bridge = Process.Start(start)!;
        try
        {
            string address = (await bridge.StandardOutput.ReadLineAsync(Patience))!;
            string toml = await File.ReadAllTextAsync(Checkout.PathOf("hil-configs/gnuradio.toml"), Patience);
            using LoadedRig rig = RigFile.Load(
                RigSource.OfText(toml.Replace("tcp://127.0.0.1:5026", address)),
                new RigEnvironment()
            );
            IReceiver radio = rig.Parts.Receiver.Device;
            Assert.Equal("GNU Radio bridge", radio.Connect(Patience));
            var rng = new Rng(1);
            for (int i = 0; i < 6; i++)
            {
                int db = -rng.Below(70);
                int degrees = rng.Below(340) - 170;
                await bridge.StandardInput.WriteLineAsync(FormattableString.Invariant($"{db} {degrees}"));
                Assert.Equal("[2400000000.0]", await bridge.StandardOutput.ReadLineAsync(Patience));
                ReceivedSignal signal = radio.Read(Patience);
                Assert.Equal(db, signal.LevelDbm, 0.01);
                Assert.Equal(degrees, signal.PhaseDeg!.Value, 0.1);
            }
        }
        finally
        {
            bridge.Kill();
        }
    }
}
