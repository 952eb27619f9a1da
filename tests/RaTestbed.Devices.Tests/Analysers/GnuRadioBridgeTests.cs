using System.Diagnostics;
using RaTestbed.Core;
using RaTestbed.Files;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class GnuRadioBridgeTests
{
    /// <summary>
    /// A signal source stands for the USRP, which is never looked for. Each line of input sets the array's gain, and a
    /// change takes 100 ms to come through, as samples do from a radio's buffers. It notes each tuning, and its time.
    /// </summary>
    private const string StandIn = """
        import cmath, math, sys, threading
        from gnuradio import analog, blocks, gr, uhd
        import gnuradio_bridge

        rate = 100_000
        array = blocks.multiply_const_cc(1)
        tuned = []

        class Radio(gr.hier_block2):
            def __init__(self, device, stream):
                streams = len(stream.channels)
                outputs = gr.io_signature(streams, streams, gr.sizeof_gr_complex)
                super().__init__("radio", gr.io_signature(0, 0, 0), outputs)
                carrier = analog.sig_source_c(rate, analog.GR_COS_WAVE, 1234, 0.5)
                paced = blocks.throttle(gr.sizeof_gr_complex, rate)
                buffers = [blocks.delay(gr.sizeof_gr_complex, rate // 10) for _ in range(2)]
                self.connect(carrier, paced, array, buffers[0], (self, 0))
                self.connect(paced, buffers[1], (self, 1))
                self.due = None

            def set_samp_rate(self, rate): pass
            def set_gain(self, gain, chan): pass
            def get_time_now(self): return uhd.time_spec(5.0)
            def set_command_time(self, time): self.due = time.get_real_secs()
            def clear_command_time(self): self.due = None
            def set_center_freq(self, request, chan): tuned.append((request.target_freq, chan, self.due))
            def get_center_freq(self, chan): return min(tuned[-1][0], 6e9)

        assert all(hasattr(uhd.usrp_source, name) for name in vars(Radio) if name[0] != "_")
        uhd.usrp_source = Radio
        sys.argv[1:] = ["--port", "0", "--samples", "1000", "--latency-ms", "500"]
        threading.Thread(target=gnuradio_bridge.main, daemon=True).start()
        for line in sys.stdin:
            db, degrees = map(float, line.split())
            array.set_k(cmath.rect(10 ** (db / 20), math.radians(degrees)))
            print(tuned, flush=True)
        """;

    /// <summary>
    /// The bridge's block is fed by hand, so GNU Radio is not needed. Each line is a ratio in dB, or a refusal.
    /// </summary>
    private const string Readings = """
        import sys, types
        import numpy as np
        block = type("Block", (), {"__init__": lambda *_: None})
        sys.modules["gnuradio"] = types.SimpleNamespace(gr=types.SimpleNamespace(sync_block=block))
        import gnuradio_bridge as bridge

        rng, count = np.random.default_rng(2), 10_000
        def noise(size, taps=1):
            return size * np.convolve(rng.normal(size=count) + 1j * rng.normal(size=count), np.ones(taps), "same")
        def read(array, reference, *expected):
            ratio = bridge.Ratio()
            def fed(timeout): return ratio.work([array, reference], []) > 0
            ratio.done.wait = fed
            try:
                print(round(20 * np.log10(abs(ratio.measure(count, *expected)))))
            except bridge.NoReading:
                print("refused")

        carrier = 0.1 * np.exp(0.3j * np.arange(count))
        read(noise(0.02), noise(0.02))
        read(noise(0.02, taps=20), noise(0.02, taps=20))
        read(1e-3 * carrier, 1e-3 * carrier)
        read(carrier / 10, np.where(np.arange(count) < count / 2, carrier, 0))
        read(carrier / 1000 + noise(2e-4), carrier + noise(2e-4))
        modulated = noise(0.1)
        read(modulated / 10, modulated, bridge.Reference(steady=False))
        """;

    [Fact]
    public void Noise_or_a_spur_is_no_reference_and_a_null_under_the_noise_is_still_read()
    {
        Outside.Require("f2py3", "python3-numpy");
        Finished python = Tool.Finish(
            Tool.Start("/usr/bin/python3", Checkout.PathOf("docs/examples"), "-B", "-c", Readings)
        );
        Assert.True(python.Status == 0, python.Errors);
        Assert.Equal("refused refused refused refused -60 -20", python.Output.ReplaceLineEndings(" ").Trim());
    }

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
            toml = toml.Replace("tcp://127.0.0.1:5026", address);
            using (LoadedRig earlier = RigFile.Load(RigSource.OfText(toml), new RigEnvironment()))
                earlier.Parts.Receiver.Device.Connect(Patience);
            using LoadedRig rig = RigFile.Load(RigSource.OfText(toml), new RigEnvironment());
            IReceiver radio = rig.Parts.Receiver.Device;
            Assert.Equal("GNU Radio bridge", radio.Connect(Patience));
            var rng = new Rng(1);
            for (int i = 0; i < 6; i++)
            {
                int db = -rng.Below(70);
                int degrees = rng.Below(340) - 170;
                await bridge.StandardInput.WriteLineAsync(FormattableString.Invariant($"{db} {degrees}"));

                // Both channels at one moment, and not again for the second client.
                Assert.Equal(
                    "[(2400000000.0, 0, 5.2), (2400000000.0, 1, 5.2)]",
                    await bridge.StandardOutput.ReadLineAsync(Patience)
                );
                ReceivedSignal signal = radio.Read(Patience);
                Assert.Equal(db, signal.LevelDbm, 0.01);
                Assert.Equal(degrees, signal.PhaseDeg!.Value, 0.1);
            }

            rig.Dispose();
            using LoadedRig beyond = RigFile.Load(RigSource.OfText(toml.Replace("2.4e9", "7e9")), new RigEnvironment());
            Assert.Contains(
                "tuned to 6000000000 Hz",
                Assert.Throws<DeviceException>(() => beyond.Parts.Receiver.Device.Connect(Patience)).Message
            );
        }
        finally
        {
            bridge.Kill();
        }
    }
}
