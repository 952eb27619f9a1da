using System.Text;
using RaTestbed.Devices;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>Control values are what the hardware is sent.</summary>
public sealed class ControlTests
{
    [Theory]
    [InlineData("code", "0 1 10 11 100 101 110 111", "0 1 2 3 4 5 6 7", null)]
    [InlineData("bits", "0 1 10 100", "0 1 2 4", null)]
    [InlineData("code", "0 1 10 100", "0 1 2 4", "binary")]
    [InlineData("voltage", "0 1 10 11", "0 1 10 11", null)]
    [InlineData("code", "0b00 0b01 0b10 0b11", "0 1 2 3", null)]
    [InlineData("code", "00 0A 10 1E", "0 10 16 30", null)]
    [InlineData("code (hex)", "0 8 10 20", "0 8 16 32", null)]
    [InlineData("code", "00 08 10 18", "0 8 16 24", "hexadecimal")]
    [InlineData("code", "0 10 20 30", "0 10 20 30", null)]
    [InlineData("code", "00h 0Bh 10h 1Fh", "0 11 16 31", null)]
    [InlineData("bias", "-1V 500mV 1.5V 2V", "-1 0.5 1.5 2", null)]
    [InlineData("state,Vdd (V)", "0,5.01 1,4.99 2,5.00 3,5.02", "0 1 2 3", null)]
    [InlineData("state,Voltage", "0,3.301 1,3.302 2,3.303 3,3.304", "0 1 2 3", null)]
    [InlineData("code,Detector voltage", "0,0.5 1,0.9 2,1.4 3,2", "0 1 2 3", null)]
    [InlineData("code,Bias current (mA)", "0,10 1,14 2,19 3,25", "0 1 2 3", null)]
    [InlineData("Supply voltage (V)", "0 4 8 12", "0 4 8 12", null)]
    [InlineData("code,voltage", "0,5 1,4.7 2,4.4 3,4.1", "4.1 4.4 4.7 5", "--control-column")]
    [InlineData("code,index", "0,1 1,2 2,3 3,4", "0 1 2 3", null)]
    [InlineData("state,Ctrl A,Ctrl B", "0,0,0 1,0,1 2,1,0 3,1,1", "0 1 2 3", null)]
    [InlineData("state,voltage", "0,0.9 1,0.2 2,1.7 3,0.4", "0.2 0.4 0.9 1.7", "--control-column")]
    public void A_column_gives_its_control_values_or_asks(string titles, string cells, string controls, string? asks)
    {
        string rows = string.Concat(cells.Split(' ').Select((cell, i) => $"{cell},{40 * i}\n"));

        Check(StatesIn($"{titles},phase_deg\n{rows}"), controls, asks);
    }

    [Theory]
    [InlineData("s_00 s_0A s_10 s_3F", "0 10 16 63", null)]
    [InlineData("s1A s1B s1C", "26 27 28", null)]
    [InlineData("s_0 s_1 s_10 s_11", "0 1 2 3", "binary")]
    [InlineData("vc_250mV vc_1V vc_1.5V", "0.25 1 1.5", null)]
    [InlineData("vc_250mV vc_1000mV", "250 1000", null)]
    [InlineData("bias_m2V bias_m1V bias_0V bias_p3V", "-2 -1 0 3", null)]
    [InlineData("neg1p5V neg2V", "-2 -1.5", null)]
    [InlineData("vc_0V5 vc_1V0 vc_1V5", "0.5 1 1.5", null)]
    [InlineData("V-1 V-2 V-3", "1 2 3", "--control-sign")]
    [InlineData("n1 n2 n3", "1 2 3", null)]
    public void Names_give_their_control_values_or_ask(string names, string controls, string? asks)
    {
        var files = new NamedFiles(
            null,
            names.Split(' ').ToDictionary(name => $"f/{name}.s2p", _ => "# GHz S MA\n2.4 0 0 1 0 0 0 0 0\n"u8.ToArray())
        );

        Check(StateFolder.Read(files, "f", files.Folder("f")!, new()), controls, asks);
    }

    [Theory]
    [InlineData("code,phase_1,phase_2\n0,0,0\n1,90,91", "--phase-column")]
    [InlineData("code,phase\n0,0\n1,3.14", "radians")]
    [InlineData("channel,code,phase\n1,0,0\n1,1,90\n2,0,5\n2,1,95", "--where")]
    public void Two_readings_of_a_table_are_a_question(string text, string words) =>
        Assert.Contains(words, Assert.Single(StatesIn(text).Findings.Questions), StringComparison.Ordinal);

    [Fact]
    public void A_rig_names_any_column_and_picks_each_channels_rows()
    {
        using LoadedRig rig = Load(
            "table_control_column = 'Koodi'\ntable_phase_column = 3\ntable_where = ['Kanava=1', 'Kanava=2', "
                + "'1=1', '1=2']",
            "Kanava;Koodi;Vaihe\n1;0;0\n1;4;90\n2;0;0\n2;8;-90\n"
        );

        Assert.Equal([4, 8, 4, 8], rig.Layout.Channels.Select(channel => channel.Shifter.Controls![1]));
        Assert.Equal(-1, rig.Layout.Channels[1].Shifter[1].Imaginary, 1e-9);
        Assert.Empty(rig.Warnings);
    }

    [Theory]
    [InlineData("name = \"test\" # Gerät", false)]
    [InlineData("name = \"Gerät\"", true)]
    public void A_rig_file_that_is_not_UTF8_is_said_to_be_so_where_it_matters(string line, bool warns)
    {
        byte[] toml = Encoding.Latin1.GetBytes(Samples.Rig.Changed("name = \"test\"", line));

        using LoadedRig rig = RigFile.Load(RigSource.OfText("") with { Toml = toml }, new RigEnvironment());

        Assert.Equal(warns, rig.Warnings.Any(warning => warning.Contains("UTF-8", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_table_is_refused_on_the_row_that_passes_the_limit() =>
        Assert.Contains(
            "line 2502: here it passes the limit",
            Refusal(() =>
                StatesIn(
                    "code,phase" + string.Concat(Enumerable.Repeat(",x", 3998).Concat(Enumerable.Repeat("\n1,2", 3000)))
                )
            ),
            StringComparison.Ordinal
        );

    private static LoadedRig Load(string keys, string table) => Rigs.WithTable(table, keys);

    private static void Check(StateReading reading, string controls, string? asks)
    {
        Assert.Equal(controls, string.Join(' ', reading.States.Select(state => Invariant($"{state.Control}"))));
        if (asks is null)
            Assert.Empty(reading.Findings.Questions);
        else
            Assert.Contains(asks, Assert.Single(reading.Findings.Questions), StringComparison.Ordinal);
    }
}
