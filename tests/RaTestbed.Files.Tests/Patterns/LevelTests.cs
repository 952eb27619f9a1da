using RaTestbed.Core;
using static RaTestbed.Files.Tests.Samples;

namespace RaTestbed.Files.Tests;

/// <summary>What a column of levels means, and which of its numbers are no readings.</summary>
public sealed class LevelTests
{
    private static readonly PatternOptions Scaled = new() { PeakGainDbi = PeakDbi };

    [Theory]
    [InlineData("gain_dbi", 1, 0, -9999)]
    [InlineData("gain_dbi", 1, 0, -999)]
    [InlineData("gain_dbi", 1, 0, -99.9)]
    [InlineData("gain_dbi", 1, 0, 999)]
    [InlineData("rssi", 1, -50, -128)]
    [InlineData("rssi", 1, -50, 127)]
    [InlineData("level_dbm", 1, -50, -200)]
    [InlineData("loss_db", -1, 40, 999)]
    [InlineData("loss_db", -1, 40, -9999)]
    public void A_stand_in_is_dropped_wherever_it_is(string title, int sign, double offsetDb, double standIn)
    {
        foreach (int at in Steps(-170, 170, 10))
        {
            PatternReading reading = Pattern(
                Cut($"angle,{title}", a => $"{a},{(a == at ? standIn : (sign * GainDbi(a)) + offsetDb)}"),
                Scaled
            );

            Assert.Equal(GainDbi(at), Units.Db(reading.Pattern.Response(at)), 0.3);
            Assert.Contains($"line {(at / 10) + 20} ", Assert.Single(reading.Warnings), StringComparison.Ordinal);
        }
    }

    /// <summary>A short dipole, whose nulls lie along its wire.</summary>
    [Theory]
    [InlineData(-999.99)]
    [InlineData(-9999)]
    [InlineData(-99.99)]
    [InlineData(-200)]
    public void The_same_number_in_a_true_null_is_kept(double nullDb)
    {
        double Dipole(int a) =>
            Math.Abs(a) == 90 ? nullDb : 1.76 + (20 * Math.Log10(Math.Abs(double.CosPi(a / 180.0))));

        PatternReading reading = Pattern(Cut("angle_deg,gain_dbi", a => $"{a},{Dipole(a)}"));

        Assert.Empty(reading.Warnings);
        Assert.InRange(Units.Db(reading.Pattern.Response(90)), -300, -99);
    }

    [Fact]
    public void The_shadow_of_a_ground_plane_is_kept()
    {
        PatternReading reading = Pattern(
            Cut("angle_deg,gain_dbi", a => $"{a},{(Math.Abs(a) > 50 ? -99.99 : GainDbi(a))}")
        );

        Assert.Equal(36, reading.Points.Count);
    }

    [Theory]
    [InlineData("Affaiblissement (dB)")]
    [InlineData("Atténuation (dB)")]
    [InlineData("Pérdidas (dB)")]
    [InlineData("Streckendämpfung (dB)")]
    [InlineData("Pathloss (dB)")]
    public void A_loss_is_known_in_other_languages(string title) =>
        AssertShape(Pattern(Cut($"Angle;{title}", a => $"{a};{30 - GainDbi(a)}"), Scaled));

    [Fact]
    public void A_loss_under_an_unknown_title_is_asked_about()
    {
        string text = Cut("Angle;Vaimennus (dB)", a => $"{a};{PeakDbi - GainDbi(a)}");

        Assert.Contains("--scale", Assert.Single(Pattern(text, Scaled).Findings.Questions), StringComparison.Ordinal);
        AssertShape(Pattern(text, Scaled with { Scale = Scale.Loss }));
    }

    [Fact]
    public void The_volts_of_a_detector_are_asked_about()
    {
        string text = Cut("angle_deg,Detector (mV)", a => $"{a},{Math.Pow(10, GainDbi(a) / 10)}");
        PatternOptions named = Scaled with { Column = "2" };

        Assert.Contains(
            "log detector",
            Assert.Single(Pattern(text, named).Findings.Questions),
            StringComparison.Ordinal
        );
        AssertShape(Pattern(text, named with { Scale = Scale.Power }));
    }

    [Theory]
    [InlineData("Level dB\u00B5V", true)]
    [InlineData("Level [dB\u03BCV]", true)]
    [InlineData("Power (uW)", false)]
    [InlineData("Power (\u00B5W)", false)]
    [InlineData("Power nW", false)]
    public void Small_units_are_units(string title, bool decibels) =>
        AssertShape(
            Pattern(
                Cut($"Angle,{title}", a => $"{a},{(decibels ? GainDbi(a) + 60 : Math.Pow(10, GainDbi(a) / 10))}"),
                Scaled
            )
        );

    [Theory]
    [InlineData(",", " dBm")]
    [InlineData(";", "dB")]
    [InlineData("\t", " dBm")]
    [InlineData(" ", " dBm")]
    public void A_unit_in_the_cells_is_named(string separator, string unit) =>
        Assert.Contains(
            "Put the unit in the column's title",
            Refusal(() =>
                Pattern(Cut($"Angle{separator}Level", a => $"{a}{separator}{GainDbi(a) - 50:F2}{unit}"), Scaled)
            ),
            StringComparison.Ordinal
        );

    private static void AssertShape(PatternReading reading)
    {
        Assert.Empty(reading.Findings.Questions);
        Assert.All(Steps(-170, 170, 10), a => Assert.Equal(GainDbi(a), Units.Db(reading.Pattern.Response(a)), 0.01));
    }
}
