using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class TinySaTests
{
    public const string Analyser = "driver = \"tinysa\"\nlink = \"a\"";

    private const string Modes = "trace 1 freeze off\rcalc off\rtrigger auto\rext_gain 0\rrepeat 1\r";

    [Theory]
    [InlineData(
        "tinySA4_v1.4-200",
        "2.4e9",
        "mode low input\r"
            + Modes
            + "lna off\rultra on\rtrace dBm\rrbw 300\rattenuate 10\rattenuate 0\rscan 2400000000 2400000000 8 3\r"
    )]
    [InlineData(
        "tinySA_v1.4-175",
        "915e6",
        "mode high input\r" + Modes + "trace dBm\rrbw 300\rattenuate 10\rattenuate 0\rscan 915000000 915000000 8 3\r"
    )]
    public void Each_model_is_set_for_the_frequency_and_its_screen_is_given_back(
        string version,
        string frequency,
        string commands
    )
    {
        using VirtualBench bench = new(Toml(receiver: Analyser, frequency: frequency));
        var analyser = (VirtualTinySa)bench.Port.Device;
        analyser.Version = version;
        bench.Connected().MeasureTruly(1);
        Assert.EndsWith(commands, bench.Heard, StringComparison.Ordinal);
        Assert.False(analyser.AutomaticAttenuation);
        Assert.True(analyser.Paused);
        bench.Rig.Parts.Receiver.Device.Release();
        WaitUntil(() => !analyser.Paused);
    }

    [Theory]
    [InlineData("-4.250000e+01", "-4.250000e+01", -42.5)]
    [InlineData("-:.000000e+01", "-:.000000e+01", -100)]
    [InlineData("-30", "-130", -33.0103)]
    public void Levels_are_read_with_the_firmwares_slip_and_averaged_as_powers(string odd, string even, double dbm)
    {
        using VirtualBench bench = new VirtualBench(Toml(receiver: Analyser)).Connected();
        int points = 0;
        ((VirtualTinySa)bench.Port.Device).Spoil = _ => points++ % 2 == 0 ? odd : even;
        Assert.Equal(dbm, bench.Rig.ReadDbm(Patience), 1e-4);
    }

    [Theory]
    [InlineData(true, false, 0, "")]
    [InlineData(false, true, 0, "")]
    [InlineData(false, false, 20, "")]
    [InlineData(false, false, 0, "\0\0")]
    public void What_its_last_user_left_on_spoils_no_reading(bool frozen, bool holds, double gainDb, string padding)
    {
        using VirtualBench bench = new(Toml(receiver: Analyser));
        var analyser = (VirtualTinySa)bench.Port.Device;
        analyser.Frozen = frozen;
        analyser.HoldsMaximum = holds;
        analyser.ExternalGainDb = gainDb;
        analyser.Padding = padding;
        bench.Connected().MeasureTruly(5);
        Assert.Empty(bench.Incidents);
    }

    [Theory]
    [InlineData("1.2.40", "", "is no tinySA")]
    [InlineData("tinySA_v1.4-175", "", "band ends at 960 MHz")]
    [InlineData("tinySA4_v1.4-200", "extra_setup = 'lan on'", "lan on was answered \"lan?\"")]
    public void What_cannot_measure_says_so(string version, string keys, string words)
    {
        using VirtualBench bench = new(Toml(receiver: $"{Analyser}\n{keys}"));
        ((VirtualTinySa)bench.Port.Device).Version = version;
        Assert.Contains(words, Assert.Throws<DeviceException>(bench.Connected).Message, StringComparison.Ordinal);
    }
}
