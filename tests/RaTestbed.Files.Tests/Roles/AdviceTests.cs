using System.Text.RegularExpressions;
using static RaTestbed.Files.Tests.Beams;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>A user who follows a refusal's advice never gets the same advice again.</summary>
public sealed class AdviceTests
{
    private const string AllNamed = "angle_column=1 column=2 lines=2- peak_gain_dbi=7.25";

    private static readonly Dictionary<string, (string Text, string Cure)> Misshapen = new()
    {
        ["units in both columns"] = (
            "Azimuth;Power\n" + Rows(a => $"{a} deg;{GainDbi(a):F1} dB"),
            "line 2: \"-180 deg\" has a unit"
        ),
        ["a unit after the angle"] = ("Azimuth,Power\n" + Rows(a => $"{a} deg,{GainDbi(a):F1}"), "has a unit"),
        ["units and no header"] = (Rows(a => $"{a},{GainDbi(a):F1}dBm"), "has a unit"),
        ["labels"] = (Rows(a => $"az:{a} p:{GainDbi(a):F1}"), "line 1: \"az:-180\" has a label"),
        ["a log"] = (Rows(a => $"pos={a},level={GainDbi(a):F1},ok"), "has a label"),
    };

    public static TheoryData<string> MisshapenNames => [.. Misshapen.Keys];

    [Theory]
    [MemberData(nameof(MisshapenNames))]
    public void Cells_that_no_option_reads_are_named_with_their_cure(string name)
    {
        (string text, string cure) = Misshapen[name];

        Assert.All([Refusal(() => Inspect(text)), Refusal(() => Inspect(text, AllNamed))], refusal =>
        {
            Assert.Contains(cure, refusal, StringComparison.Ordinal);
            Assert.DoesNotContain("--", refusal, StringComparison.Ordinal);
        });
    }

    [Theory]
    [InlineData("", "", 1)]
    [InlineData("angle\t", "gain\t", 1)]
    [InlineData("", "", 5)]
    public void Angles_across_the_page_are_to_be_transposed(string angleLabel, string gainLabel, int curves)
    {
        int[] angles = [.. Steps(0, 350, 10)];
        string gains =
            gainLabel + string.Join('\t', angles.Select(a => FormattableString.Invariant($"{GainDbi(a):F1}")));
        string text = string.Join('\n', [angleLabel + string.Join('\t', angles), .. Enumerable.Repeat(gains, curves)]);

        Assert.Contains("transpose", Refusal(() => Inspect(text)), StringComparison.Ordinal);
    }

    [Fact]
    public void A_sweep_out_and_back_is_offered_the_lines_of_the_way_out()
    {
        string back = string.Join('\n', Plain(-0.5).Trim().Split('\n').Reverse());
        string text = $"angle,gain_dbi\n{Plain()}{back}\n";

        string refusal = Refusal(() => Inspect(text));

        Assert.Contains("\"2-37\" with --lines", refusal, StringComparison.Ordinal);
        Assert.DoesNotContain("--sheet", refusal, StringComparison.Ordinal);
        Assert.Empty(IsTheBeam(Inspect(text, "lines=2-37")));
    }

    [Theory]
    [InlineData(true, "4-39")]
    [InlineData(false, "2-37")]
    public void A_sweep_that_starts_again_is_offered_by_its_number_too(bool titled, string lines)
    {
        string text = titled ? Plotted("Gain", -4) + Plotted("Gain") : $"angle,gain_dbi\n{Plain(-4)}{Plain()}";

        Assert.Matches($"\"{lines}\" with --lines.*--sheet", Refusal(() => Inspect(text)));
        Assert.Empty(IsTheBeam(Inspect(text, "sheet=2")));
    }

    [Fact]
    public void Columns_that_share_a_title_are_offered_by_number()
    {
        const string Offer = "2 (\"dBi\"), 3 (\"dBi\")";
        string text = "angle,dBi,dBi\n" + Rows(a => $"{a},{GainDbi(a) - 3:F3},{GainDbi(a):F3}");

        Assert.Contains(Offer, Assert.Single(Pattern(text).Questions), StringComparison.Ordinal);
        Assert.Contains(Offer, Refusal(() => Inspect(text, "column=dBi")), StringComparison.Ordinal);
        Assert.DoesNotContain("dBi", Refusal(() => Inspect(text, "column=level")), StringComparison.Ordinal);
        Assert.Empty(IsTheBeam(Inspect(text, "column=3")));
    }

    [Fact]
    public void A_narrow_sweep_without_a_header_is_not_denied_to_be_one()
    {
        string text = Rows(a => $"{a},{GainDbi(a):F3}", -50, 50);

        Assert.Matches("no header.*-50 to 50, so it may.*--angle-column", Refusal(() => Inspect(text)));
        Assert.IsType<PatternReading>(Inspect(text, "angle_column=1 scale=db"));
    }

    [Theory]
    [InlineData("angle_column=1", "--column --phase-column --lines")]
    [InlineData("column=2 lines=2-", "--angle-column --control-column --phase-column")]
    [InlineData("angle_column=1 column=2 phase_column=none", "--lines")]
    [InlineData(AllNamed, "")]
    public void An_option_that_is_given_is_not_offered_again(string given, string offered)
    {
        string refusal = Refusal(() => Inspect("angle,gain_dbi\n0,5\n90,1\n180,-9\n", given));

        Assert.Equal(offered, string.Join(' ', Regex.Matches(refusal, "--[a-z-]+")));
        Assert.Equal(offered == "", refusal.Contains("change the file", StringComparison.Ordinal));
    }
}
