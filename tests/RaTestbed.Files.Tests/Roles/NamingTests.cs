using RaTestbed.Core;
using static RaTestbed.Files.Tests.Beams;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>What the user names is read, whatever else the file holds, and a refusal says what to name.</summary>
public sealed class NamingTests
{
    private const string Header = "angle,gain_dbi\n";

    private static readonly Dictionary<string, (string Text, string Options)> Refused = new()
    {
        ["labelled rows"] = (Rows(a => $"Co;{a + 181};{a};{GainDbi(a):F3}"), "angle_column=3 column=4"),
        ["a log"] = (Rows(a => $"Angle: {a} Level: {GainDbi(a):F3}"), "angle_column=2 column=4"),
        ["no titles"] = (Rows(a => $"{a},{GainDbi(a):F3},0.5"), "column=2"),
        ["unknown titles"] = (
            "Kulma2,Kulma1,Taso\n" + Rows(a => $"{-a},{a},{GainDbi(a):F3}"),
            "angle_column=2 column=3"
        ),
        ["a stray number"] = (Header + Plain().Changed("\n-170,", ",3.3\n-170,"), "angle_column=1 column=2"),
        ["a summary"] = ($"{Header}{Plain()}Max,7.25\n", "angle_column=1"),
        ["a damaged row"] = ($"{Header}-185,x7\n{Plain()}", "lines=3-"),
        ["another format"] = ($"REVNUM:,1\nPATCUT:,H\n{Plain()}PATCUT:,V\n{Plain(-4)}", "lines=3-38"),
    };

    public static TheoryData<string> RefusedNames => [.. Refused.Keys];

    [Theory]
    [MemberData(nameof(RefusedNames))]
    public void A_refusal_ends_with_options_that_read_the_table(string name)
    {
        (string text, string options) = Refused[name];

        string refusal = Refusal(() => Inspect(text));

        Assert.EndsWith("--lines.", refusal, StringComparison.Ordinal);
        Assert.All(options.Split(' '), option =>
            Assert.Contains($" --{option.Split('=')[0].Replace('_', '-')}", refusal, StringComparison.Ordinal)
        );
        Assert.Empty(IsTheBeam(Inspect(text, options)));
    }

    [Fact]
    public void A_rig_is_told_its_own_keys_for_a_table_of_states()
    {
        const string Table = "A;0;0\nB;4;90\nC;8;180\n";

        Assert.EndsWith(
            "table_control_column, table_column, table_phase_column and table_lines.",
            Refusal(() => Rigs.WithTable(Table, "")),
            StringComparison.Ordinal
        );
        using LoadedRig rig = Rigs.WithTable(Table, "table_control_column = 2\ntable_phase_column = 3");
        Assert.Equal([0, 4, 8], rig.Layout.Channels[0].Shifter.Controls!);
    }

    [Theory]
    [InlineData("angle,level\n0,-3 dBm\n90,-5 dBm\n", "leave only numbers under it.")]
    [InlineData("angle,gain_dbi\n0,3,5\n90,1,25\n", "semicolons between them.")]
    [InlineData("angle,gain_dbi\n0,3\n90,\"1\n180,2\n270,1\n", "or close it.")]
    public void No_option_is_offered_where_none_would_help(string text, string cure)
    {
        Assert.EndsWith(cure, Refusal(() => Inspect(text)), StringComparison.Ordinal);
        Assert.EndsWith(cure, Refusal(() => Inspect(text, "angle_column=1 column=2")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sheet=3")]
    [InlineData("sheet=gain3")]
    [InlineData("column=Gain3")]
    public void A_curve_is_chosen_by_its_number_or_its_title(string option) =>
        Assert.Empty(
            IsTheBeam(
                Inspect(
                    Plotted("Gain1", 2)
                        + Plotted("Gain2", 1, -90, 90)
                        + Plotted("Gain3", 0, 0, 350)
                        + Plotted("Gain4", 3),
                    option
                )
            )
        );

    [Theory]
    [InlineData("")]
    [InlineData("\n")]
    [InlineData("E-plane\n")]
    [InlineData(Header)]
    public void A_curve_needs_no_title_of_its_own_to_be_chosen(string between) =>
        Assert.Empty(IsTheBeam(Inspect(Header + Plain(2) + between + Plain() + between + Plain(1), "sheet=2")));

    [Theory]
    [InlineData("RBW: 10 kHz")]
    [InlineData("Span 0 360")]
    [InlineData("1601 points")]
    [InlineData("Gain 20 dB at 2.4 GHz")]
    public void A_setting_above_the_table_is_no_row(string setting) =>
        Assert.Empty(
            IsTheBeam(Inspect($"{setting}\n" + Rows(a => $"{a} {GainDbi(a):F3} 1.5 7"), "angle_column=1 column=2"))
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_workbook_gives_the_named_columns_beside_a_shorter_table_and_a_scratch_cell(bool strict)
    {
        string sheet = Cut(
            "Azimuth,Gain (dBi),,Elevation,Level",
            a => $"{a},{GainDbi(a):F3},,{(a < 0 ? $"{a},-9" : ",")},{(a == -90 ? "3.5" : "")}",
            to: 170
        );

        Assert.Empty(IsTheBeam(Inspect(SolverFiles.Xlsx([sheet], strict, null), "angle_column=2 column=3")));
    }

    [Fact]
    public void A_label_that_is_merged_down_a_column_holds_for_each_row()
    {
        string sheet =
            "Pol,angle,gain_dbi\nV" + Rows(a => $",{a},{GainDbi(a):F3}") + Rows(a => $"H,{a},{GainDbi(a) - 20:F3}");

        Assert.Empty(IsTheBeam(Inspect(SolverFiles.Xlsx([sheet], strict: false, "B3:B38"), "where=Pol=V")));
    }

    [Fact]
    public void Named_lines_and_columns_are_read_among_any_clutter()
    {
        string[] clutter = ["", "# note 3", "0,2.4,2.5", "IF,3,kHz", "7", "angle,level", "Max,1", "1,2,3,4,5,6", "end"];
        var rng = new Rng(5);
        string[] Some() =>
            [.. Enumerable.Range(0, rng.Below(12)).Select(_ => clutter[rng.Below(clutter.Length)] + "\n")];
        for (int trial = 0; trial < 150; trial++)
        {
            string[] above = Some();
            string text = string.Concat(above) + Rows(a => $"V,{a},{GainDbi(a):F3}") + string.Concat(Some());
            var options = new PatternOptions
            {
                AngleColumn = "2",
                Column = "3",
                PeakGainDbi = PeakDbi,
                Lines = $"{above.Length + 1}-{above.Length + 36}",
            };

            Assert.Empty(IsTheBeam(Pattern(text, options)));
        }
    }

    [Fact]
    public void A_damaged_row_among_the_named_lines_is_never_dropped_in_silence() =>
        Assert.Contains(
            "passed over on line 2.",
            Assert.Single(((PatternReading)Inspect($"{Header}(185),-9\n{Plain()}", "lines=2-")).Warnings),
            StringComparison.Ordinal
        );

    [Fact]
    public void Numbers_in_a_quoted_remark_do_not_hide_the_separator() =>
        Assert.Empty(
            IsTheBeam(
                Inspect(
                    Cut("pol,angle,gain_dbi,note", a => $"V,{a},{GainDbi(a):F3},\"at 21 C, 40 % of 3 4 5\"", to: 170)
                )
            )
        );

    [Theory]
    [InlineData("0-5")]
    [InlineData("9-3")]
    [InlineData("-4")]
    [InlineData("1-2-3")]
    [InlineData("top")]
    public void Lines_of_another_form_are_refused(string lines) =>
        Assert.Contains("gives no lines", Refusal(() => Inspect(Csv(), $"lines={lines}")), StringComparison.Ordinal);
}
