using System.Globalization;
using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public sealed class FrozenReceiverTests : IDisposable
{
    private readonly VirtualBench bench = new VirtualBench(
        Toml(receiver: Meter, address: "tcp://127.0.0.1:1")
    ).Connected();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void A_receiver_that_freezes_in_mid_job_ends_it()
    {
        Sweep(30, 10, 7);
        Shows(_ => -31.2);
        DeviceException fault = Assert.Throws<DeviceException>(() => Sweep(91, 1, 8));
        Assert.Contains("exactly -31.20 dBm at the last 8 settings", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_receiver_that_was_frozen_all_along_fails_the_job()
    {
        Shows(_ => -40);
        Sweep(60, 5, 13);
        Assert.Contains(
            "stale",
            Assert.Throws<DeviceException>(bench.Rig.ConcludeReadings).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void One_level_throughout_that_may_be_a_floor_is_reported_and_kept()
    {
        Shows(_ => -100);
        Sweep(60, 5, 13);
        Assert.Contains(
            "every reading was exactly -100.00 dBm",
            bench.Rig.ConcludeReadings(),
            StringComparison.Ordinal
        );
    }

    /// <summary>The pair reads -31 dBm at broadside, and under -45 dBm within 30 degrees of either end.</summary>
    [Theory]
    [InlineData(1, -200, 85, 0.25)]
    [InlineData(10, -200, 0, 4)]
    [InlineData(0.01, -45, 0, 2)]
    [InlineData(0.01, -45, 100, 2)]
    public void Rounding_and_a_floor_raise_no_alarm_and_leave_the_setting_as_it_was(
        double stepDb,
        double floorDbm,
        double fromDeg,
        double stepDeg
    )
    {
        Shows(dbm => Math.Max(floorDbm, stepDb * Math.Round(dbm / stepDb)));
        Sweep(fromDeg, stepDeg, 40);
        Assert.Null(bench.Rig.ConcludeReadings());
        Assert.Empty(bench.Incidents);
    }

    private void Shows(Func<double, double> level) =>
        ((VirtualInstrument)bench.Port.Device).Spoil = reading =>
            level(double.Parse(reading, CultureInfo.InvariantCulture)).ToString("0.00", CultureInfo.InvariantCulture);

    private void Sweep(double fromDeg, double stepDeg, int count)
    {
        for (int i = 0; i < count; i++)
        {
            bench.Rig.Measure(
                new(new Source(fromDeg + (i * stepDeg)), new Pose([0, 0]), new Codes([0, 0], [0, 0])),
                Patience
            );
            Assert.True(bench.Array.SourceOn);
            Assert.Equal([0, 0], bench.Array.AttenuatorCodes);
        }
    }
}
