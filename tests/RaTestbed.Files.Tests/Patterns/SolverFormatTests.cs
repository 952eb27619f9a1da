using System.Numerics;
using RaTestbed.Core;
using static RaTestbed.Files.Tests.Samples;
using static RaTestbed.Files.Tests.SolverFiles;

namespace RaTestbed.Files.Tests;

public sealed class SolverFormatTests
{
    private static readonly PatternOptions Plane = new() { Cut = "phi=0" };

    public static TheoryData<string, string> Foreign =>
        new()
        {
            {
                "REVNUM:,TIA/EIA-804-B\nPATCUT:,AZ\n"
                    + Cut("NUPOIN:,37", a => $"{a},-1.5,")
                    + Cut("PATCUT:,EL", a => $"{a},-2.5,"),
                "NSMA"
            },
            { "  MINI-NUMERICAL ELECTROMAGNETICS CODE\n" + Cut("ANGLE  PATTERN (DB)", a => $"{a} 1.5"), "MININEC" },
            { Lines("", Steps(0, 719, 1).Select(a => (FormattableString)$"{-a / 100.0}")), "Radio Mobile" },
            { "Field data in grid\n++++\n1\n1 3 2 7\n0 0\n", "GRASP grid" },
            { "{\"angles\": [0, 10, 20],\n\"gains\": [1, 2, 3]}", "JSON" },
            { "<!DOCTYPE html>\n<html></html>", "HTML" },
            { "MATLAB 5.0 MAT-file, Platform: GLNXA64\0\0\u0001", "MATLAB" },
            { Touchstone(1), "Touchstone" },
            { Grasp(3).Replace(" 3 1 2", " 7 1 2", StringComparison.Ordinal), "ratios" },
            { Ffe().Replace("Gain(", "RCS(", StringComparison.Ordinal), "radar cross section" },
            { Ffs("-1\n-1\n-1"), "--peak-gain-dbi" },
            { Ffs()[..Ffs().IndexOf('\n', 4000)], "needs 228" },
            { Ffe()[..Ffe().IndexOf('\n', 4000)], "needs 228" },
            { Grasp(1)[..Grasp(1).IndexOf('\n', 1000)], "needs 37" },
        };

    [Theory]
    [MemberData(nameof(Foreign), DisableDiscoveryEnumeration = true)]
    public void What_is_not_read_is_named_for_what_it_is(string text, string cause)
    {
        string message = Refusal(() => Pattern(text));

        Assert.Contains(cause, message, StringComparison.Ordinal);
        Assert.DoesNotContain("decimal", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_cone_through_GRASP_cuts_has_the_closed_form_in_any_components(int components)
    {
        PatternReading reading = Pattern(Grasp(components), new() { Cut = "theta=30", BoresightDeg = 0 });

        // The peak is at phi = 0, where the field lies along theta.
        Assert.All([-60, -30, 0, 30, 60, 120, 180], phi =>
        {
            Complex response = reading.Pattern.Response(phi);
            Assert.Equal(Field(30, phi).Dbi, Units.Db(response), 1e-4);
            Assert.Equal(0, Units.PhaseDeg(response / Field(30, phi).Theta), 1e-3);
        });
    }

    [Fact]
    public void Frequencies_are_chosen_by_the_rig_and_other_sets_by_the_user()
    {
        string feko = Ffe() + FfeBlock("FF1", 5.8e9, 1) + FfeBlock("Back", 5.8e9, -2);

        Assert.Contains("--sheet", Assert.Single(Pattern(feko, Plane).Questions), StringComparison.Ordinal);
        Assert.Equal(PeakDbi + 1, Pattern(feko, Plane with { Sheet = "ff1", FrequencyHz = 5.8e9 }).PeakGainDbi, 1e-3);
        Assert.Equal(PeakDbi - 2, Pattern(feko, Plane with { Sheet = "2" }).PeakGainDbi, 1e-3);
        Assert.Contains(
            "set 2",
            Assert.Single(Pattern(Grasp(1) + Grasp(1), Plane).Questions),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_source_whose_fields_do_not_carry_its_power_is_doubted() =>
        Assert.Contains(
            "its header says 5 W",
            Assert.Single(Pattern(Ffs("5\n5\n5"), Plane).Warnings),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_workbook_gives_its_one_table_or_asks_which()
    {
        const string Cover = "Measured by,the night shift\nDistance,3";
        static PatternReading Read(byte[] book, PatternOptions options) =>
            PatternReader.Read(DataFile.Open("book", book, options), options);

        PatternReading reading = Read(Xlsx(Cover, Csv()), new());

        Assert.Empty(reading.Questions);
        Assert.All(reading.Points, point => Assert.Equal(GainDbi(point.AngleDeg), point.GainDbi, 1e-3));
        Assert.All(reading.Points, point => Assert.Equal(PhaseDeg(point.AngleDeg), point.PhaseDeg, 1e-3));
        byte[] two = Xlsx(Csv(), Cut("", a => $"{a},{GainDbi(a) + 1:F3}"));
        Assert.Contains("\"Run 1\", \"Run 2\"", Assert.Single(Read(two, new()).Questions), StringComparison.Ordinal);
        Assert.Equal(PeakDbi + 1, Read(two, new() { Sheet = "run 2" }).PeakGainDbi);
        Assert.Contains(
            "sheet \"Run 1\", line 4",
            Refusal(() => Read(Xlsx(Csv().Replace("\n-170,", "\n-170,x", StringComparison.Ordinal)), new())),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_damaged_workbook_is_read_or_refused()
    {
        var rng = new Rng(3);
        byte[] whole = Xlsx(Csv());
        for (int trial = 0; trial < 100; trial++)
        {
            byte[] book = [.. whole];
            book[rng.Below(book.Length)] ^= (byte)(1 + rng.Below(255));
            Assert.True(
                Record.Exception(() => PatternReader.Read(DataFile.Open("book", book, new()), new()))
                    is null
                        or InputException
            );
        }
    }
}
