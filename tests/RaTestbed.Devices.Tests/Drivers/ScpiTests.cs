using System.Globalization;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

public class ScpiTests
{
    private const string Socket = "tcp://127.0.0.1:1";

    [Theory]
    [InlineData(
        "keysight-n1914a",
        "*RST|CONF1 DEF,3,(@1)|UNIT1:POWER DBM|SENS1:MRATE NORMAL|SENS1:FREQ 2400000000|ABORT1|INIT1|FETCH1?"
    )]
    [InlineData(
        "keysight-u2000",
        "SENSE:FREQUENCY 2400000000|UNIT:POWER DBM|SENSE:AVERAGE:COUNT 4|INITIATE:IMMEDIATE|FETCH?"
    )]
    [InlineData(
        "rs-nrp",
        "INIT:CONT OFF|SENS:FUNC \"POW:AVG\"|SENS:FREQ 2400000000|SENS:AVER:TCON REP|FORMAT "
            + "ASCII|INIT:IMM|STAT:OPER:COND?|FETCH?"
    )]
    [InlineData(
        "siglent-ssa3000x",
        ":FREQ:CENT 2400000000|:BWID 300000|:INIT:CONT 0|:CALC:MARK1:X 2400000000|:INIT:IMM|:SWE:TIME?|:CALC:MARK1:Y?"
    )]
    [InlineData(
        "rigol-dsa800",
        ":SENS:FREQ:CENT 2400000000|:SENS:FREQ:SPAN 1000000|:CALC:MARK1:STAT 1|:CALC:MARK1:CPE 1|:CALC:MARK1:Y?"
    )]
    public void A_profile_sends_its_instruments_commands_and_reads_fresh_levels(string profile, string commands)
    {
        using VirtualBench bench = new VirtualBench(
            Toml(receiver: $"{Meter}\nprofile = \"{profile}\"", address: Socket)
        ).Connected();
        bench.MeasureTruly(3);
        Assert.Equal(commands.Split('|'), bench.Heard.Split('\n').Intersect(commands.Split('|')));
        Assert.Equal(0, bench.Port.Device.Refused);
    }

    [Theory]
    [InlineData("dBm", "-4.53100000E+01", -45.31)]
    [InlineData("dBm", "-45.31 dBm", -45.31)]
    [InlineData("W", "1e-06", -30)]
    [InlineData("W", "+1.0E-03,0.0E+00", 0)]
    public void A_reading_is_understood(string unit, string reply, double dbm)
    {
        using VirtualBench bench = new VirtualBench(
            Toml(receiver: $"{Meter}\nunit = \"{unit}\"", address: Socket)
        ).Connected();
        ((VirtualInstrument)bench.Port.Device).Spoil = _ => reply;
        Assert.Equal(dbm, bench.Rig.ReadDbm(Patience), 1e-9);
    }

    [Theory]
    [InlineData("dBm", "9.91E37", "no valid result")]
    [InlineData("dBm", "-9.9E+37", "no valid result")]
    [InlineData("W", "9.91E37", "no valid result")]
    [InlineData("W", "-1.2E-11", "floor_dbm")]
    [InlineData("W", "0", "floor_dbm")]
    [InlineData("dBm", "3.1E-08", "looks like watts")]
    [InlineData("dBm", "2400000000", "no likely level")]
    [InlineData("dBm", "-45,31", "was answered \"-45,31\"")]
    [InlineData("dBm", "-39,99", "decimal comma")]
    [InlineData("dBm", "BUSY", "raise `retries` from 3 under [links.a]")]
    [InlineData("dBm", "NaN", "was answered \"NaN\"")]
    [InlineData("dBm", "\u001B[2J", @"\x1B[2J")]
    public void A_reply_that_is_no_level_is_asked_again_and_never_returned(string unit, string reply, string words)
    {
        using VirtualBench bench = new VirtualBench(
            Toml(receiver: $"{Meter}\nunit = \"{unit}\"", address: Socket)
        ).Connected();
        var meter = (VirtualInstrument)bench.Port.Device;
        int spoilt = 0;
        meter.Spoil = reading => spoilt++ == 0 ? reply : reading;
        bench.MeasureTruly(2);
        Assert.Contains("asked again", bench.Incidents, StringComparison.Ordinal);
        meter.Spoil = _ => reply;
        Assert.Contains(
            words,
            Assert.Throws<DeviceException>(() => bench.MeasureTruly(1)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Negative_watts_are_the_floor_only_where_that_is_given_and_they_are_of_its_size()
    {
        using VirtualBench bench = new VirtualBench(
            Toml(receiver: $"{Meter}\nunit = \"W\"\nfloor_dbm = -70", address: Socket)
        ).Connected();
        var meter = (VirtualInstrument)bench.Port.Device;
        meter.Spoil = _ => "-5E-11";
        Assert.Equal(-70, bench.Rig.ReadDbm(Patience));
        Assert.Contains("taken as its floor", bench.Incidents, StringComparison.Ordinal);
        meter.Spoil = _ => "-5E-06";
        Assert.Throws<DeviceException>(() => bench.Rig.ReadDbm(Patience));
    }

    [Fact]
    public void A_frequency_outside_the_band_is_warned_of_and_its_refusal_is_quoted()
    {
        using VirtualBench bench = new(
            Toml(receiver: $"{Meter}\nprofile = \"siglent-ssa3000x\"", address: Socket, frequency: "5.8e9")
        );
        Assert.Contains("covers 0.009 to 3200 MHz", Assert.Single(bench.Rig.Host.Warnings), StringComparison.Ordinal);
        Assert.Contains(
            ":FREQ:CENT 5800000000 raised the error -222",
            Assert.Throws<DeviceException>(bench.Connected).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("keysight-n51xx", "SOUR:FREQ:MODE CW|SOUR:POW:MODE FIX|OUTP:MOD:STAT OFF|UNIT:POW DBM")]
    [InlineData("rs-sgs100a", "SOUR:IQ:STAT OFF|SOUR:PULM:STAT OFF|UNIT:POW DBM")]
    public void A_source_is_left_alone_until_needed_and_is_watched_from_then_on(string profile, string modes)
    {
        using VirtualBench bench = new VirtualBench(
            Toml(source: $"{Meter}\nprofile = \"{profile}\"\npower_dbm = -7.5", address: Socket)
        ).Connected();
        Assert.All(bench.Heard.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            Assert.EndsWith("?", line, StringComparison.Ordinal)
        );
        bench.MeasureTruly(1);
        Assert.Equal(
            [.. modes.Split('|'), "SOUR:FREQ 2400000000", "SOUR:POW -7.5", "OUTP:STAT 1"],
            bench.Heard.Split('\n').Where(line => line.Contains(' ', StringComparison.Ordinal))
        );
        bench.Port.Reset();
        bench.MeasureTruly(1);
        Assert.Contains("RF went off", bench.Incidents, StringComparison.Ordinal);
        Assert.Empty(bench.Rig.MakeSafe());
        Assert.False(bench.Array.SourceOn);
    }

    [Theory]
    [InlineData("profile = 'rs-sgs100a'", "keysight-n1914a")]
    [InlineData("read = 'INIT'", "give one query")]
    [InlineData("trigger = ['INIT', '*OPC?']", "*OPC? is a query")]
    [InlineData("unit = 'mW'", "use \"dBm\" or \"W\"")]
    public void Commands_that_cannot_work_are_refused(string keys, string cure) =>
        Assert.Contains(cure, Refusal(Toml(receiver: $"{Meter}\n{keys}")), StringComparison.Ordinal);

    [Theory]
    [InlineData("0 No Error", false, "")]
    [InlineData("0", false, "")]
    [InlineData("+0: No errors", false, "")]
    [InlineData("0,\"No error\"", true, "")]
    [InlineData("0,\"No error\"", false, "\0\0\0")]
    public void An_instrument_is_understood_in_its_own_words(string noError, bool inWords, string padding)
    {
        using VirtualBench bench = new(Toml(source: $"{Meter}\npower_dbm = 0", address: Socket));
        var source = (VirtualInstrument)bench.Port.Device;
        source.NoError = noError;
        source.AnswersInWords = inWords;
        source.Padding = padding;
        bench.Connected().MeasureTruly(2);
        Assert.Empty(bench.Rig.MakeSafe());
        Assert.Empty(bench.Incidents);
    }

    [Theory]
    [InlineData("profile = 'keysight-n1914a'", 8, 1)]
    [InlineData("profile = 'keysight-u2000'", 8, 1)]
    [InlineData("profile = 'rs-nrp'", 8, 1)]
    [InlineData("profile = 'siglent-ssa3000x'", 1, 8)]
    [InlineData("profile = 'rigol-dsa800'", 1, 8)]
    [InlineData("", 1, 8)]
    public void Averages_are_made_by_the_instrument_or_from_fresh_readings(string profile, int itsOwn, int readings)
    {
        using VirtualBench bench = new VirtualBench(
            Toml(receiver: $"{Meter}\n{profile}\naverages = 8", address: Socket)
        ).Connected();
        var meter = (VirtualInstrument)bench.Port.Device;
        int taken = 0;
        meter.Spoil = reading => readings == 1 ? Count(reading) : Count(taken % 2 == 0 ? "-30" : "-130");
        double level = bench.Rig.ReadDbm(Patience);
        Assert.Equal(itsOwn, meter.Averages);
        Assert.Equal(readings, taken);
        Assert.True(readings == 1 || Math.Abs(level - -33.0103) < 1e-4);

        string Count(string reading)
        {
            taken++;
            return reading;
        }
    }

    [Fact]
    public void An_N1914A_does_not_average_for_seconds_at_a_low_level()
    {
        using VirtualBench bench = new VirtualBench(
            Toml(receiver: $"{Meter}\nprofile = 'keysight-n1914a'", address: Socket)
        ).Connected();
        bench.Array.SourceOn = false;
        long start = bench.Rig.Time.GetTimestamp();
        bench.Rig.ReadDbm(Patience);
        Assert.InRange(bench.Rig.Time.GetElapsedTime(start).TotalSeconds, 0, 1);
    }

    [Theory]
    [InlineData("siglent-ssa3000x", "DISP:WIND:TRAC:Y:SCAL:RLEV:OFFS", "DET:TRAC")]
    [InlineData("rigol-dsa800", "DISP:WIN:TRAC:Y:SCAL:RLEV:OFFS", "DET:FUNC")]
    public void Modes_that_were_left_on_are_undone_and_one_that_the_model_lacks_is_reported(
        string profile,
        string offset,
        string detector
    )
    {
        using VirtualBench bench = new(Toml(receiver: $"{Meter}\nprofile = '{profile}'", address: Socket));
        var analyser = (VirtualInstrument)bench.Port.Device;
        foreach (string mode in new[] { offset, detector, "CALC:MARK:MODE", "CALC:MARK:TRAC" })
            analyser.LeftModes[mode] = -7;
        analyser.Lacks.Add("CALC:MARK:FUNC");
        bench.Connected().MeasureTruly(1);
        Assert.Contains(":CALC:MARK1:FUNC OFF raised the error -113", bench.Incidents, StringComparison.Ordinal);
    }

    [Fact]
    public void A_value_that_no_command_uses_is_warned_of()
    {
        using VirtualBench bench = new(Toml(receiver: $"{Meter}\nprofile = 'rs-nrp'\nrbw_hz = 1e3", address: Socket));
        Assert.Contains("no command uses rbw_hz", Assert.Single(bench.Rig.Host.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void PyVisa_reads_the_virtual_meter()
    {
        Outside.Require("pyvisa-shell", "python3-pyvisa-py");
        Assert.SkipUnless(
            Directory.Exists("/usr/lib/python3/dist-packages/pyvisa_py"),
            "python3-pyvisa-py is not installed."
        );
        using VirtualBench bench = new(Toml(receiver: Meter, address: Socket));
        const string Script = """
            import sys, pyvisa
            meter = pyvisa.ResourceManager("@py").open_resource(sys.argv[1], read_termination="\n", timeout=30000)
            meter.write("SENSe:FREQuency 2.4e9")
            print(meter.query("*IDN?"), meter.query_ascii_values("READ?")[0], meter.query("SYSTem:ERRor?"), sep="\n")
            """;
        string resource = $"TCPIP0::127.0.0.1::{new Uri(bench.Port.Address).Port}::SOCKET";
        bench.Array.SourceOn = true;
        Finished python = Tool.Finish(Tool.Start("/usr/bin/python3", ".", "-c", Script, resource));
        Assert.True(python.Status == 0, python.Errors);
        string[] lines = python.Output.Split('\n');
        Assert.StartsWith("RaTestbed,", lines[0], StringComparison.Ordinal);

        // Two 8 dBi elements in phase at broadside, on -45 dBm.
        Assert.Equal(-45 + 8 + (20 * Math.Log10(2)), double.Parse(lines[1], CultureInfo.InvariantCulture), 1e-4);
        Assert.Equal("+0,\"No error\"", lines[2]);
    }
}
