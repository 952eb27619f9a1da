using RaTestbed.Core;
using static RaTestbed.Files.Tests.Beams;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>A rig file that a release loaded still loads, and says so until the key is set.</summary>
public sealed class ReleasedReadingTests
{
    /// <summary>A file, the key that is assumed, and the gain at 10 degrees.</summary>
    private static readonly Dictionary<string, (string Text, string Key, double Dbi)> Patterns = new()
    {
        ["empty brackets"] = (Plotted("Gain", 100 - PeakDbi), "pattern_scale = \"power\"", 20),
        ["nearly normalised"] = ("angle,gain (dB)\n" + Plain(-7), "pattern_peak_gain_dbi = 0.25", 0.25),
        ["small phases"] = (
            Cut("angle,gain_dbi,phase", a => $"{a},{GainDbi(a):F3},{PhaseDeg(a) / 20:F3}"),
            "pattern_phase_unit = \"deg\"",
            PeakDbi
        ),
        ["two angles"] = (
            Cut("angle 1,angle 2,gain_dbi", a => $"{a},{a + 4},{GainDbi(a):F3}"),
            "pattern_angle_column = 1",
            PeakDbi
        ),
        ["a later word for a level"] = (
            Cut("angle,gain_dbi,noise dBFS", a => $"{a},{GainDbi(a):F3},-80"),
            "pattern_column = 2",
            PeakDbi
        ),
        ["two equal runs"] = (
            "run,angle,gain_dbi\n" + Rows(a => $"1,{a},{GainDbi(a):F3}") + Rows(a => $"2,{a},{GainDbi(a):F3}"),
            "pattern_where = \"1=1\"",
            PeakDbi
        ),
        ["two curves"] = (
            Plotted("Gain A", 0, -180, -10) + Plotted("Gain B", 0, 0, 170),
            "pattern_lines = \"4-\"",
            PeakDbi
        ),
        ["a row apart"] = (
            $"angle,gain_dbi\n{Plain()}\n15,{Invariant($"{GainDbi(15):F3}")}\n",
            "pattern_lines = \"2-\"",
            PeakDbi
        ),
    };

    public static TheoryData<string> PatternNames => [.. Patterns.Keys];

    [Theory]
    [MemberData(nameof(PatternNames))]
    public void A_pattern_is_read_as_it_was(string name)
    {
        (string text, string key, double dbi) = Patterns[name];

        using LoadedRig rig = Settled(keys => Rigs.WithPattern(text, keys), "keys_assumed", key);

        Assert.Equal(dbi, Units.Db(rig.Layout.Array.Elements[0].Pattern.Response(10)), 1e-3);
    }

    [Theory]
    [InlineData("code,Phase delay (deg)\n0,0\n2,30\n", "phase_sign = \"advance\"", 2, 30)]
    [InlineData("code,phase_deg\n0,0\n1,40\n10,80\n", "table_control_format = \"decimal\"", 10, 80)]
    [InlineData("voltage,phase_deg\n5.0,0\n5.2,60\n", "table_control_column = 1", 5.2, 60)]
    [InlineData("Vdd code,phase_deg\n0,0\n3,60\n", "table_control_column = 1", 3, 60)]
    [InlineData("code,phase_deg,fase\n0,0,5\n4,70,9\n", "table_phase_column = 2", 4, 70)]
    [InlineData("code,phase_deg\n255,170\n0,0\n1,9\n2,18\n3,27\n4,36\n", "table_lines = \"2-\"", 255, 170)]
    public void States_are_read_as_they_were(string text, string key, double lastControl, double lastPhaseDeg)
    {
        using LoadedRig rig = Settled(keys => Rigs.WithTable(text, keys), "keys_assumed", key);

        StateTable states = rig.Layout.Channels[0].Shifter;
        Assert.Equal(lastControl, states.Controls![^1]);
        Assert.Equal(lastPhaseDeg, Units.PhaseDeg(states[states.Count - 1]), 1e-9);
    }

    [Fact]
    public void A_reading_that_was_not_plausible_is_not_kept()
    {
        string text = "0,2.45\n" + Rows(a => $"{a},{GainDbi(a) - 50:F3}", -170, 180).Changed("\n0,", "\n1,");

        using LoadedRig rig = Settled(
            keys => Rigs.WithPattern(text, $"pattern_peak_gain_dbi = 7\n{keys}"),
            "reading_corrected",
            "pattern_lines = \"2-\""
        );

        Assert.Equal(7, Units.Db(rig.Layout.Array.Elements[0].Pattern.Response(10)), 1e-3);
    }

    [Fact]
    public void Where_the_releases_differ_the_later_holds_and_the_rig_says_so()
    {
        const string Table = "State,Supply voltage (V),Phase (deg)\n0,3.3,0\n1,3.31,180\n";

        using LoadedRig rig = Rigs.WithTable(Table, "");
        using LoadedRig told = Rigs.WithTable(Table, "table_control_column = 1");

        Assert.Null(rig.Layout.Channels[0].Shifter.Controls);
        Assert.Equal("table_control_column", Assert.Single(rig.Notices).Values["key"]);
        Assert.Empty(told.Warnings);
    }

    [Fact]
    public void A_question_that_no_release_passed_over_is_a_refusal()
    {
        Assert.Contains(
            "pattern_column",
            Refusal(() => Rigs.WithPattern(Cut("angle,H gain (dBi),V gain (dBi)", a => $"{a},{GainDbi(a):F3},-9"), "")),
            StringComparison.Ordinal
        );

        // Version 0.1 did not have this key, and 0.2 asked.
        Assert.Contains(
            "table_control_format",
            Refusal(() => Rigs.WithTable("code,phase_deg\n0,0\n1,40\n10,80\n", "table_phase_column = 2")),
            StringComparison.Ordinal
        );
    }

    /// <summary>Checks that the key ends the notice, and changes nothing that a calibration rests on.</summary>
    private static LoadedRig Settled(Func<string, LoadedRig> load, string kind, string key)
    {
        using LoadedRig told = load(key);
        LoadedRig rig = load("");
        Notice notice = Assert.Single(rig.Notices);
        Assert.Equal((kind, Severity.Warning), (notice.Kind, notice.Severity));
        Assert.Contains(key, (string[])notice.Values["keys"]);
        Assert.Contains(notice.Text, rig.Warnings);
        Assert.Empty(told.Notices);
        Assert.Null(told.Layout.Traits.ChangeSince(rig.Layout.Traits));
        return rig;
    }
}
