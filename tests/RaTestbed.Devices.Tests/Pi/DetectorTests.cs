using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.PiBench;

namespace RaTestbed.Devices.Tests;

public sealed class DetectorTests : IDisposable
{
    private const string Converter = "[receiver]\ndriver = 'ads1115'\ninput = 2\n";
    private const string Ad8318 = Converter + "part = 'ad8318'\n";

    private readonly PiBench bench = new();
    private double volts = 1;
    private Action? onSample;

    public DetectorTests() => bench.Pi.I2c[0x48] = new Ads1115Model(bench.Pi, input =>
        {
            onSample?.Invoke();
            return input == 2 ? volts : 0;
        });

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("part = 'ad8318'", 1.0, -20)]
    [InlineData("part = 'AD8318'", 2.1, -64)]
    [InlineData("part = 'ad8317'", 0.572, -10)]
    [InlineData("part = 'ad8317'\nintercept_dbm = 21", 1.342, -40)]
    [InlineData("part = 'ad8318'\nslope_mv_per_db = -50\noverload_v = 1.1\nmax_v = 4.8", 4.2, -64)]
    public void Volts_become_dBm_by_the_published_line_down_to_the_floor(string keys, double output, double dbm)
    {
        volts = output;

        Assert.Equal(dbm, bench.Connect(Converter + keys).ReadDbm(Token), 0.005);
    }

    [Theory]
    [InlineData(0.5, "overloaded (above -2 dBm)")]
    [InlineData(0.01, "Check its supply")]
    [InlineData(-0.01, "Check its supply")]
    [InlineData(3.3, "more than it gives with no signal")]
    public void A_voltage_off_the_law_is_a_fault_and_not_a_reading(double output, string problem)
    {
        Rig rig = bench.Connect(Ad8318);
        volts = output;

        Assert.Contains(problem, Assert.Throws<DeviceException>(() => rig.ReadDbm(Token)).Message);
    }

    [Fact]
    public void Each_reading_is_a_conversion_of_its_own()
    {
        Rig rig = bench.Connect(Ad8318);
        foreach (double dbm in new[] { -30, -10, -50 })
        {
            volts = (20 - dbm) * 0.025;
            bench.Sent.Clear();
            Assert.Equal(dbm, rig.ReadDbm(Token), 0.005);

            // Start, input 2, 4.096 V, single shot; 128 a second, comparator off.
            Assert.Equal("01E383", bench.Sent[0]);
        }
    }

    [Fact]
    public void A_conversion_that_was_abandoned_never_answers_the_next_reading()
    {
        using var cancel = new CancellationTokenSource();
        Rig rig = bench.Connect(Ad8318);
        onSample = cancel.Cancel;
        Assert.Throws<OperationCanceledException>(() => rig.ReadDbm(cancel.Token));

        volts = 1.5;

        Assert.Equal(-40, rig.ReadDbm(Token), 0.005);
    }

    [Fact]
    public void A_lost_transfer_is_repeated_and_recorded_and_a_lost_chip_is_a_fault()
    {
        Rig rig = bench.Connect(Ad8318);
        bench.Pi.DroppedTransfers = 2;
        Assert.Equal(-20, rig.ReadDbm(Token), 0.005);
        Assert.Equal(2, bench.Incidents.Count);

        bench.Pi.I2c.Clear();

        Assert.Contains(
            "no ADS1115 answers at 0x48 on I2C bus 1",
            Assert.Throws<DeviceException>(() => rig.ReadDbm(Token)).Message
        );
    }

    [Fact]
    public void A_frequency_beyond_the_law_is_a_warning() =>
        Assert.Contains("1 MHz to 6 GHz", bench.Load(Ad8318, frequency: "7e9").Host.Warnings[0]);

    [Theory]
    [InlineData("part = 'ad8307'", "ad8318 or ad8317")]
    [InlineData("part = 'ad8318'\nslope_mv_per_db = 25", "slope_mv_per_db")]
    [InlineData("part = 'ad8318'\noverload_v = 3", "below max_v")]
    [InlineData("part = 'ad8318'\nsamples_per_s = 100", "64, 128, 250")]
    public void Settings_that_cannot_work_are_refused(string keys, string cure) =>
        Assert.Contains(cure, Refusal(Converter + keys));
}
