using static RaTestbed.Files.Tests.Beams;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>Where two readings are plausible, the reader asks, and only there.</summary>
public sealed class QuestionTests
{
    [Theory]
    [InlineData("0,5.7,5.8,5.9", -175)]
    [InlineData("0,868,915,2450", -180)]
    [InlineData("0,1,2,3", 0)]
    [InlineData("0,0,45,90", 5)]
    [InlineData("1,2,3,4", -180)]
    public void A_first_row_of_numeric_titles_is_asked_about_and_not_read(string titles, int from)
    {
        const string Named = "angle_column=1 column=3 peak_gain_dbi=7.25";
        string text = $"{titles}\n" + Rows(a => $"{a},{GainDbi(a) - 52:F3},{GainDbi(a) - 50:F3},-70", from, from + 350);

        Assert.Contains(
            "\"2-\" to leave it out",
            Assert.Single(IsTheBeam(Inspect(text, Named))),
            StringComparison.Ordinal
        );
        Assert.Empty(IsTheBeam(Inspect(text, $"{Named} lines=2-")));
    }

    [Fact]
    public void Numeric_titles_over_states_are_no_state()
    {
        const string Text = "0,2.4,2.5\n0,0,0\n1,-45,-47\n2,-90,-94\n3,-135,-141\n4,170,160\n";

        var reading = (StateReading)Inspect(Text, "control_column=1 phase_column=2");

        Assert.Contains("line 1", Assert.Single(reading.Findings.Questions), StringComparison.Ordinal);
        Assert.Equal([0, -45, -90, -135, 170], reading.States.Select(state => Math.Round(state.PhaseDeg)));
    }

    [Fact]
    public void Frequencies_that_could_pass_for_the_first_state_are_asked_about()
    {
        const string Text = "0,2.3,2.4,2.5\n1,-43,-45,-47\n2,-86,-90,-94\n3,-129,-135,-141\n4,-172,-180,-188\n";

        var reading = (StateReading)Inspect(Text, "control_column=1 phase_column=3");

        Assert.Contains("line 1", Assert.Single(reading.Findings.Questions), StringComparison.Ordinal);
    }

    [Fact]
    public void An_ordinary_first_row_raises_no_question()
    {
        var rng = new Core.Rng(3);
        for (int trial = 0; trial < 200; trial++)
        {
            int step = 1 + rng.Below(30);
            int from = -180 * rng.Below(2);
            double widthDeg = step + 10 + rng.Below(90);
            double peakDbi = 1 + rng.Below(20);
            double Level(int a) => peakDbi - Math.Min(30, 12 * Math.Pow(Core.Units.WrapDeg(a) / widthDeg, 2));
            string text = Lines(
                "",
                Steps(from, from + 359, step)
                    .Select(a => (FormattableString)$"{a},{Level(a) + (rng.Below(5) / 10.0):F2}")
            );

            Assert.DoesNotContain(Pattern(text).Questions, question =>
                question.Contains("--lines", StringComparison.Ordinal)
            );
        }
    }

    [Fact]
    public void A_count_and_a_mean_under_the_table_are_asked_about_and_not_read() =>
        Assert.Contains(
            "\"2-37\" to leave it out",
            Assert.Single(IsTheBeam(Inspect($"angle,gain_dbi\n{Plain()}\n36,-4.75\n"))),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("Gain,Phi=0")]
    [InlineData("Abs(Directivity)")]
    public void Levels_with_empty_brackets_that_are_never_negative_need_their_scale(string title)
    {
        string text = Plotted(title, offsetDb: 20);

        Assert.Contains(Pattern(text).Questions, question => question.Contains("--scale", StringComparison.Ordinal));
        Assert.Equal(PeakDbi + 20, Pattern(text, new() { Scale = Scale.Db }).PeakGainDbi, 1e-9);
    }

    [Fact]
    public void Curves_with_other_titles_are_never_joined_unasked() =>
        Assert.Contains(
            "\"Gain A\" on lines 4-39, \"Gain B\" on lines 43-78",
            Assert.Single(IsTheBeam(Inspect(Plotted("Gain A") + Plotted("Gain B", -3, -175, 175)))),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("\n")]
    [InlineData("# second half\n")]
    [InlineData("angle,gain_dbi\n")]
    [InlineData("timeout,n/a\n")]
    public void Two_halves_of_one_sweep_are_one_table(string between)
    {
        static string Half(int from) => Rows(a => $"{a},{GainDbi(a):F3}", from, from + 170);

        Assert.Empty(IsTheBeam(Inspect($"angle,gain_dbi\n{Half(0)}{between}{Half(-180)}")));
    }
}
