using System.Globalization;
using RaTestbed.Core;
using static RaTestbed.Devices.Tests.VirtualBench;

namespace RaTestbed.Devices.Tests;

/// <summary>
/// Instruments that work, though not as the standard has it, and what the doctor says of those that do not.
/// </summary>
public class ScpiHabitTests
{
    private const string Source = $"{Meter}\npower_dbm = -7";

    private readonly Dictionary<string, string> settings = [];

    [Theory]
    [InlineData("915.000000MHz", "-7.00dBm")]
    [InlineData("0.915 GHZ", "-7")]
    [InlineData("915000 kHz", "-7.0 DBM")]
    public void A_setting_is_read_back_with_its_unit(string frequency, string level)
    {
        using ScriptedDevice box = new(line =>
            line switch
            {
                "SOUR:FREQ?" => $"{frequency}\n",
                "SOUR:POW?" => $"{level}\n",
                _ => Plain(line),
            }
        );
        using ScriptedRig rig = new(Toml(source: Source, address: box.Address, frequency: "915e6"));
        rig.Connected().Rig.SwitchOn(Patience);
        Assert.Equal("1", settings["OUTP:STAT?"]);
    }

    [Fact]
    public void Any_number_is_read_with_any_prefix()
    {
        (string Text, double Scale)[] units = [("GHz", 1e9), ("MHz", 1e6), ("mW", 1e-3), (" uW", 1e-6), ("ms", 1e-3)];
        var rng = new Rng(4);
        for (int i = 0; i < 200; i++)
        {
            double value = (rng.Below(2_000_000) - 1_000_000) / 1000.0;
            (string unit, double scale) = units[rng.Below(units.Length)];
            string line = value.ToString(i % 2 == 0 ? "0.000" : "E6", CultureInfo.InvariantCulture) + unit;
            Assert.True(ScpiNumber.Fits(line), line);
            Assert.Equal(value, ScpiNumber.Parse(line).Value / scale, 1e-6);
            Assert.False(ScpiNumber.Fits(line.Replace('.', ',')), line);
        }
    }

    [Theory]
    [InlineData("dBm", "0.5 W", 26.9897)]
    [InlineData("dBm", "100 nW", -40)]
    [InlineData("W", "3.5 dBm", 3.5)]
    public void A_reading_is_taken_in_the_unit_that_it_states(string unit, string reply, double dbm)
    {
        using ScriptedDevice box = new(line => line == "READ?" ? $"{reply}\n" : Plain(line));
        using ScriptedRig rig = new(Toml(receiver: $"{Meter}\nunit = '{unit}'", address: box.Address));
        Assert.Equal(dbm, rig.Connected().Rig.ReadDbm(Patience), 1e-4);
    }

    [Theory]
    [InlineData("-nan", false)]
    [InlineData("NINF", false)]
    [InlineData("-Infinity dBm", false)]
    [InlineData("1.#QNAN", false)]
    [InlineData("- - -", true)]
    public void A_word_in_the_place_of_one_reading_does_not_end_a_single_reading(string word, bool isSetUpAgain)
    {
        int readings = 0;
        using ScriptedDevice box = new(line => line == "READ?" && readings++ == 0 ? $"{word}\n" : Plain(line));
        using ScriptedRig rig = new(Toml(receiver: $"{Meter}\nsetup = ['AVER 8']", address: box.Address));
        Assert.Equal(-52.5, rig.Connected().Rig.ReadDbm(Patience));
        Assert.Equal(isSetUpAgain ? 2 : 1, box.Heard.Count(line => line == "AVER 8"));
    }

    [Theory]
    [InlineData("SCPI> ", Hasty)]
    [InlineData("$", Hasty)]
    [InlineData("=>", $"{Calm}\nprompt = '=>'")]
    public void A_prompt_is_passed_over(string prompt, string link)
    {
        using ScriptedDevice box = new(line => Plain(line) + prompt);
        using ScriptedRig rig = new(
            Toml(receiver: $"{Meter}\nsetup = ['AVER 8', 'FREQ 1']", link: link, address: box.Address)
        );
        Assert.Equal("Maker,Box,7,2.0", rig.Rig.Connect(Patience)["receiver (scpi)"]);
        Assert.Equal(-52.5, rig.Rig.ReadDbm(Patience));
        Assert.Equal(link == Hasty, rig.Incidents.Contains($"prompt = \"{prompt.Trim()}\"", StringComparison.Ordinal));
    }

    [Fact]
    public void An_adapter_that_reads_after_each_write_hides_no_true_error()
    {
        Queue<string> errors = [];
        using ScriptedDevice box = new(line =>
        {
            if (line == "SYST:ERR?" && errors.TryDequeue(out string? error))
                return error;
            if (!line.EndsWith('?'))
                errors.Enqueue("-420,\"Query UNTERMINATED\"\n");
            if (line == "BAD 1")
                errors.Enqueue("-113,\"Undefined header\"\n");
            return Plain(line);
        });
        using (ScriptedRig rig = new(Toml(source: Source, address: box.Address)))
            rig.Connected().Rig.SwitchOn(Patience);
        Assert.Equal("1", settings["OUTP:STAT?"]);

        using ScriptedRig wrong = new(Toml(receiver: $"{Meter}\nsetup = ['BAD 1']", address: box.Address));
        Assert.Contains("BAD 1 raised the error -113", Assert.Throws<DeviceException>(wrong.Connected).Message);
    }

    [Theory]
    [InlineData("SOUR:FREQ?", "1.5E9", "answered 1500000000, not 2400000000")]
    [InlineData("SOUR:POW?", "-7 dBuV", "answered -7 DBUV")]
    [InlineData("OUTP:STAT?", "Unknown", "OUTP:STAT? was answered")]
    public void The_doctor_fails_a_source_that_could_not_be_switched_on(string query, string reply, string words)
    {
        using ScriptedDevice box = new(line => line == query ? $"{reply}\n" : Plain(line));
        using ScriptedRig rig = new(Toml(source: Source, address: box.Address));
        Checkup found = rig.Examine("source");
        Assert.Equal(CheckupStatus.Failed, found.Status);
        Assert.Contains(words, found.Detail);
        Assert.DoesNotContain("OUTP:STAT 1", box.Heard);
    }

    [Fact]
    public void The_doctor_retunes_no_source_that_is_on_and_says_so()
    {
        settings["OUTP:STAT?"] = "1";
        using ScriptedDevice box = new(Plain);
        using ScriptedRig rig = new(Toml(source: Source, address: box.Address));
        Assert.Equal(CheckupStatus.Warning, rig.Examine("source").Status);
        Assert.All(box.Heard, line => Assert.EndsWith("?", line));
    }

    [Fact]
    public void The_doctor_fails_a_meter_that_follows_each_reading_with_a_line_of_its_own()
    {
        using ScriptedDevice box = new(line => Plain(line) + (line == "READ?" ? "DONE\n" : ""));
        using ScriptedRig rig = new(Toml(receiver: Meter, address: box.Address));
        Checkup found = rig.Examine("receiver");
        Assert.Equal(CheckupStatus.Failed, found.Status);
        Assert.Contains("\"DONE\"", found.Detail);
    }

    private string? Plain(string line)
    {
        if (line.Split(' ') is [string header, string value])
            settings[$"{header}?"] = value;
        return line switch
        {
            "*IDN?" => "Maker,Box,7,2.0\n",
            "SYST:ERR?" => "0,\"No error\"\n",
            "READ?" => "-52.5\n",
            [.., '?'] => $"{settings.GetValueOrDefault(line, "0")}\n",
            _ => null,
        };
    }
}
