using System.Numerics;
using System.Text;
using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class NanoVnaTests
{
    public const string Analyser = "driver = \"nanovna\"\nlink = \"a\"";
    public const string Socket = "tcp://127.0.0.1:1";
    private const string ShellBand = "915e6";
    private const string LiteBand = "2.4e9";

    /// <summary>S21 = 0.25 - 0.125j, worked out by hand from the V2 firmware's layout and checksum.</summary>
    private static readonly byte[] Record = Convert.FromHexString(
        "0000004000000000" + "0000000000000000" + "00000010000000F8" + "00000000000000A5"
    );

    [Fact]
    public void A_record_is_read_as_the_firmware_writes_it()
    {
        var record = FifoRecord.Parse(Record);
        Assert.Equal(new Complex(0.25, -0.125), record.S21);
        Assert.True(record.HasChecksum);
    }

    [Fact]
    public void The_checksum_shows_a_wrong_byte()
    {
        var rng = new Rng(3);
        for (int i = 0; i < 500; i++)
        {
            byte[] spoilt = [.. Record];
            spoilt[rng.Below(32)] ^= (byte)(2 + (2 * rng.Below(127)));
            Assert.False(FifoRecord.Parse(spoilt).HasChecksum);
        }
    }

    [Fact]
    public void A_LiteVNA_is_set_to_one_frequency_emptied_once_a_reading_and_given_its_screen_back()
    {
        using VirtualBench bench = new VirtualBench(Toml(receiver: Analyser)).Connected();
        var unit = (VirtualLiteVna)bench.Port.Device;
        bench.MeasurePhasesTruly(5);

        string heard = Convert.ToHexString(Encoding.Latin1.GetBytes(bench.Heard));
        Assert.Contains("230000180D8F00000000" + "23100000000000000000" + "21206500" + "21220100", heard);
        Assert.EndsWith("203000" + "183006" + "1200", heard);
        Assert.Equal(5, unit.Emptyings);
        Assert.Equal(ReceiverPhase.KnownSign, bench.Rig.Parts.Receiver.Device.Phase);
        Assert.True(unit.InUsbMode);
        bench.Rig.Parts.Receiver.Device.Release();
        WaitUntil(() => !unit.InUsbMode);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(99, false)]
    public void An_early_V2_is_read_past_its_misread_first_point(int averages, bool checksums)
    {
        using VirtualBench bench = new(Toml(receiver: $"{Analyser}\naverages = {averages}", address: Socket));
        var unit = (VirtualLiteVna)bench.Port.Device;
        unit.Version = [2, 1, 3, 1, 1];
        unit.SendsChecksums = checksums;
        bench.Connected().MeasurePhasesTruly(averages == 1 ? 110 : 3);
        Assert.DoesNotContain("receiver", bench.Incidents);
    }

    [Theory]
    [InlineData(false, false, "bandwidth 1000 Hz\r")]
    [InlineData(false, true, "bandwidth 1000 Hz\r")]
    [InlineData(true, false, "bandwidth 1000\r")]
    public void Each_shell_gives_raw_S21_and_gets_its_sweep_back(bool original, bool commas, string bandwidth)
    {
        using VirtualBench bench = new(Toml(receiver: $"{Analyser}\naverages = 1", frequency: ShellBand));
        var unit = (VirtualNanoVna)bench.Port.Device;
        unit.IsOriginal = original;
        unit.DecimalCommas = commas;
        bench.Connected().MeasurePhasesTruly(3);

        Assert.Contains(bandwidth, bench.Heard);
        Assert.EndsWith("scan 915000000 915000000 2 61\r", bench.Heard);
        bench.Rig.Parts.Receiver.Device.Release();
        WaitUntil(() => !unit.Paused);
        Assert.Equal(101, unit.Points);
    }

    [Fact]
    public void A_V2_with_the_first_firmware_is_not_sent_the_mode_that_it_takes_for_raw_samples()
    {
        using VirtualBench bench = new(Toml(receiver: Analyser));
        ((VirtualLiteVna)bench.Port.Device).Version = [2, 1, 3, 1, 0];
        bench.Connected().Rig.Parts.Receiver.Device.Release();
        bench.MeasurePhasesTruly(1);
        Assert.DoesNotContain("\x20\x26\x02", bench.Heard, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("NanoVNA-F_V3", "1M ~ 6GHz", 11, "5.8e9")]
    [InlineData("SV4401A", "50k ~ 4.4GHz", 101, "4.4e9")]
    public void A_Sysjoint_unit_is_read_within_the_band_and_points_that_it_states(
        string model,
        string band,
        int fewest,
        string frequency
    )
    {
        using ScriptedDevice unit = new(line => $"{line}\r\n{Output(line.Trim('\0').Split(' '))}ch> ");
        using (ScriptedRig rig = new(Toml(receiver: Analyser, address: unit.Address, frequency: frequency)))
        {
            ReceivedSignal signal = rig.Connected().Rig.Read(Patience).Signal;
            Assert.Equal(-20, signal.LevelDbm, 1e-9);
            Assert.Equal(-90, signal.PhaseDeg!.Value, 1e-9);
        }

        Assert.Contains("sweep 1000000 2000000 201", unit.Heard);
        using ScriptedRig beyond = new(Toml(receiver: Analyser, address: unit.Address, frequency: "6.1e9"));
        Assert.Contains($"this {model}", Assert.Throws<DeviceException>(beyond.Connected).Message);

        string Output(string[] words) =>
            words switch
            {
                ["info"] => $"Model:        {model}\r\nFrequency:    {band}\r\n",
                ["version"] => "0.5.8\r\n",
                ["sweep"] => "1000000 2000000 201\r\n",
                ["scan", string hertz, _, string count, "5"] when count == $"{fewest}" => string.Concat(
                    Enumerable.Repeat($"{hertz} 0.000000 -0.100000 \r\n", fewest)
                ),
                ["scan", ..] => $"sweep points exceeds range {fewest} -801\r\n",
                ["" or "cal" or "edelay" or "sweep" or "resume", ..] => "",
                _ => "Command not recognised.\r\n",
            };
    }

    [Fact]
    public void A_scan_line_with_a_wrong_sign_in_it_is_refused()
    {
        const string Line = "915000000 0.250000000 -0.125000000";
        Assert.Equal(new Complex(0.25, -0.125), NanoVnaShell.Point(Line, 915_000_000));
        var rng = new Rng(5);
        for (int i = 0; i < 500; i++)
        {
            char[] spoilt = [.. Line];
            spoilt[rng.Below(Line.Length)] = "?:eEnNxi+/\u00B0"[rng.Below(11)];
            Assert.Throws<ReplyException>(() => NanoVnaShell.Point(new string(spoilt), 915_000_000));
        }

        Assert.Throws<ReplyException>(() => NanoVnaShell.Point(Line, 916_000_000));
    }

    [Theory]
    [InlineData(LiteBand)]
    [InlineData(ShellBand)]
    public void No_mishap_or_reset_gives_a_wrong_or_an_earlier_reading(string frequency)
    {
        using VirtualBench bench = new VirtualBench(
            Toml(receiver: $"{Analyser}\naverages = 2", link: Hasty, frequency: frequency)
        ).Connected();
        bench.Port.Lateness = TimeSpan.FromMilliseconds(450);
        long seed = 0;
        foreach (Mishap mishap in new[] { Mishap.Lost, Mishap.Late, Mishap.Split, Mishap.SplitLate, Mishap.Garbled })
        {
            bench.Once(mishap);
            bench.MeasurePhasesTruly(2, ++seed);
        }

        Assert.Contains("garbled", bench.Incidents);
        bench.Port.Unplug();
        bench.Port.Plug();
        bench.MeasurePhasesTruly(2, ++seed);
    }

    [Fact]
    public void A_LiteVNA_that_has_lost_its_frequency_is_set_again()
    {
        using VirtualBench bench = new VirtualBench(Toml(receiver: Analyser)).Connected();
        bench.MeasurePhasesTruly(1);
        bench.Port.Reset();
        bench.MeasurePhasesTruly(1, seed: 2);
        Assert.Contains("no longer at the rig's frequency", bench.Incidents);
    }

    [Theory]
    [InlineData("5.8e9", new byte[] { 2, 1, 4, 1, 3 }, "ends at 4400 MHz")]
    [InlineData("7e9", new byte[] { 2, 1, 2, 2, 2 }, "ends at 6300 MHz")]
    [InlineData("2.4e9", new byte[] { 2, 1, 2, 0xFF, 0 }, "in its bootloader")]
    [InlineData("2.4e9", new byte[] { 7, 1, 2, 2, 2 }, "is no NanoVNA V2")]
    public void What_cannot_measure_says_so(string frequency, byte[] version, string words)
    {
        using VirtualBench bench = new(Toml(receiver: Analyser, frequency: frequency, link: $"{Calm}\nretries = 0"));
        ((VirtualLiteVna)bench.Port.Device).Version = version;
        Assert.Contains(words, Assert.Throws<DeviceException>(bench.Connected).Message);
    }

    [Fact]
    public void A_tinySA_has_the_same_shell_and_is_not_taken_for_one()
    {
        using VirtualBench bench = new(Toml(receiver: Analyser, frequency: ShellBand, link: $"{Calm}\nretries = 0"));
        ((VirtualNanoVna)bench.Port.Device).Board = "tinySA ULTRA";
        Assert.Contains("is no NanoVNA", Assert.Throws<DeviceException>(bench.Connected).Message);
    }
}
