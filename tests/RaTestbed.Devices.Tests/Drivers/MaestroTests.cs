using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>The bytes are the examples of Pololu's Maestro User's Guide.</summary>
public class MaestroTests
{
    public const string Servos = Pulses + "\nspeed_deg_per_s = 315";

    private const string Pulses =
        "driver = \"maestro\"\nlink = \"a\"\nmin_pulse_us = 500\nmax_pulse_us = 2500\ntravel_deg = 180";

    [Theory]
    [InlineData("", "\x87\x05\x0C\x01", "\x84\x02\x70\x2E", "\x90\x02")]
    [InlineData("device_number = 12", "\xAA\x0C\x07\x05\x0C\x01", "\xAA\x0C\x04\x02\x70\x2E", "\xAA\x0C\x10\x02")]
    public void Speed_140_and_a_pulse_of_1500_us_are_sent_as_the_guide_has_them(
        string link,
        string speed,
        string target,
        string position
    )
    {
        using VirtualBench bench = new VirtualBench(
            Toml($"{Pulses}\nchannels = [2, 5]\nspeed_deg_per_s = 314.9", link: link)
        ).Connected();
        bench.MeasureTruly(new Setting(new Source(90), new Pose([0, 30]), new Codes([0, 0], [0, 0])));
        Assert.All([speed, target, position], bytes => Assert.Contains(bytes, bench.Heard, StringComparison.Ordinal));
        Assert.False(bench.Rig.Parts.Rotators[0].Device.HasFeedback);
    }

    [Fact]
    public void The_CRC_is_the_guides_and_the_virtual_board_takes_it()
    {
        Assert.Equal([0x83, 0x01, 0x17], new MaestroPort(null!, null, crc: true).Frame([0x83, 0x01]));
        using VirtualBench bench = new VirtualBench(Toml(Servos, link: "crc = true")).Connected();
        bench.MeasureTruly(1);
        Assert.Equal(0, bench.Port.Device.Refused);
    }

    [Fact]
    public void The_virtual_board_reads_1500_us_as_the_guide_has_it()
    {
        using VirtualBench bench = new(Toml($"{Servos}\nchannels = [2, 5]"));
        bench.Port.Unplug();
        System.Array.ForEach<byte>([0x84, 0x02, 0x70, 0x2E, 0x90, 0x02], bench.Port.Device.Receive);
        Assert.Equal([0x70, 0x17], Assert.Single(bench.Port.Device.TakeReplies()));
    }

    [Fact]
    public void A_board_that_was_reset_is_set_again()
    {
        using VirtualBench bench = new VirtualBench(Toml(Servos)).Connected();
        bench.MeasureTruly(1);
        bench.Port.Reset();
        bench.Array.Rotators[0].JumpTo(70);
        bench.MeasureTruly(1);
        Assert.Contains("no longer sends its pulse", bench.Incidents, StringComparison.Ordinal);
    }

    [Fact]
    public void The_factory_limits_are_named_when_they_hold_a_servo_back()
    {
        using VirtualBench bench = new VirtualBench(Toml(Servos)).Connected();
        ((VirtualMaestro)bench.Port.Device).LimitsUs = (992, 2000);
        DeviceException fault = Assert.Throws<DeviceException>(() => bench.Rig.Turn([0, 72], null, false, Patience));
        Assert.Contains("channel 1 stays at 2000 us", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Two_tables_cannot_share_a_channel() =>
        Assert.Contains("number 0 is used twice", Refusal(Toml(Servos, probe: Servos)), StringComparison.Ordinal);
}
