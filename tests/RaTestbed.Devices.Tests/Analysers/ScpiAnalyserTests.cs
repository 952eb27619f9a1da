using System.Globalization;
using System.Numerics;
using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class ScpiAnalyserTests
{
    /// <summary>A rig whose analyser is its only source.</summary>
    public static string RigWith(string profile, string keys = "", string link = Calm, string frequency = "2.4e9") =>
        Phases.Alone($"{Meter}\nprofile = \"{profile}\"\n{keys}", link, frequency);

    /// <summary>docs/analysers-and-radios.md names the source of each sequence.</summary>
    [Theory]
    [InlineData("keysight-pna", "SENS1:SWE:MODE SING\n*OPC?\nCALC1:DATA? SDATA\n")]
    [InlineData("keysight-ena", "INIT1\nTRIG:SING\n*OPC?\nCALC1:DATA:SDAT?\n")]
    [InlineData("keysight-fieldfox", "INIT\n*OPC?\nCALC:DATA:SDATA?\n")]
    [InlineData("rs-znb", "INIT1:IMM\n*OPC?\nCALC1:DATA? SDAT\n")]
    [InlineData("rs-znle", "INIT1:IMM\n*OPC?\nCALC1:DATA? SDAT\n")]
    [InlineData("copper-mountain", "INIT1\nTRIG:SEQ:SING\n*OPC?\nCALC1:TRAC1:DATA:SDAT?\n")]
    [InlineData("librevna", "VNA:ACQ:STOP\nVNA:ACQ:SINGLE TRUE\nVNA:ACQ:FIN?\nVNA:ACQ:FIN?\nVNA:TRACE:DATA? S21\n")]
    public void Each_profile_undoes_what_the_last_user_left_and_sweeps_afresh(string profile, string reading)
    {
        using VirtualBench bench = new VirtualBench(RigWith(profile)).Connected();
        var analyser = (VirtualAnalyser)bench.Port.Device;
        bench.MeasurePhasesTruly(4);
        Assert.Contains(reading, bench.Heard);
        Assert.Equal(0, analyser.Refused);
        Assert.DoesNotContain("receiver", bench.Incidents);

        // It is safe either way, and the RF is off or is said not to be.
        Assert.Empty(bench.Rig.MakeSafe());
        Assert.Equal(profile == "keysight-fieldfox", analyser.Transmits);
        Assert.Equal(analyser.Transmits, bench.Rig.Parts.RfLeftOn is not null);
        bench.MeasurePhasesTruly(1, seed: 2);
    }

    [Theory]
    [InlineData("keysight-pna")]
    [InlineData("librevna")]
    public void It_is_switched_off_unconnected_and_then_gives_no_reading(string profile)
    {
        using VirtualBench bench = new(RigWith(profile));
        var analyser = (VirtualAnalyser)bench.Port.Device;
        Assert.True(analyser.Transmits);
        Assert.Empty(bench.Rig.MakeSafe());
        bench.Connected();
        Assert.Contains("--rf-on", Assert.Throws<InputException>(() => bench.Rig.Read(Patience)).Message);
        Checkup found = Doctor.Examine(bench.Rig, Patience).Single(check => check.Name == "receiver (scpi)");
        Assert.Equal(CheckupStatus.Ok, found.Status);
        Assert.Contains("RF is off", found.Detail);
        Assert.False(analyser.Transmits);
    }

    [Theory]
    [InlineData("keysight-ena")]
    [InlineData("librevna")]
    public void A_late_trace_or_a_preset_gives_no_wrong_reading(string profile)
    {
        using VirtualBench bench = new VirtualBench(RigWith(profile, link: Hasty)).Connected();
        bench.Port.Lateness = TimeSpan.FromMilliseconds(450);
        bench.Once(Mishap.Late, "DATA");
        bench.MeasurePhasesTruly(2);
        bench.Port.Reset();
        bench.MeasurePhasesTruly(2, seed: 2);
        Assert.Contains("may have been reset", bench.Incidents);
    }

    [Theory]
    [InlineData("rs-znb", "", "7e9", "Check frequency_hz against its range")]
    [InlineData("librevna", "", "7e9", "was answered 6000000000, not 7000000000")]
    [InlineData("keysight-fieldfox", "power_dbm = 10", "2.4e9", "was answered 0, not 10")]
    [InlineData("copper-mountain", "power_dbm = 10", "2.4e9", "was answered 0, not 10")]
    public void A_value_that_it_clamps_in_silence_is_refused(
        string profile,
        string keys,
        string frequency,
        string words
    )
    {
        using VirtualBench bench = new(RigWith(profile, keys, frequency: frequency));
        Assert.Contains(words, Assert.Throws<DeviceException>(bench.Connected).Message);
    }

    /// <summary>Their formatted data would be decibels and zeros, which pass for real and imaginary parts.</summary>
    [Theory]
    [InlineData("keysight-ena", "CALC1:FORM MLOG")]
    [InlineData("copper-mountain", "CALC1:TRAC1:FORM MLOG")]
    public void The_format_on_its_screen_does_not_change_a_reading(string profile, string change)
    {
        using VirtualBench bench = new VirtualBench(RigWith(profile, $"extra_setup = ['{change}']")).Connected();
        bench.MeasurePhasesTruly(2);
    }

    [Fact]
    public void A_FieldFox_may_take_longer_than_the_timeout_to_become_a_network_analyser()
    {
        using VirtualBench bench = new(RigWith("keysight-fieldfox", link: Hasty));
        bench.Port.Lateness = TimeSpan.FromMilliseconds(450);
        bench.Once(Mishap.Late, "INST");
        bench.Connected().MeasurePhasesTruly(1);
        Assert.Equal(1, bench.Heard.AsSpan().Count("INST \"NA\";*OPC?\n"));
    }

    [Theory]
    [InlineData("power_dbm = -20", @"(?s)SOUR:POW:ALC MAN\n.*SOUR:POW -20\n")]
    [InlineData("power = ''", "(?s)^(?!.*SOUR:POW[ ?])")]
    public void A_FieldFox_gets_its_level_in_manual_mode_unless_there_is_no_command(string keys, string heard)
    {
        using VirtualBench bench = new VirtualBench(RigWith("keysight-fieldfox", keys)).Connected();
        Assert.Matches(heard, bench.Heard);
    }

    [Fact]
    public void LibreVNAs_program_with_no_analyser_says_so()
    {
        using VirtualBench bench = new(RigWith("librevna"));
        ((VirtualAnalyser)bench.Port.Device).IsPluggedIn = false;
        Assert.Contains("has no analyser", Assert.Throws<DeviceException>(bench.Connected).Message);
        Assert.Contains("has no analyser", Assert.Single(bench.Rig.MakeSafe()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void LibreVNAs_generator_is_switched_off_or_is_said_not_to_be(bool hasVnaTab)
    {
        using VirtualBench bench = new(RigWith("librevna"));
        var program = (VirtualAnalyser)bench.Port.Device;
        program.Tab = "GEN";
        program.HasVnaTab = hasVnaTab;
        IReadOnlyList<string> notSafe = bench.Rig.MakeSafe();
        Assert.Equal(!hasVnaTab, program.Transmits);
        Assert.Equal(program.Transmits, notSafe.Any(fault => fault.Contains("\"GEN\"", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_reading_from_behind_another_tab_is_taken_again()
    {
        using VirtualBench bench = new VirtualBench(RigWith("librevna")).Connected();
        var program = (VirtualAnalyser)bench.Port.Device;
        program.Tab = "SA";
        bench.MeasurePhasesTruly(1);
        Assert.Equal("VNA", program.Tab);
    }

    [Fact]
    public void The_doctor_tries_the_commands_of_a_reading_with_the_RF_off()
    {
        using VirtualBench bench = new(RigWith("keysight-pna", "trigger = ['SENS1:SWEEP:ONCE']"));
        Assert.Empty(bench.Rig.MakeSafe());
        Checkup found = Doctor.Examine(bench.Rig, Patience).Single(check => check.Name == "receiver (scpi)");
        Assert.Equal(CheckupStatus.Failed, found.Status);
        Assert.False(((VirtualAnalyser)bench.Port.Device).Transmits);
    }

    [Theory]
    [InlineData("keysight-pna", "trigger = []", "the same old trace")]
    [InlineData("keysight-fieldfox", "power_dbm = -10\npower = ''", "no level is sent")]
    [InlineData("keysight-pna", "output = ''", "without its value")]
    [InlineData("keysight-pna", "output = 'OUTP ON'", "without its value")]
    [InlineData("keysight-pna", "read = 'CALC:DATA'", "give one query")]
    [InlineData("keysight-pna", "rbw_hz = 100", "rbw_hz")]
    public void A_table_that_cannot_work_is_refused(string profile, string keys, string words) =>
        Assert.Contains(words, Refusal(RigWith(profile, keys)));

    [Theory]
    [InlineData("EMPTY")]
    [InlineData("[0.0000,0.25,-0.125],[0.0010,nan,nan]")]
    [InlineData("[0.0000,0.25,-0.125]")]
    [InlineData("0.25,-0.125,9.91E37,9.91E37")]
    [InlineData("0.25,-0.125,0,0")]
    [InlineData("0,25,-0,125,0,25,-0,125")]
    public void A_trace_with_a_point_that_was_not_measured_is_no_reading(string line) =>
        Assert.Null(AnalyserTrace.Parse(line, points: 2));

    [Fact]
    public void Any_trace_is_read_back_in_either_layout()
    {
        var rng = new Rng(11);
        for (int i = 0; i < 200; i++)
        {
            Complex[] points =
            [
                .. Enumerable.Range(0, 2 + rng.Below(9)).Select(_ => Math.Pow(10, -rng.Below(7)) * rng.ComplexNormal()),
            ];
            string layout = i % 2 == 0 ? "{0:E16},{1:E16}" : "[2400000000,{0:R},{1:R}]";
            string line = string.Join(
                ',',
                points.Select(point => string.Format(CultureInfo.InvariantCulture, layout, point.Real, point.Imaginary))
            );
            Assert.True(AnalyserTrace.Fits(line));
            Assert.Equal(points, AnalyserTrace.Parse(line, points.Length));
            Assert.Null(AnalyserTrace.Parse(line, points.Length + 1));
        }
    }
}
