using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>
/// Each mishap befalls a reply of each driver. Every later reading must still be of the state that was asked for.
/// </summary>
public abstract class ReplyFaultTests(string toml, string request, bool endsInTerminator = true)
{
    [Theory]
    [InlineData(nameof(Mishap.Lost))]
    [InlineData(nameof(Mishap.Late))]
    [InlineData(nameof(Mishap.Split))]
    [InlineData(nameof(Mishap.SplitLate))]
    [InlineData(nameof(Mishap.Garbled))]
    [InlineData(nameof(Mishap.NoTerminator))]
    [InlineData(nameof(Mishap.DoubledTerminator))]
    public void The_job_goes_on_and_the_retry_is_reported(string name)
    {
        Mishap mishap = Enum.Parse<Mishap>(name);
        using VirtualBench bench = new VirtualBench(toml.Replace(Calm, Hasty, StringComparison.Ordinal)).Connected();
        bench.MeasureTruly(1);
        bench.Once(mishap, request);
        bench.MeasureTruly(3, seed: 2);
        if (mishap is Mishap.Lost or Mishap.Garbled || (mishap == Mishap.NoTerminator && endsInTerminator))
            Assert.NotEmpty(bench.Incidents);
        Assert.Equal(0, bench.Port.Device.Refused);
    }

    [Fact]
    public void A_pulled_cable_is_waited_for_and_all_is_set_again()
    {
        using VirtualBench bench = new VirtualBench(toml).Connected();
        bench.MeasureTruly(1);
        bench.Port.Unplug();
        var plugging = new Thread(() =>
        {
            SpinWait.SpinUntil(
                () => bench.Incidents.Contains("broke", StringComparison.Ordinal),
                TimeSpan.FromSeconds(30)
            );
            bench.Port.Plug();
        });
        plugging.Start();

        // The same setting again: only a rig that knows of the loss sends anything.
        bench.MeasureTruly(1);
        plugging.Join();
        Assert.Contains("broke", bench.Incidents, StringComparison.Ordinal);
    }

    [Fact]
    public void A_cancellation_between_query_and_reply_leaves_the_link_fit_to_stop_and_to_go_on()
    {
        using VirtualBench bench = new VirtualBench(toml).Connected();
        bench.MeasureTruly(1);
        using CancellationTokenSource job = new();
        bench.Port.Lateness = TimeSpan.FromMilliseconds(60);
        bench.Port.Mishaps = text =>
        {
            if (job.IsCancellationRequested || !text.Contains(request, StringComparison.Ordinal))
                return Mishap.None;
            job.Cancel();
            return Mishap.Late;
        };
        Assert.ThrowsAny<OperationCanceledException>(() => bench.Rig.Measure(RandomSetting(new(2)), job.Token));
        Assert.Empty(bench.Rig.MakeSafe());
        Assert.Equal([63, 63], bench.Array.AttenuatorCodes);
        Assert.False(bench.Array.SourceOn);
        bench.MeasureTruly(2, seed: 3);
    }
}

public sealed class TextSettingFaultTests() : ReplyFaultTests(Toml(TextMotors, TextShifters), "PHASE");

public sealed class TextPositionFaultTests() : ReplyFaultTests(Toml(TextMotors, TextShifters), "ROT?");

public sealed class ScpiSocketFaultTests()
    : ReplyFaultTests(Toml(receiver: Meter, address: "tcp://127.0.0.1:1"), "READ?");

public sealed class ScpiSerialFaultTests()
    : ReplyFaultTests(Toml(receiver: $"{Meter}\nprofile = \"keysight-n1914a\""), "FETCH");

public sealed class RotctldFaultTests()
    : ReplyFaultTests(Toml(probe: "driver = \"rotctld\"\nlink = \"a\"", address: "tcp://127.0.0.1:1"), "+p");

public sealed class DynamixelFaultTests()
    : ReplyFaultTests(Toml(DynamixelTests.Servos), "\x82\x7A", endsInTerminator: false);

public sealed class MaestroFaultTests() : ReplyFaultTests(Toml(MaestroTests.Servos), "\x90", endsInTerminator: false);

public sealed class TinySaFaultTests()
    : ReplyFaultTests(Toml(receiver: TinySaTests.Analyser), "scan", endsInTerminator: false);
