using RaTestbed.Core;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

public sealed class ChoiceTests
{
    public static TheoryData<string, string> Refused =>
        new()
        {
            { Ffd(), "--peak-gain-dbi" },
            { Cut("", a => $"{a},{GainDbi(a) - 40}"), "--peak-gain-dbi" },
            { Cut("angle,gain (dB)", a => $"{a},{GainDbi(a) - PeakDbi}"), "normalised" },
            { Cut("angle,power_dbm", a => $"{a},{GainDbi(a)}"), "--peak-gain-dbi" },
            { Msi().Replace("GAIN 5.10\n", "", StringComparison.Ordinal), "--peak-gain-dbi" },
            { Cut("angle,gain", a => $"{a},{Math.Pow(10, GainDbi(a) / 10)}"), "--scale" },
            { Cut("", a => $"{a},{GainDbi(a)},{PhaseDeg(a)}"), "no header" },
            { Cut("angle_deg,gain_dbi", a => $"{a},7,25"), "decimal commas" },
            { Cut("", a => $"{a},7,25"), "decimal commas" },
            { Csv().Replace("\n-170,", "\n-170,n/a", StringComparison.Ordinal), "line 3" },
            { "zero,7\n" + Cut("", a => $"{a},{GainDbi(a)}", 10, 350), "line 1" },
            { Csv() + "10,3,0\n", "line 39: the angle 10 has another level on line 21" },
            { Csv().Replace("\n-170,", "\n\"-170,", StringComparison.Ordinal), "line 3: a quote" },
            { Cut("angle;gain_dbi;phase", a => $"{a};{GainDbi(a)};{(a == 0 ? "1,234" : "1.5")}"), "one decimal mark" },
            { Cut("angle,gain_dbi", a => $"{a * Math.PI / 180},{GainDbi(a)}"), "radians" },
            { Msi()[..400], "should have 36 rows" },
            { Ffd()[..Ffd().IndexOf('\n', 4000)], "needs 247" },
            { Nec()[..4000], "not a whole row" },
            { "year,sales\n2020,3\n2021,4\n2022,5\n2023,6\n", "no antenna pattern" },
            { "1,3\n2,4\n3,-5\n4,6\n5,7\n", "no antenna pattern" },
            { Cut("Freq (MHz),S11 (dB)", a => $"{a},{GainDbi(a)}", 10, 350), "no antenna pattern" },
            { Cut("angle_deg,torque_nm", a => $"{a},{GainDbi(a)}"), "no antenna pattern" },
            { States(), "no antenna pattern" },
            { "Dear all,\nthe chamber is booked on Friday.\n", "no antenna pattern" },
            { "", "empty" },
            { "PK\u0003\u0004 sheet", "workbook" },
        };

    [Theory]
    [MemberData(nameof(Refused), DisableDiscoveryEnumeration = true)]
    public void What_cannot_be_read_with_certainty_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(() => Pattern(text)), StringComparison.Ordinal);

    [Fact]
    public void A_sphere_asks_for_its_cut_and_lists_those_that_it_has()
    {
        Assert.Contains("--cut", Assert.Single(Pattern(Cst()).Questions), StringComparison.Ordinal);
        Assert.Contains(
            "6 cuts from phi=0 to phi=150",
            Refusal(() => Pattern(Cst(), new() { Cut = "phi=45" })),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_beam_away_from_zero_asks_for_the_boresight_and_is_turned_by_it()
    {
        string text = Cut("azimuth,gain_dbi", a => $"{a},{GainDbi(a - 90)}");

        Assert.Contains("points to 100 degrees", Assert.Single(Pattern(text).Questions), StringComparison.Ordinal);
        Assert.Equal(GainDbi(40), Units.Db(Pattern(text, new() { BoresightDeg = 90 }).Pattern.Response(40)), 1e-9);
        Assert.Equal(
            GainDbi(40),
            Units.Db(Pattern(text, new() { BoresightDeg = 90, Mirror = true }).Pattern.Response(-40)),
            1e-9
        );
    }

    [Fact]
    public void The_far_half_of_a_plane_names_the_same_cut_backwards() =>
        Assert.Equal(-10, Pattern(Cst(), new() { Cut = "phi=180" }).Peak.AngleDeg);

    [Fact]
    public void A_partial_cut_is_not_bridged()
    {
        string text = Cut("angle_deg,gain_dbi", a => $"{a},{GainDbi(a)}", -60, 60);

        Assert.Contains("--beyond-dbi", Assert.Single(Pattern(text).Questions), StringComparison.Ordinal);
        PatternReading reading = Pattern(text, new() { BeyondDbi = -25 });
        Assert.Empty(reading.Questions);
        Assert.All(Steps(70, 290, 5), angle => Assert.Equal(-25, Units.Db(reading.Pattern.Response(angle)), 1e-9));
        Assert.Equal(GainDbi(60), Units.Db(reading.Pattern.Response(60)), 1e-9);
    }

    [Fact]
    public void Several_columns_of_levels_ask_for_one() =>
        Assert.Contains(
            "--column",
            Assert.Single(Pattern(Cut("angle,a_dbi,b_dbi", a => $"{a},{GainDbi(a)},{GainDbi(-a)}")).Questions),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_measured_turn_may_end_on_another_level_than_it_began()
    {
        PatternReading reading = Pattern(
            Cut("angle_deg,gain_dbi", a => $"{a},{GainDbi(a) - (a == 360 ? 1.5 : 0)}", 0, 360)
        );

        Assert.Equal(GainDbi(0), Units.Db(reading.Pattern.Response(0)), 1e-9);
        Assert.Contains("1.5 dB apart", Assert.Single(reading.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_phase_that_is_sampled_too_coarsely_is_doubted_and_can_be_left_out()
    {
        string text = Cut("angle_deg,gain_dbi,phase_deg", a => $"{a},{GainDbi(a)},{20 * PhaseDeg(a)}");

        Assert.Contains("--ignore-phase", Assert.Single(Pattern(text).Warnings), StringComparison.Ordinal);
        Assert.Equal(GainDbi(5), Units.Db(Pattern(text, new() { IgnorePhase = true }).Pattern.Response(5)), 0.1);
    }

    [Fact]
    public void The_beamwidth_is_that_of_the_closed_form() =>
        Assert.Equal(2 * double.RadiansToDegrees(Math.Acos(0.75)), Pattern(Csv()).BeamwidthDeg!.Value, 0.5);
}
