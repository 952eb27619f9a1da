using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

internal static class Phases
{
    /// <summary>A rig with no [source], whose receiver is behind a socket.</summary>
    public static string Alone(string receiver, string link = Calm, string frequency = "2.4e9") =>
        Toml(receiver: receiver, link: link, address: NanoVnaTests.Socket, frequency: frequency)
            .Replace("[source]\ndriver = \"sim\"\n", "", StringComparison.Ordinal);

    /// <summary>Takes readings at random settings, and holds level and phase to the array's state after each.</summary>
    public static void MeasurePhasesTruly(this VirtualBench bench, int count, long seed = 1)
    {
        var rng = new Rng(seed);
        for (int i = 0; i < count; i++)
            AssertTrue(bench.Array, bench.Rig.Measure(RandomSetting(rng), Patience).Signal);
    }

    public static void AssertTrue(SimulatedArray array, ReceivedSignal signal)
    {
        Assert.Equal(array.TrueDbm(array.Probe.TrueDeg), signal.LevelDbm, 0.01);
        Assert.Equal(0, Units.WrapDeg(signal.PhaseDeg!.Value - array.Read().PhaseDeg!.Value), 0.1);
    }

    public static ReceivedSignal SignalOf(Complex s21) =>
        new(20 * Math.Log10(s21.Magnitude), double.RadiansToDegrees(s21.Phase));
}
