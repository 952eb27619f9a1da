using RaTestbed.Core;
using RaTestbed.Devices;
using static RaTestbed.Files.Tests.Rigs;

namespace RaTestbed.Files.Tests;

public sealed class RigFileTests
{
    [Fact]
    public void The_built_in_rig_is_the_papers_array_on_a_clock_that_never_waits()
    {
        using LoadedRig rig = RigFile.Load(path: null, new RigEnvironment());

        Assert.Equal(
            Enumerable.Range(0, 15).Select(n => 0.5 * n),
            rig.Layout.Array.Elements.Select(element => element.PositionWavelengths)
        );
        Assert.True(rig.IsSimulated);
        Assert.IsType<VirtualTime>(rig.Time);
        Assert.Empty(rig.Warnings);
    }

    [Fact]
    public void A_rig_with_any_real_device_keeps_the_real_clock()
    {
        string mixed = Wired + "[source]\ndriver = \"sim\"\n";

        using LoadedRig rig = RigFile.Load(
            RigSource.OfText(mixed),
            new RigEnvironment(),
            simulatedTime: new VirtualTime()
        );

        Assert.Same(TimeProvider.System, rig.Rig.Time);
        Assert.Equal(["/dev/ttyUSB0", "tcp://127.0.0.1:5025"], rig.Links.Values);
        Assert.Contains(rig.Warnings, warning => warning.Contains("mixes real devices", StringComparison.Ordinal));
    }

    [Fact]
    public void Millimetres_become_wavelengths_and_failed_elements_are_marked()
    {
        using LoadedRig rig = Load(
            Samples
                .Rig.Changed("2.4e9", "2.99792458e9")
                .Changed("elements = 4", "positions_mm = [0, 50, 125]\nfailed = 2")
        );

        Assert.Equal(
            [0, 0.5, 1.25],
            rig.Layout.Array.Elements.Select(element => Math.Round(element.PositionWavelengths, 12))
        );
        Assert.Equal([false, true, false], rig.Layout.Array.Elements.Select(element => element.Failed));
    }

    [Fact]
    public void Motors_may_be_shared_geared_and_coarse_and_an_element_may_have_none()
    {
        using LoadedRig rig = Load(
            Wired
                .Changed("max_deg = 90", "max_deg = [90, 45]")
                .With(
                    "[[rotators]]",
                    "elements = [[1, 2], 4]\ngear_ratio = 3\ndirection = [1, -1]\nzero_deg = [0, "
                        + "10]\nstep_deg = [15, 0]"
                )
        );

        Assert.Equal(
            [(-90, 90, 15, 1), (-90, 90, 15, 1), (0, 0, 0, null), (-90, 45, 0, null)],
            rig.Layout.Array.Elements.Select(element =>
                (element.MinDeg, element.MaxDeg, element.StepDeg, element.SharedRotator)
            )
        );
        Assert.Equal([60, -50], rig.Parts.Rotators[0].Mounts.Select(mount => mount.MotorDeg(20)));
    }

    [Fact]
    public void A_turntable_turns_the_array_away_from_the_direction_wanted()
    {
        using LoadedRig rig = Load(Wired.With("[probe]", "turntable = true\nzero_deg = 180\ngear_ratio = 2"));

        // With the array turned by +30 degrees, a probe that was at broadside is at 60.
        Assert.Equal(180, rig.Parts.Probe.Mounts[0].MotorDeg(90));
        Assert.Equal(180 + (2 * 30), rig.Parts.Probe.Mounts[0].MotorDeg(60));
    }

    [Theory]
    [InlineData("bits = 6", -5.625)]
    [InlineData("bits = 6\nphase_sign = 'advance'", 5.625)]
    [InlineData("table = 'states.csv'", 30)]
    [InlineData("table = 'states.csv'\nphase_sign = 'delay'", -30)]
    public void The_phase_sign_says_which_way_a_code_turns_the_phase(string keys, double phaseDeg)
    {
        using var scratch = new Scratch();
        scratch.Write("states.csv", "code,phase_deg,loss_db\n0,0,5\n1,30,6\n");

        using LoadedRig rig = RigFile.Load(
            scratch.Write("rig.toml", Samples.Rig.Changed("bits = 6", keys)),
            new RigEnvironment()
        );

        Assert.Equal(phaseDeg, Units.PhaseDeg(rig.Layout.Channels[3].Shifter[1]), 1e-9);
        Assert.Equal(1, rig.Layout.Channels[3].Shifter[0].Magnitude, 1e-12);
    }

    [Fact]
    public void A_stored_rig_loads_alike_after_its_files_are_gone()
    {
        LoadedRig first;
        using (var scratch = new Scratch())
        {
            scratch.Write("a.csv", Samples.Csv());
            Samples.WriteShifter(scratch, "parts/shifter");
            string toml = Samples
                .Rig.With(
                    "[array]",
                    "pattern = ['a.csv', '3gpp', 'a.csv', 'a.csv']\npattern_mirror = [false, false, true, false]"
                )
                .Changed("bits = 6", @"table = 'parts\shifter'");
            first = RigFile.Load(scratch.Write("rig.toml", toml), new RigEnvironment());
            first.Dispose();
        }

        using LoadedRig again = RigFile.Load(first.Source, new RigEnvironment());

        Assert.Equal(1 + 45, first.Source.Files.Count);
        Assert.Equal(first.Layout.Traits, again.Layout.Traits);
        Assert.Equal(Samples.GainDbi(-40), Units.Db(again.Layout.Array.Elements[2].Pattern.Response(40)), 0.001);
    }

    [Theory]
    [InlineData(
        "frequency_hz",
        "frequncy_hz",
        "line 2: \"frequncy_hz\" is not a key of the rig file. Did you mean frequency_hz?"
    )]
    [InlineData("frequency_hz = 2.4e9", "frequency_ghz = 2.4", "Did you mean frequency_hz?")]
    [InlineData("2.4e9", "2.4", "line 2: frequency_hz: give the carrier in hertz")]
    [InlineData(
        "2.4e9",
        "2,4e9",
        "line 2: \"frequency_hz = 2,4e9\" is not valid TOML. Write numbers with a decimal point"
    )]
    [InlineData("2.4e9", "nan", "line 2: frequency_hz: NaN will not do")]
    [InlineData("name =", "version = 2\nnew_key = 1\nname =", "line 1: version: this file has format 2")]
    [InlineData("[array]", "[aray]", "line 3: \"aray\" is not a key of the rig file. Did you mean array?")]
    [InlineData("elements = 4", "elemnts = 4", "line 4: [array] has \"elemnts\" but no elements")]
    [InlineData("elements = 4", "elements = 65", "line 4: elements: 65 will not do. Give a whole number from 1 to 64.")]
    [InlineData("elements = 4", "elements = 4\nspacing_wavelenghts = 1", "Did you mean spacing_wavelengths?")]
    [InlineData("elements = 4", "elements = 4\nspacing_mm = 60\nspacing_wavelengths = 1", "Keep one of the two")]
    [InlineData("elements = 4", "elements = 2\npositions_wavelengths = [0, 0,5]", "there are 3 positions")]
    [InlineData(
        "elements = 4",
        "elements = 4\npattern_cut = 'phi=0'",
        "line 5: pattern_cut: this applies to a pattern file"
    )]
    [InlineData("elements = 4", "elements = 4\npattern = 'gone.csv'", "line 5: pattern: gone.csv is not among")]
    [InlineData("baud", "buad", "line 7: \"buad\" is not a key of [links.board]. Did you mean baud?")]
    [InlineData("min_deg = -90", "min_dge = -90", "line 14: [rotators] has \"min_dge\" but no min_deg")]
    [InlineData("min_deg = -90", "", "line 11: [rotators] needs min_deg")]
    [InlineData("min_deg = -90", "min_deg = \u221290", "Use a plain minus sign")]
    [InlineData("min_deg = -90", "min_deg = [-90, -80]", "there are 2 values. Give one for all, or a list of 4.")]
    [InlineData("min_deg = -90", "min_deg = 100", "is above max_deg")]
    [InlineData("min_deg = -90", "min_deg = -90\nMIN_DEG = 0", "line 15: \"MIN_DEG\" is already set on line 14")]
    [InlineData("min_deg = -90", "min_deg = -90\nelements = 4", "not how many")]
    [InlineData("min_deg = -90", "min_deg = -90\nelements = [1, 2, 1]", "element 1 is in [[rotators]] twice")]
    [InlineData(
        "position = \"ROT?",
        "postion = \"ROT?",
        "line 17: \"postion\" is not a key of [rotators]. Did you mean position?"
    )]
    [InlineData("bits = 6", "bits = 6\nelements = [1, 4]", "no phase shifter serves element 2-3")]
    [InlineData("\"scpi\"", "\"rotctld\"", "there is no driver \"rotctld\" for [receiver]")]
    [InlineData("link = \"meter\"", "link = \"metre\"", "there is no [links.metre]")]
    public void A_mistake_is_named_with_its_line_and_its_cure(string right, string wrong, string message) =>
        Assert.Contains(message, Samples.Refusal(() => Load(Wired.Changed(right, wrong))), StringComparison.Ordinal);

    [Fact]
    public void The_manuals_rig_loads_without_a_warning()
    {
        using LoadedRig rig = Load(
            File.ReadAllText(Checkout.PathOf("docs/rig-file.md")).Split("```toml")[1].Split("```")[0]
        );

        Assert.Empty(rig.Warnings);
    }

    [Fact]
    public void Limits_that_the_driver_cannot_reach_are_refused()
    {
        string servos = File.ReadAllText(Checkout.PathOf("hil-configs/raspberry-pi.toml"));

        string message = Samples.Refusal(() => Load(servos.Changed("max_deg = 80", "max_deg = 170")));

        Assert.Contains("max_deg: 170 degrees needs the motor at", message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_rig_does_not_guess_what_its_pattern_file_cannot_tell()
    {
        using var scratch = new Scratch();
        scratch.Write("patch.txt", Samples.Cst());
        string path = scratch.Write("rig.toml", Samples.Rig.With("[array]", "pattern = 'patch.txt'"));

        Assert.Matches(
            "line 4: pattern: .*patch.txt: .* Set pattern_cut to",
            Samples.Refusal(() => RigFile.Load(path, new RigEnvironment()))
        );
    }
}
