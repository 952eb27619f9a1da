using RaTestbed.Core;
using RaTestbed.Simulation;
using static RaTestbed.Devices.Tests.PiBench;

namespace RaTestbed.Devices.Tests;

public sealed class ShiftTests : IDisposable
{
    private const int Data = 17;
    private const int Clock = 27;

    private readonly PiBench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("phase_shifters", "part = 'pe44820'\naddresses = 3", 146, "01001001 0 1100")]
    [InlineData("phase_shifters", "part = 'PE44820'\naddresses = 0", 64, "00000010 1 0000")]
    [InlineData("phase_shifters", "part = 'pe44820'\naddresses = 0\nbits = 6", 16, "00000010 1 0000")]
    [InlineData("phase_shifters", "part = 'maps-010164'", 16, "010000")]
    [InlineData("phase_shifters", "part = 'MAPS010164'", 48, "110000")]
    [InlineData("phase_shifters", "part = '74hc595'\nbits = 6", 37, "00100101")]
    [InlineData("attenuators", "part = 'pe4302'", 13, "001101")]
    [InlineData("attenuators", "part = 'pe43711'", 0x5F, "11111010")]
    [InlineData("attenuators", "part = 'pe43711'\nbits = 6\nstep_db = 0.5", 47, "01111010")]
    [InlineData("attenuators", "part = 'pe43713'\naddresses = 5", 0x5F, "11111010 10100000")]
    [InlineData("attenuators", "part = 'hmc425a'", 13, "00110010")]
    [InlineData("attenuators", "part = 'hmc425a'", 63, "00000000")]
    [InlineData("attenuators", "part = 'hmc425a'\nbits = 3\nstep_db = 1", 5, "00110101")]
    [InlineData("attenuators", "part = 'hmc425a'\ninverted = false", 13, "00001101")]
    [InlineData("attenuators", "part = 'HMC540S'", 4, "00001011")]
    [InlineData("attenuators", "part = 'pe4302'\ninverted = true", 13, "110010")]
    [InlineData("phase_shifters", "part = '74hc595'\nbits = 6\ninverted = true", 37, "00011010")]
    public void The_wire_carries_the_published_word_and_then_one_latch_pulse(
        string job,
        string keys,
        int code,
        string word
    )
    {
        string seen = "";
        bench.Pi.Pins.Watch(Clock, high => seen +=
                !high ? ""
                : bench.Pi.Pins[Data] ? "1"
                : "0");
        bench.Pi.Pins.Watch(22, high => seen += high ? "^" : "v");
        Rig rig = bench.Connect(Table(job, keys), elements: 1);
        Assert.Empty(seen);

        rig.SetCodes([job == "attenuators" ? null : code], [job == "attenuators" ? code : null], Token);

        Assert.Equal(word.Replace(" ", "", StringComparison.Ordinal) + "^v", seen);
    }

    [Fact]
    public void A_measured_table_gives_the_PE44820_its_own_codes_and_OPT_bit()
    {
        using var folder = new Scratch();
        folder.Write("states.csv", "code,phase_deg\n0,0\n61,-90\n184,-270\n379,-180\n");
        string table = Table("phase_shifters", "part = 'pe44820'\naddresses = 2\ntable = 'states.csv'");
        List<(int Code, bool Opt)> latched = [];
        SerialChipModel.Pe44820(bench.Pi, new(Data, Clock, 22), 2, (code, opt) => latched.Add((code, opt)));
        Rig rig = bench.LoadFile(folder.Write("rig.toml", Toml(table + "opt_from_table = true", elements: 1)));

        foreach (int state in new[] { 1, 2, 3 })
            rig.SetCodes([state], [null], Token);

        Assert.Equal([(0x3D, false), (0xB8, false), (0x7B, true)], latched);
        string plain = folder.Write("plain.toml", Toml(table, elements: 1));
        Assert.Contains(
            "set opt_from_table = true",
            Assert.Throws<InputException>(() => bench.LoadFile(plain)).Message
        );
    }

    [Fact]
    public void Chips_that_share_data_and_clock_take_only_their_own_codes()
    {
        int[] phases = new int[6];
        int[] attenuations = new int[6];
        SerialChipModel.Maps010164Chain(bench.Pi, new(Data, Clock, 22), 3, (place, code) => phases[place] = code);
        for (int i = 0; i < 3; i++)
        {
            int n = i;
            SerialChipModel.Pe44820(bench.Pi, new(Data, Clock, 23), 15 - n, (code, _) => phases[3 + n] = code);
            SerialChipModel.Pe43713(bench.Pi, new(Data, Clock, 24), 7 - n, code => attenuations[n] = code);
        }

        SerialChipModel.Pe4302(bench.Pi, new(Data, Clock, 4), code => attenuations[3] = code);
        SerialChipModel.Pe4302(bench.Pi, new(Data, Clock, 5), code => attenuations[4] = code);
        SerialChipModel.Pe43711(bench.Pi, new(Data, Clock, 6), code => attenuations[5] = code);
        Rig rig = bench.Connect(
            Table("phase_shifters", "part = 'maps-010164'\nelements = [1, 2, 3]")
                + Table("phase_shifters", "part = 'pe44820'\nelements = [4, 5, 6]\naddresses = [15, 14, 13]", "23")
                + Table("attenuators", "part = 'pe43712'\nelements = [1, 2, 3]\naddresses = [7, 6, 5]", "24")
                + Table("attenuators", "part = 'pe4302'\nelements = [4, 5]", "[4, 5]")
                + Table("attenuators", "part = 'pe43711'\nelements = [6]", "6"),
            elements: 6
        );

        var rng = new Rng(1);
        int?[] wantedPhases = new int?[6];
        int?[] wantedAttenuations = new int?[6];
        for (int round = 0; round < 200; round++)
        {
            foreach (int n in Enumerable.Range(0, 6).Where(_ => round == 0 || rng.Below(3) == 0))
            {
                wantedPhases[n] = rng.Below(n < 3 ? 64 : 256);
                wantedAttenuations[n] = rng.Below(n is 3 or 4 ? 64 : 128);
            }
            rig.SetCodes(wantedPhases, wantedAttenuations, Token);
            Assert.Equal(wantedPhases.Cast<int>(), phases);
            Assert.Equal(wantedAttenuations.Cast<int>(), attenuations);
        }
    }

    [Fact]
    public void A_rig_that_was_never_connected_is_made_safe_without_disturbing_a_latch_that_idles_high()
    {
        int attenuation = 0;
        int phaseChanges = 0;
        SerialChipModel.Maps010164Chain(bench.Pi, new(Data, Clock, 4), 1, (_, _) => phaseChanges++);
        SerialChipModel.Pe4302(bench.Pi, new(Data, Clock, 22), code => attenuation = code);
        Rig rig = bench.Load(
            Table("phase_shifters", "part = 'maps-010164'", "4") + Table("attenuators", "part = 'pe4302'"),
            elements: 1
        );

        Assert.Empty(rig.MakeSafe());

        Assert.Equal((63, 0), (attenuation, phaseChanges));
    }

    [Fact]
    public void One_chip_of_a_daisy_chain_is_not_set_while_the_others_are_unknown()
    {
        int latches = 0;
        bench.Pi.Pins.Watch(22, _ => latches++);
        Rig rig = bench.Connect(Table("phase_shifters", "part = 'maps-010164'"));

        Assert.Contains(
            "elements 1, 2",
            Assert.Throws<InputException>(() => rig.SetCodes([5, null], [null, null], Token)).Message
        );
        Assert.Equal(0, latches);
    }

    [Fact]
    public void A_cancelled_word_is_never_latched()
    {
        using var cancel = new CancellationTokenSource();
        int latches = 0;
        bench.Pi.Pins.Watch(22, _ => latches++);
        bench.Pi.Pins.Watch(Clock, _ => cancel.Cancel());
        Rig rig = bench.Connect(Table("phase_shifters", "part = 'maps-010164'"));

        Assert.Throws<OperationCanceledException>(() => rig.SetCodes([5, 6], [null, null], cancel.Token));
        Assert.Equal((0, false), (latches, bench.Pi.Pins[Clock]));
    }

    [Theory]
    [InlineData("2.4e9", "rated for 1.7 to 2.2 GHz, and the rig works at 2.4 GHz")]
    [InlineData("2.2e9", null)]
    public void A_frequency_outside_the_rated_band_is_a_warning(string frequency, string? warning)
    {
        Rig rig = bench.Load(Table("phase_shifters", "part = 'pe44820'\naddresses = [0, 1]"), frequency: frequency);

        IEnumerable<string> warnings = rig.Host.Warnings.Where(text =>
            text.Contains("PE44820", StringComparison.Ordinal)
        );
        if (warning is null)
            Assert.Empty(warnings);
        else
            Assert.Contains(warning, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("phase_shifters", "part = 'pe99'", "22", "Name one of: pe44820")]
    [InlineData("phase_shifters", "part = 'pe4302'", "[22, 23]", "[[attenuators]]")]
    [InlineData("phase_shifters", "part = 'pe44820'", "22", "addresses")]
    [InlineData("phase_shifters", "part = 'pe44820'\naddresses = [1, 1]", "22", "same address")]
    [InlineData("phase_shifters", "part = 'pe44820'\naddresses = [1]", "22", "one for each")]
    [InlineData("phase_shifters", "part = 'pe44820'\naddresses = [1, 16]", "22", "15")]
    [InlineData(
        "phase_shifters",
        "part = 'pe44820'\naddresses = [0, 1]\nopt_from_table = true",
        "22",
        "measured table"
    )]
    [InlineData("phase_shifters", "part = 'maps-010164'\nbits = 8", "22", "codes from 0 to 63")]
    [InlineData("phase_shifters", "part = '74hc595'", "22", "bits")]
    [InlineData("phase_shifters", "part = 'maps-010164'", "17", "GPIO 17 is taken by data_pin")]
    [InlineData("phase_shifters", "part = 'maps-010164'", "[22, 23, 24]", "one for each")]
    [InlineData("phase_shifters", "part = 'maps-010164'", "40", "27")]
    [InlineData("attenuators", "part = 'pe4302'", "22", "cannot share a line")]
    [InlineData("attenuators", "part = 'pe4302'\nstep_db = 0.25", "[22, 23]", "steps by 0.5 dB")]
    [InlineData("attenuators", "part = 'pe4302'\nstep_db = 1", "[22, 23]", "codes from 0 to 63")]
    public void Wiring_that_cannot_work_is_refused(string job, string keys, string latches, string cure) =>
        Assert.Contains(cure, Refusal(Table(job, keys, latches)));

    [Fact]
    public void Two_tables_cannot_share_a_latch() =>
        Assert.Contains(
            "GPIO 22 is taken by latch_pins",
            Refusal(
                Table("phase_shifters", "part = 'maps-010164'")
                    + Table("attenuators", "part = 'pe43713'\naddresses = [0, 1]")
            )
        );

    private static string Table(string job, string keys, string latches = "22") =>
        $"[[{job}]]\ndriver = 'gpio-shift'\ndata_pin = {Data}\nclock_pin = {Clock}\nlatch_pins = {latches}\n{keys}\n";
}
