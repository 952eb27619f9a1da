using System.Text;
using RaTestbed.Devices;

namespace RaTestbed.Files.Tests;

public sealed class TraitTests
{
    private static readonly string Simulated = Samples.Rig + "[simulation]\nseed = 1\n";

    [Theory]
    [InlineData("2.4e9", "2.41e9", "frequency_hz")]
    [InlineData("elements = 4", "elements = 4\nspacing_mm = 60", "array.positions_wavelengths")]
    [InlineData("elements = 4", "elements = 4\npattern = 'isotropic'", "array.pattern")]
    [InlineData("elements = 4", "elements = 4\nfailed = [3]", "array.failed")]
    [InlineData("max_deg = 90", "max_deg = 90\nzero_deg = 2", "rotators[1].zero_deg")]
    [InlineData("max_deg = 90", "max_deg = 90\ndirection = -1", "rotators[1].direction")]
    [InlineData("max_deg = 90", "max_deg = 90\nelements = [2, 1, 3, 4]", "rotators[1].elements")]
    [InlineData("bits = 6", "bits = 5", "phase_shifters[1].states")]
    [InlineData("bits = 6", "bits = 6\nphase_sign = 'advance'", "phase_shifters[1].states")]
    [InlineData("PHASE {element}", "SHIFT {element}", "phase_shifters[1].set")]
    [InlineData("/dev/ttyUSB0", "COM7", null)]
    [InlineData("115200", "9600", null)]
    [InlineData("timeout_ms = 300", "timeout_ms = 900", null)]
    [InlineData("board", "arduino", null)]
    [InlineData("\"wired\"", "\"renamed\" # on Friday", null)]
    [InlineData(
        "max_deg = 90",
        "max_deg = 90.0\ngear_ratio = 1\nspeed_deg_per_s = 20\nsettle_ms = 500\ntolerance_deg = 1",
        null
    )]
    [InlineData("elements = 4", "positions_wavelengths = [0, 0.5, 1, 1.5]", null)]
    public void Only_what_changes_the_signal_voids_a_calibration(string from, string to, string? trait) =>
        Assert.Equal(trait, Difference(RigSource.OfText(Rigs.Wired), RigSource.OfText(Rigs.Wired.Changed(from, to))));

    [Theory]
    [InlineData("seed = 2", "simulation.seed")]
    [InlineData("changed_cables = [2]", null)]
    public void Another_seed_is_another_rig_but_a_fault_is_left_to_be_found(string line, string? trait) =>
        Assert.Equal(
            trait,
            Difference(RigSource.OfText(Simulated), RigSource.OfText(Simulated.Changed("seed = 1", line)))
        );

    [Fact]
    public void A_pattern_counts_by_its_values_and_not_by_its_name_or_spelling()
    {
        RigSource original = WithPattern("a.csv", Samples.Csv());

        Assert.Null(Difference(original, WithPattern("b.txt", Samples.Csv().Replace(',', ';').Replace('.', ','))));
        Assert.Equal(
            "array.pattern",
            Difference(original, WithPattern("a.csv", Samples.Csv().Changed("10,7.250", "10,7.260")))
        );

        static RigSource WithPattern(string name, string text) =>
            RigSource.OfText(Simulated.With("[array]", $"pattern = '{name}'")) with
            {
                Files = new Dictionary<string, byte[]> { [name] = Encoding.UTF8.GetBytes(text) },
            };
    }

    private static string? Difference(RigSource one, RigSource other)
    {
        using LoadedRig a = RigFile.Load(one, new RigEnvironment());
        using LoadedRig b = RigFile.Load(other, new RigEnvironment());
        return a
            .Layout.Traits.Except(b.Layout.Traits)
            .Union(b.Layout.Traits.Except(a.Layout.Traits))
            .Select(trait => trait.Key)
            .Distinct()
            .SingleOrDefault();
    }
}
